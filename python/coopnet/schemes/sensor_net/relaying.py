# SPDX-License-Identifier: GPL-3.0-or-later
"""A sensor's work for others: hard decisions on what it hears, with no decoder."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bits, Llrs
from ...codes.combining import soft_xor
from ...modulation.modulation import Symbols
from ...network.adaptive import Arrival
from . import control
from .fields import packed
from .messages import RELIABILITY_STEP, Beacon, Order, Parcel, Piece, Record, Report
from .rates import BITS, MODULATIONS, effective_db, error_chances

BURSTS_KEPT = 8
SUREST = 127


def soft_values(arrival: Arrival, report: Report | Parcel, skipped: int = 0) -> Iterator[Llrs]:
    """Of each piece, as (frames, bits). They begin so many symbols after the message."""
    start = control.body_start(arrival) + skipped
    for piece in report.pieces:
        end = start + len(piece.numbers) * piece.symbols
        symbols, gains = (each[start:end].reshape(-1, piece.symbols) for each in arrival.payload)
        yield MODULATIONS[report.modulation].demap(symbols, gains)
        start = end


def _decided(llrs: list[Llrs], modulation: int) -> tuple[Bits, tuple[int, ...]]:
    """The decisions, and their reliability for each bit of a symbol."""
    if not llrs:
        return np.zeros(0, np.uint8), ()
    llr = np.concatenate([each.ravel() for each in llrs])
    wrong = error_chances(llr).reshape(-1, BITS[modulation]).mean(axis=0, dtype=float)
    steps = np.log((1 - wrong) / wrong) / RELIABILITY_STEP
    return (llr > 0).view(np.uint8), tuple(np.clip(np.round(steps), 0, SUREST).astype(int).tolist())


def _by_piece(llr: Llrs, message: Report | Parcel) -> Iterator[Llrs]:
    start = 0
    for piece in message.pieces:
        end = start + len(piece.numbers) * piece.symbols * BITS[message.modulation]
        yield llr[start:end].reshape(len(piece.numbers), -1)
        start = end


def _weights(reliabilities: tuple[int, ...], count: int) -> Llrs:
    """The LLRs of so many decisions."""
    each = np.array(reliabilities or [0], np.float32) * np.float32(RELIABILITY_STEP)
    return np.tile(each, -(-count // len(each)))[:count]


def _record(arrival: Arrival, report: Report, llrs: list[Llrs], is_ordered: bool) -> bytes:
    decisions, reliabilities = _decided(llrs, report.modulation)
    snr_db = effective_db(arrival.payload[1])
    record = Record(arrival.sender, is_ordered, snr_db, reliabilities, report)
    return packed(record) + np.packbits(decisions).tobytes()


def whole_record(arrival: Arrival, report: Report) -> bytes:
    return _record(arrival, report, list(soft_values(arrival, report)), False)


def decisions_in(record: Record, data: bytes) -> Iterator[Llrs]:
    """The soft values of each piece, from the `data` after a record."""
    signs = 2 * np.unpackbits(np.frombuffer(data, np.uint8)).astype(np.float32) - 1
    return _by_piece(signs * _weights(record.reliabilities, len(signs)), record.report)


def parcels_in(arrival: Arrival, beacon: Beacon) -> Iterator[tuple[Parcel, int]]:
    """Each with the symbols of those before it."""
    skipped = 0
    for parcel in beacon.parcels:
        yield parcel, skipped
        skipped += parcel.symbols(is_echoed=arrival.sender > 0)


def passed_on(arrival: Arrival, parcel: Parcel, skipped: int) -> tuple[Parcel, Symbols]:
    """A beacon's `parcel` as its relay echoes it: the decisions, mapped anew with no code."""
    llrs = list(soft_values(arrival, parcel, skipped))
    decisions, reliabilities = _decided(llrs, parcel.modulation)
    symbols = MODULATIONS[parcel.onward].map(decisions) if llrs else np.zeros(0, np.complex64)
    return parcel._replace(reliabilities=reliabilities), symbols


def parcel_values(arrival: Arrival, parcel: Parcel, skipped: int) -> Iterator[Llrs]:
    """The soft values of each piece. In an echo, a bit is wrong if just one hop has flipped it."""
    if not (arrival.sender and parcel.pieces):
        return soft_values(arrival, parcel, skipped)
    start = control.body_start(arrival) + skipped
    symbols, gains = (each[start : start + parcel.symbols(True)] for each in arrival.payload)
    llr = MODULATIONS[parcel.onward].demap(symbols, gains)
    return _by_piece(soft_xor(llr, -_weights(parcel.reliabilities, len(llr))), parcel)


class _Kept(NamedTuple):
    arrival: Arrival
    report: Report


class Overheard:
    """The last bursts of which the sink may order a fraction."""

    def __init__(self) -> None:
        self._kept: deque[_Kept] = deque(maxlen=BURSTS_KEPT)

    def keep(self, arrival: Arrival, report: Report) -> None:
        self._kept.appendleft(_Kept(arrival, report))

    def record_for(self, order: Order) -> bytes | None:
        """None if it has not heard that."""
        for arrival, report in self._kept:
            width = BITS[report.modulation]
            for index, piece in enumerate(report.pieces if arrival.sender == order.source else ()):
                if rows := _rows_of(order.piece, piece, width):
                    skipped = order.piece.start - piece.start
                    llr = list(soft_values(arrival, report))[index]
                    part = llr[rows, skipped : skipped + order.piece.symbols * width]
                    own = report._replace(pieces=(order.piece,), neighbours=None, feedback=None)
                    return _record(arrival, own, [part], True)
        return None


def _rows_of(part: Piece, whole: Piece, width: int) -> list[int]:
    """Where the frames of `part` are in `whole`, if it lies wholly within that."""
    skipped, rest = divmod(part.start - whole.start, width)
    if rest or part.size != whole.size or not 0 <= skipped <= whole.symbols - part.symbols:
        return []
    rows = {number: row for row, number in enumerate(whole.numbers)}
    numbers = part.unwrapped(whole.numbers[0])
    return [rows[number] for number in numbers] if rows.keys() >= set(numbers) else []
