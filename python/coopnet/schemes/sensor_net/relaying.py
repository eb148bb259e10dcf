# SPDX-License-Identifier: GPL-3.0-or-later
"""A sensor's work for others: hard decisions on what it hears, with no decoder."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Llrs
from ...network.adaptive import Arrival
from . import control
from .fields import packed
from .messages import RELIABILITY_STEP, Order, Piece, Record, Report
from .rates import BITS, MODULATIONS, effective_db, error_chances

BURSTS_KEPT = 8
SUREST = 127


def soft_values(arrival: Arrival, report: Report) -> Iterator[Llrs]:
    """Of each piece, as (frames, bits)."""
    start = control.body_start(arrival)
    for piece in report.pieces:
        end = start + len(piece.numbers) * piece.symbols
        symbols, gains = (each[start:end].reshape(-1, piece.symbols) for each in arrival.payload)
        yield MODULATIONS[report.modulation].demap(symbols, gains)
        start = end


def _record(arrival: Arrival, report: Report, llrs: list[Llrs], is_ordered: bool) -> bytes:
    width, snr_db = BITS[report.modulation], effective_db(arrival.payload[1])
    llr = np.concatenate([np.zeros(0, np.float32), *(each.ravel() for each in llrs)])
    reliabilities: tuple[int, ...] = ()
    if llrs:
        wrong = error_chances(llr).reshape(-1, width).mean(axis=0, dtype=float)
        steps = np.log((1 - wrong) / wrong) / RELIABILITY_STEP
        reliabilities = tuple(np.clip(np.round(steps), 0, SUREST).astype(int).tolist())
    record = Record(arrival.sender, is_ordered, snr_db, reliabilities, report)
    return packed(record) + np.packbits(llr > 0).tobytes()


def whole_record(arrival: Arrival, report: Report) -> bytes:
    return _record(arrival, report, list(soft_values(arrival, report)), False)


def decisions_in(record: Record, data: bytes) -> Iterator[Llrs]:
    """The soft values of each piece, from the `data` after a record."""
    signs = 2 * np.unpackbits(np.frombuffer(data, np.uint8)).astype(np.float32) - 1
    weights, start = np.array(record.reliabilities, np.float32) * RELIABILITY_STEP, 0
    for piece in record.report.pieces:
        end = start + len(piece.numbers) * piece.symbols * len(weights)
        yield (signs[start:end].reshape(-1, len(weights)) * weights).reshape(len(piece.numbers), -1)
        start = end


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
                    own = report._replace(pieces=(order.piece,), neighbours=None)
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
