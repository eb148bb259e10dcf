# SPDX-License-Identifier: GPL-3.0-or-later
"""One beacon while it is drawn up: what fits into it, and where its slots go."""

from dataclasses import dataclass
from typing import NamedTuple

from ...network.bursts import ROW_SAMPLES, ROW_SYMBOLS, rows_for
from . import control
from .fields import bits_of
from .messages import LONG_ROWS, Beacon, Contention, Echo, Entry, Order, Parcel
from .rates import BITS, Way
from .rules import Rules

BARE_BITS = 80
"""Of a beacon without entries, at most."""
OFFSET_BITS = 12
"""What an offset may take beyond one of 0."""
ECHO_BITS = 36
RELIABILITY_BITS = 48
"""What an echo adds to a parcel, at most."""


class Reservation(NamedTuple):
    """The time that is kept for a beacon, a round before its contents are known."""

    start: int
    bits: int
    strength: int
    compact: bool
    is_far: bool
    """Whether it is sized to reach any sensor."""
    is_open: bool
    """Whether it offers contention slots."""
    symbols: int = 0
    """For parcels."""

    @property
    def rows(self) -> int:
        return rows_for(control.symbols_of(self.bits, self.strength) + self.symbols, self.compact)

    def reaches(self, snr_db: float) -> bool:
        strong = control.strength_for(snr_db) <= self.strength
        return self.is_far or (strong and (snr_db >= control.COMPACT_DB or not self.compact))


@dataclass
class Placed:
    """An `entry`, whose slot must not come before the time `earliest`."""

    entry: Entry
    earliest: int = 0
    start: int = 0
    end: int = 0


class Plan:
    """For the beacon of this `reservation`."""

    def __init__(self, rules: Rules, reservation: Reservation) -> None:
        self._rules, self.reservation = rules, reservation
        self.bits = BARE_BITS
        self.is_crowded = False
        """Whether something did not fit."""
        self.placed: list[Placed] = []
        self.echoes: dict[int, int] = {}
        """The strength of each, by its sensor."""
        self.orders: list[Order] = []
        self.parcels: list[Parcel] = []
        self.rows = 0
        """Of its slots, and of what relays will forward of them."""

    def fits(self, bits: int) -> bool:
        self.is_crowded |= self.bits + bits > self.reservation.bits
        return self.bits + bits <= self.reservation.bits

    def bits_for(self, entry: Entry) -> int:
        new_echo = entry.via and entry.via not in self.echoes
        return bits_of(entry) + OFFSET_BITS * bool(entry.grant) + ECHO_BITS * new_echo

    def add(self, entry: Entry, echo_strength: int) -> Placed | None:
        if not self.fits(bits := self.bits_for(entry)):
            return None
        self.bits += bits
        if entry.via:
            self.echoes[entry.via] = max(self.echoes.get(entry.via, 0), echo_strength)
        self.placed.append(Placed(entry))
        return self.placed[-1]

    def add_echo(self, sensor: int, strength: int) -> bool:
        if sensor not in self.echoes:
            if not self.fits(ECHO_BITS):
                return False
            self.bits += ECHO_BITS
        self.echoes[sensor] = max(self.echoes.get(sensor, 0), strength)
        return True

    def bits_for_parcel(self, parcel: Parcel) -> int:
        """An echo has fewer entries, but must have room for the reliabilities."""
        new_echo = bool(parcel.relay) and parcel.relay not in self.echoes
        return bits_of(parcel) + 2 + RELIABILITY_BITS * bool(parcel.relay) + ECHO_BITS * new_echo

    def free_symbols(self, way: Way) -> int:
        """For a parcel that takes this `way`."""
        free = self.reservation.symbols - sum(each.symbols(False) for each in self.parcels)
        if not way.relay:
            return free
        onward = control.most_symbols() - self._echoed_symbols(way.relay)
        return min(free, onward * BITS[way.onward] // BITS[way.modulation])

    def add_parcel(self, parcel: Parcel, echo_strength: int) -> None:
        """It must fit."""
        self.bits += self.bits_for_parcel(parcel)
        self.parcels.append(parcel)
        if parcel.relay:
            self.echoes[parcel.relay] = max(self.echoes.get(parcel.relay, 0), echo_strength)

    def _echoed_symbols(self, relay: int) -> int:
        return sum(each.symbols(True) for each in self.parcels if each.relay == relay)

    def add_order(self, order: Order) -> bool:
        if fits := self.fits(bits := bits_of(order)):
            self.bits += bits
            self.orders.append(order)
        return fits

    def _row_of(self, time: int) -> int:
        return -((self.reservation.start - time) // ROW_SAMPLES)

    def lay_out(
        self, round: int, is_calling: bool, earliest: int, slots: int
    ) -> tuple[Beacon, int]:
        """The beacon with so many contention `slots`, and the end of all that it announces."""
        rules, row, echoes, heard = self._rules, self._row_of(earliest), [], {0: 0}
        for sensor, strength in self.echoes.items():
            own = (each.entry for each in self.placed if each.entry.via == sensor)
            bits = BARE_BITS + sum(self.bits_for(entry) for entry in own)
            bits += sum(self.bits_for_parcel(p) for p in self.parcels if p.relay == sensor)
            echoes.append(Echo(sensor, row, strength))
            row += rows_for(
                control.symbols_of(bits, strength) + self._echoed_symbols(sensor), False
            )
            heard[sensor] = row + rules.turnaround_rows
            row += rules.guard_rows

        def first_row(each: Placed) -> int:
            return max(self._row_of(each.earliest), self._ready(each.entry, heard))

        entries = []
        for each in sorted(self.placed, key=first_row):
            if grant := each.entry.grant:
                row = max(row, first_row(each))
                each.entry = each.entry._replace(grant=grant._replace(offset=row))
                each.start, each.end = self._time_of(row), self._time_of(row + grant.rows)
                row += grant.rows + rules.guard_rows
            entries.append(each.entry)
        contention = None
        if slots:
            # To keep a round short, only its last slot may wait for those who need an echo.
            early = 0 if self.reservation.is_far else (slots - 1) * rules.contention_rows
            contention = Contention(max(row, max(heard.values()) - early), slots)
            row = contention.offset + slots * rules.contention_rows
        lists = tuple(entries), tuple(echoes), tuple(self.orders), tuple(self.parcels)
        beacon = Beacon(round, is_calling, contention, *lists)
        return beacon, self._time_of(row)

    def _ready(self, entry: Entry, heard: dict[int, int]) -> int:
        """The row by which its sensor can answer, if it has `heard` each echo by those.

        A report must tell of this round's parcel, and much to decode or to make takes longer.
        """
        own = [each for each in self.parcels if each.sensor == entry.sensor and not entry.as_relay]
        rows = sum(each.symbols(False) for each in own) // ROW_SYMBOLS
        rows += entry.grant.rows if entry.grant else 0
        latest = max(heard[relay] for relay in (entry.via, *(each.relay for each in own)))
        return latest + (rows > LONG_ROWS) * self._rules.turnaround_rows // 2

    def _time_of(self, row: int) -> int:
        return self.reservation.start + row * ROW_SAMPLES
