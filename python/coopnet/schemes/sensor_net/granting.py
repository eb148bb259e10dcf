# SPDX-License-Identifier: GPL-3.0-or-later
"""Sizes one stream's slot, and enters it in a beacon."""

import math
from collections.abc import Iterable

from ...network.bursts import ROW_SYMBOLS, rows_for, symbols_in
from . import control, rates
from .fields import bits_of
from .filling import SPARE_BITS
from .members import Member, Members
from .messages import (
    FEEDBACK_BITS,
    LONGEST_MASK,
    MOST_WANTS,
    NEIGHBOUR_BITS,
    PIECE_BITS,
    REPORT_BITS,
    Entry,
    Grant,
    Order,
    Piece,
)
from .plans import Placed, Plan
from .rates import BITS, SHARE_UNIT, SHORTEST_FRAMES, Route
from .requests import requests_for
from .rules import MAX_ROWS, Rules
from .streams import Awaited, Stream

SHORTEST_TURN = 240
"""In rows."""
OVERHEADS_PER_TURN = 18
OVERHEADS_PER_URGENT_TURN = 8
NEW_PIECES = 2
MOST_REPORT_BITS = 1500
RECORD_BITS = 400
RELAY_TURNS = 3
"""A relay with more than so many turns to forward gets no more."""
SHORT_RECORD_ROWS = 48
SPARE_FRAMES, MOST_SPARE_ROWS = 2, 24
"""Offered to an urgent stream beyond what it has asked for, since it may have more by then."""


def turn_rows(rules: Rules, strength: int, compact: bool, is_urgent: bool) -> int:
    """Of both hops. A turn must dwarf its own overhead and the beacon's."""
    overhead = 2 * rows_for(control.symbols_of(REPORT_BITS, strength), compact)
    factor = OVERHEADS_PER_URGENT_TURN if is_urgent else OVERHEADS_PER_TURN
    return min(max(factor * overhead, SHORTEST_TURN, rules.turnaround_rows), MAX_ROWS)


