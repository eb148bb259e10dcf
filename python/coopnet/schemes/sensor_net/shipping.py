# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts the sink's own packets behind its beacons."""

import math
from collections.abc import Iterator

from ...modulation.modulation import Symbols
from ...network.bursts import ROW_SYMBOLS
from . import control, rates
from .filling import Filling
from .granting import MOST_SPARE_ROWS, SPARE_FRAMES, turn_rows
from .members import Member, Members
from .plans import Plan
from .rates import SHARE_UNIT, SHORTEST_FRAMES, Way
from .rules import Rules, stream_number

MOST_SYMBOLS = control.most_symbols()
KEPT_BITS = 200
"""Of a beacon, for the entries that come after the parcels."""


def _most(way: Way) -> int:
    """The sink's symbols, such that its relay's fit a burst too."""
    return int(MOST_SYMBOLS / max(way.forwarded, 1)) - 1


class Shipping:
    """The sensors that have had the least air time go first."""

    def __init__(self, rules: Rules, members: Members) -> None:
        self._rules, self._members = rules, members
        self._least_air = 0.0

    def _waiting(self, is_idle_too: bool = False) -> Iterator[tuple[Member, Way]]:
        members = [m for m in self._members if m.outward.has_work or (is_idle_too and m.is_urgent)]
        for member in members:  # no credit builds up while it is idle
            member.outward.air = max(member.outward.air, self._least_air)
        for member in sorted(members, key=lambda each: each.outward.air):
            if member.is_present and (way := self._members.way_to(member)):
                yield member, way

    def _frame(self, member: Member, way: Way) -> int:
        return rates.first_try(member.outward.share(way, _most(way)), self._rules.frames.k)

    def _turn(self, member: Member, way: Way) -> int:
        """The sink's symbols."""
        weakest_db = self._members[way.relay or member.number].beacon_db
        rows = turn_rows(
            self._rules, control.strength_for(weakest_db), False, self._members.are_urgent
        )
        symbols = min(round(rows * ROW_SYMBOLS / (1 + way.forwarded)), _most(way))
        return max(symbols, self._frame(member, way))

    def _wanted(self, member: Member, way: Way) -> int:
        link, window, turn = member.outward, member.outward.window, self._turn(member, way)
        repeats = sum(len(each.numbers) * each.symbols for each in link.repeats(way, turn))
        window.fit_queue(turn // self._frame(member, way))
        bits = math.inf if link.was_full else window.backlog
        if window.unsent - window.oldest >= self._rules.frames.window:
            bits = 0
        new = bits * SHORTEST_FRAMES * link.share(way, _most(way)) / SHARE_UNIT
        return math.ceil(min(repeats + new, turn))

    def wish(self) -> tuple[int, set[int]]:
        """The symbols to reserve behind the next beacon, and the sensors that must hear it."""
        symbols = spare = 0
        turns, listeners = 0.0, set()
        for member, way in self._waiting(is_idle_too=True):
            if member.outward.window.is_urgent:
                spare = max(spare, SPARE_FRAMES * self._frame(member, way))
            if member.outward.has_work:
                listeners.add(way.relay or member.number)
                if turns < 1 / 2:
                    symbols += (wanted := self._wanted(member, way))
                    turns += wanted / self._turn(member, way)
        return min(symbols + min(spare, MOST_SPARE_ROWS * ROW_SYMBOLS), MOST_SYMBOLS), listeners

    def load(self, plan: Plan, round: int) -> list[Symbols]:
        """Adds the parcels to the `plan` of this `round`, and gives their symbols."""
        body: list[Symbols] = []
        for member, way in self._waiting():
            member.outward.was_full = not member.outward.window.room
            if plan.reservation.reaches(self._members[way.relay or member.number].beacon_db):
                body += self._load(plan, round, member, way)
        return body

    def _load(self, plan: Plan, round: int, member: Member, way: Way) -> list[Symbols]:
        link, window, most = member.outward, member.outward.window, _most(way)
        bare_bits = plan.bits_for_parcel(link.parcel(member.number, way))
        free = min(plan.free_symbols(way), most)
        share, unsent = link.share(way, most), window.unsent

        def room(more_bits: int) -> int:
            return free if plan.fits(bare_bits + more_bits + KEPT_BITS) else -1

        filling = Filling(self._rules.frames, window, share, room)
        for asked in link.repeats(way, self._turn(member, way)):
            filling.repeat(asked)
        filling.try_first(window.sendable())
        # With no pieces it still tells of the packets that were given up on.
        if not (filling.pieces or (window.oldest > window.acknowledged and filling.left() >= 0)):
            return []
        parcel = link.parcel(member.number, way, tuple(filling.pieces))
        plan.add_parcel(parcel, self._members.echo_strength(member, way.relay))
        link.note_sent(round, way, share, filling.pieces, unsent)
        if len(plan.parcels) == 1:
            self._least_air = max(self._least_air, link.air)
        link.air += parcel.symbols(False) * (1 + way.forwarded)
        return filling.symbols(stream_number(member.number, is_downward=True), way.modulation)
