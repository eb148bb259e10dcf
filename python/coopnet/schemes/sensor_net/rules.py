# SPDX-License-Identifier: GPL-3.0-or-later
"""What all nodes of a network agree on, and which messages make sense in it."""

import math
from dataclasses import dataclass

from ...network.adaptive import Timing
from ...network.bursts import MAX_SYMBOLS, ROW_SAMPLES, rows_for
from . import control
from .fields import Absurd
from .frames import Frames
from .messages import CONTENTION_ROWS, Beacon, Parcel, Piece, Report
from .rates import BITS

SINK = "sink"
MAX_SENSORS = 16
MAX_ROWS = rows_for(MAX_SYMBOLS, False) - 1
MOST_CONTENTION_SLOTS = 8
MOST_UNACCOUNTED = 2**14
"""Packets. Their numbers on the air would be ambiguous at twice that."""
ABSURD = "absurd header"


def name_of(sensor: int) -> str:
    return f"sensor{sensor}" if sensor else SINK


def stream_number(sensor: int, as_relay: bool = False, is_downward: bool = False) -> int:
    """What the CRC of a frame covers."""
    return 128 * is_downward + 2 * sensor + as_relay


def _require(holds: object) -> None:
    if not holds:
        raise Absurd("a field is out of range")


@dataclass(frozen=True)
class Rules:
    sensors: int
    frames: Frames
    relaying: bool
    deadline: float | None
    """In seconds."""
    iterations: int
    timing: Timing

    @property
    def turnaround_rows(self) -> int:
        return -(-self.timing.turnaround // ROW_SAMPLES)

    @property
    def deadline_samples(self) -> float:
        return math.inf if self.deadline is None else self.deadline * self.timing.sample_rate

    @property
    def guard_rows(self) -> int:
        return -(-self.timing.guard // ROW_SAMPLES)

    @property
    def contention_rows(self) -> int:
        """From one contention slot to the next."""
        return CONTENTION_ROWS + self.guard_rows

    def _check_piece(self, piece: Piece) -> None:
        _require(piece.size < len(self.frames.bits) and 0 < piece.symbols <= MAX_SYMBOLS)
        _require(piece.numbers[-1] - piece.numbers[0] < self.frames.window)

    def check_report(self, report: Report, sender: int, symbols: int) -> None:
        """Raises `Absurd`, unless `sender` could have sent it before so many `symbols`."""
        others = [report.relay, *(each.sensor for each in report.neighbours or ())]
        _require(
            0 < sender <= self.sensors and sender not in others and max(others) <= self.sensors
        )
        _require(report.relay or not report.forward)
        _require(not (report.relay and report.as_relay))
        _require(sum(len(each.numbers) * each.symbols for each in report.pieces) <= symbols)
        self._check_stream(report)
        if feedback := report.feedback:
            _require(feedback.span <= MOST_UNACCOUNTED and not report.as_relay)
            for want in feedback.wants:
                _require(want.size < len(self.frames.bits) and want.lacking <= 4 * self.frames.k)

    def _check_stream(self, message: Report | Parcel) -> None:
        _require(message.in_flight <= self.frames.window)
        _require(message.expired + message.in_flight <= MOST_UNACCOUNTED)
        first = message.acknowledged + message.expired
        for piece in message.pieces:
            self._check_piece(piece)
            numbers = piece.unwrapped(first)
            _require(first <= numbers[0] and numbers[-1] < first + message.in_flight)

    def check_beacon(self, beacon: Beacon, sender: int, symbols: int) -> None:
        """Raises `Absurd`, unless `sender` could have sent it before so many `symbols`."""
        _require(sum(each.symbols(sender > 0) for each in beacon.parcels) <= symbols)
        for parcel in beacon.parcels:
            self._check_stream(parcel)
            _require(0 < parcel.sensor <= self.sensors and parcel.sensor != parcel.relay)
            _require(sender in (0, parcel.relay) and parcel.relay <= self.sensors)
            count = BITS[parcel.modulation] * bool(sender and parcel.pieces)
            _require(len(parcel.reliabilities) == count)
        for echo in beacon.echoes:
            own = (each for each in beacon.parcels if each.relay == echo.sensor)
            _require(sum(each.symbols(True) for each in own) <= control.most_symbols(echo.strength))
        grants = [entry.grant for entry in beacon.entries if entry.grant]
        latest = 4 * self.turnaround_rows + 8 * self.sensors * (MAX_ROWS + self.guard_rows)
        offsets = [each.offset for each in grants] + [each.offset for each in beacon.echoes]
        _require(max([*offsets, beacon.contention.offset if beacon.contention else 0]) <= latest)
        _require(not beacon.contention or 0 < beacon.contention.slots <= MOST_CONTENTION_SLOTS)
        named = [each.sensor for each in beacon.entries] + [each.sensor for each in beacon.echoes]
        _require(all(0 < sensor <= self.sensors for sensor in named))
        for grant in grants:
            _require(grant.rows <= MAX_ROWS and grant.relay <= self.sensors)
            for piece in grant.repeats:
                self._check_piece(piece)
        for order in beacon.orders:
            self._check_piece(order.piece)