class Granting:
    """For the beacon of this `round`, in its `plan`. No slot comes before the time `earliest`."""

    def __init__(
        self, rules: Rules, members: Members, plan: Plan, round: int, earliest: int
    ) -> None:
        self._rules, self._members, self._plan = rules, members, plan
        self._round, self._earliest = round, earliest
        self._made: list[tuple[Placed, Awaited]] = []
        self.served: set[Stream] = set()

    def _reaches(self, sensors: Iterable[int]) -> bool:
        return all(self._plan.reservation.reaches(self._members[n].beacon_db) for n in sensors if n)

    def _enter(self, stream: Stream, via: int, grant: Grant | None) -> Placed | None:
        entry = Entry(stream.sensor, stream.as_relay, via, stream.has_work, stream.answer(), grant)
        placed = self._plan.add(
            entry, self._members.echo_strength(self._members[stream.sensor], via)
        )
        if placed:
            stream.owes_answer = False
            self.served.add(stream)
            if grant:
                stream.awaited.append(Awaited(self._round, grant.relay * grant.forward))
                stream.awaited[-1].brings_feedback = bool(grant.wants_feedback)
                self._made.append((placed, stream.awaited[-1]))
        return placed

    def answer(self, stream: Stream) -> None:
        """With an acknowledgement alone."""
        member = self._members[stream.sensor]
        via = 0 if stream.as_relay else self._members.via(member, self._members.route(member))
        if self._reaches([via or member.number]):
            self._enter(stream, via, None)

    def _report_bits(self, member: Member, grant: Grant) -> int:
        bits = REPORT_BITS + SPARE_BITS + grant.poll * NEIGHBOUR_BITS * self._rules.sensors
        if not grant.wants_feedback:
            return bits
        frames = member.outward.window.unsent - member.outward.window.oldest
        wants = min(frames, MOST_WANTS) * (PIECE_BITS + min(frames, LONGEST_MASK))
        return bits + FEEDBACK_BITS + wants

    def probe(self, member: Member, relay: int) -> None:
        """Asks a sensor that is out of touch for a report, directly or through a `relay`."""
        rows = rows_for(control.symbols_of(REPORT_BITS + SPARE_BITS, control.FAR_STRENGTH), False)
        grant = Grant(0, rows, False, control.FAR_STRENGTH, 0, 0, relay, relay > 0)
        if self._reaches([relay]) and self._enter(member.own, relay, grant):
            member.probed[relay] = self._round

    def serve(self, stream: Stream, takes_new: bool, poll: bool = False) -> None:
        """Gives it a slot, if it has use for one. It gets one for new packets if it `takes_new`."""
        member, members = self._members[stream.sensor], self._members
        if stream.as_relay:
            route = rates.direct(member.uplink.hopeful_db) if member.uplink.is_up else None
        else:
            route = member.route = members.route(member)
        if route is None:
            return
        via = 0 if stream.as_relay else members.via(member, route)
        if not self._reaches([via or member.number, route.relay]):
            return
        route = stream.expected_of(route)
        repeats, orders = requests_for(self._rules, members, stream, route)
        for order in orders:
            self._order(stream, order)
        wanted, earliest = self._wanted(stream, route) if takes_new else (0, 0)
        asks = not stream.as_relay and member.owes_feedback
        if repeats or wanted > 0 or poll or asks:
            grant = self._bare_grant(member, stream, route, poll)._replace(wants_feedback=asks)
            grant, new_bits = self._filled(stream, route, via, grant, repeats, wanted)
            if placed := self._enter(stream, via, grant):
                placed.earliest = earliest
                self._commit(stream, route, grant, new_bits)

    def _wanted(self, stream: Stream, route: Route) -> tuple[float, int]:
        """The bits of new frames to make room for, and when its sensor will have them."""
        if route.relay:
            relay = self._members[route.relay]
            symbols = relay.records.wanted() * rates.direct(relay.uplink.snr_db).cost
            if symbols > RELAY_TURNS * MAX_ROWS * ROW_SYMBOLS:
                return 0, 0
        # A short record is worth waiting for. A long one would leave the air idle in every round.
        soon = self._earliest + self._rules.timing.turnaround
        if 0 < stream.wanted(soon) * route.symbols <= SHORT_RECORD_ROWS * ROW_SYMBOLS:
            times = (ready for ready, _ in stream.expected if ready <= soon)
            return stream.wanted(soon), max(times, default=0)
        return stream.wanted(self._earliest), 0

    def _bare_grant(self, member: Member, stream: Stream, route: Route, poll: bool) -> Grant:
        safe_db, relay = member.uplink.safe_db, route.relay
        if relay:
            relayed_db = self._members.link(member, self._members[relay]).safe_db
            safe_db = min(safe_db, relayed_db) if member.uplink.is_up else relayed_db
        elif not stream.as_relay:
            relay = self._members.stand_by(member, route)
            relay *= self._reaches([relay])
        # Only a robust header lets the sink and the neighbours measure weak links.
        compact = safe_db >= control.COMPACT_DB and not (route.relay or poll)
        strength = control.strength_for(safe_db)
        return Grant(0, 0, compact, strength, route.modulation, 0, relay, route.relay > 0, poll)

    def _turn(self, stream: Stream, route: Route, grant: Grant) -> int:
        """The most rows for data."""
        rows = turn_rows(self._rules, grant.strength, bool(grant.compact), self._members.are_urgent)
        return MAX_ROWS if stream.as_relay else round(rows / (1 + route.forwarded))

    def _filled(
        self,
        stream: Stream,
        route: Route,
        via: int,
        grant: Grant,
        asked: list[Piece],
        wanted: float,
    ) -> tuple[Grant, float]:
        """With as many of the repeats `asked` for as fit, and then of the bits `wanted`."""
        compact, k = bool(grant.compact), self._rules.frames.k
        most = control.most_symbols(grant.strength)
        share = min(route.share(stream.bias(route.relay)), rates.largest_share(most, k))
        room = min(
            max(self._turn(stream, route, grant) * ROW_SYMBOLS, rates.first_try(share, k)), most
        )
        bits, symbols, repeats = self._report_bits(self._members[stream.sensor], grant), 0, []
        roomy = grant._replace(rows=MAX_ROWS, share=share)
        entry_bits = self._plan.bits_for(Entry(stream.sensor, 0, via, 0, stream.answer(), roomy))
        for piece in asked:
            each = min(piece.symbols, room)
            if not (numbers := piece.numbers[: (room - symbols) // each]):
                break
            piece = piece._replace(numbers=numbers, symbols=each)
            entry_bits += bits_of(piece) + 2
            if bits + bits_of(piece) > MOST_REPORT_BITS or not self._plan.fits(entry_bits):
                break
            repeats.append(piece)
            bits, symbols = bits + bits_of(piece), symbols + len(numbers) * each
        new, new_bits = self._room_for(stream, wanted, share, room - symbols)
        if stream.is_urgent and not stream.as_relay:
            spare = min(SPARE_FRAMES * rates.first_try(share, k), MOST_SPARE_ROWS * ROW_SYMBOLS)
            new = max(new, min(new + spare, room - symbols))
        if new:
            bits += NEW_PIECES * PIECE_BITS
        rows = rows_for(control.symbols_of(bits, grant.strength) + symbols + new, compact)
        filled = grant._replace(
            rows=min(rows, MAX_ROWS), share=share * (new > 0), repeats=tuple(repeats)
        )
        return filled, new_bits

    def _room_for(self, stream: Stream, wanted: float, share: int, room: int) -> tuple[int, float]:
        """The symbols for new frames, and the bits that those will take. No frame can be split."""
        if wanted <= 0:
            return 0, 0
        k = self._rules.frames.k
        bits = max(wanted, min(stream.backlog, k))
        if (symbols := bits * SHORTEST_FRAMES * share / SHARE_UNIT) <= room:
            return math.ceil(symbols), wanted
        frames = room // rates.first_try(share, k)
        return frames * rates.first_try(share, k), frames * k

    def _commit(self, stream: Stream, route: Route, grant: Grant, new_bits: float) -> None:
        awaited, member = stream.awaited[-1], self._members[stream.sensor]
        awaited.new_bits = new_bits
        for piece in grant.repeats:
            self._ask(stream, awaited, piece)
        member.counts["repeats"] += len(awaited.numbers)
        self._plan.rows += grant.rows
        if not stream.as_relay:  # its records were charged to their sources
            member.air += grant.rows * (1 + route.forwarded)

    def _ask(self, stream: Stream, awaited: Awaited, piece: Piece) -> None:
        assert stream.assembly
        awaited.numbers.update(piece.numbers)
        for frame in filter(None, map(stream.assembly.pending.get, piece.numbers)):
            frame.requests += 1
            if awaited.is_order and (offer := frame.offer):
                start, left = (
                    offer.start + piece.symbols * BITS[offer.modulation],
                    offer.symbols - piece.symbols,
                )
                frame.offer = offer._replace(start=start, symbols=left) if left else None

    def _expect(self, relay: int, source: int, ready: int, decisions: int) -> None:
        frames = self._rules.frames
        bits = (decisions + RECORD_BITS) * frames.k / (8 * frames.payload_bytes)
        self._members[relay].records.is_urgent = self._members[source].is_urgent
        self._members[relay].records.expected.append((ready, bits + min(bits, frames.k)))

    def _order(self, stream: Stream, order: Order) -> None:
        assert stream.assembly
        offer, piece = stream.assembly.pending[order.piece.numbers[0]].offer, order.piece
        if offer and self._reaches([order.relay]) and self._plan.add_order(order):
            stream.awaited.append(Awaited(self._round, order.relay, is_order=True))
            self._ask(stream, stream.awaited[-1], piece)
            decisions = len(piece.numbers) * piece.symbols * BITS[offer.modulation]
            self._expect(order.relay, order.source, self._earliest, decisions)
            member, onward_db = (
                self._members[stream.sensor],
                self._members[order.relay].uplink.snr_db,
            )
            member.air += decisions * rates.direct(onward_db).cost / ROW_SYMBOLS
            member.counts["orders"] += len(piece.numbers)

    def finish(self) -> None:
        """Once the plan is laid out."""
        for placed, awaited in self._made:
            awaited.start, awaited.end = placed.start, placed.end
            if (grant := placed.entry.grant) and grant.forward:
                symbols = symbols_in(grant.rows, False) * bool(grant.share or grant.repeats)
                ready = placed.end + self._rules.timing.turnaround
                self._expect(
                    grant.relay, placed.entry.sensor, ready, symbols * BITS[grant.modulation]
                )
