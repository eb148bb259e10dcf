# SPDX-License-Identifier: GPL-3.0-or-later
"""The sink's rounds: when each beacon goes out, and whose turn it is."""

import math

from ...network.bursts import ROW_SAMPLES, ROW_SYMBOLS, Burst
from . import control
from .fields import bits_of
from .granting import SHORTEST_TURN, Granting
from .members import Member, Members
from .plans import Plan, Reservation
from .rules import Rules
from .shipping import Shipping

LEAST_BEACON_BITS = 480
PARCEL_BITS = 200
OPEN_EVERY = 4
OPEN_EVERY_IF_ALL_BUSY = 16
SEARCH_SAMPLES = 3000
"""By which a receiver may be behind."""
IDLE_AFTER = 3
"""In rounds, like all that follow."""
POLL_EVERY = 64
SEARCH_LASTS = 128
"""How long a sensor that is out of touch is looked for keenly."""
KEEN_ECHO_EVERY, ECHO_EVERY = 8, 32
KEEN_PROBE_EVERY, PROBE_EVERY = 2, 32
RELAYED_PROBE_EVERY = 16
RELAYED_PATIENCE = 10
RUSH_EVERY = 32
MOST_PROBES = 2
MOST_POLLS = 8


class Scheduler:
    """Its first beacon has the number `round`."""

    def __init__(self, rules: Rules, members: Members, round: int) -> None:
        self._rules, self._members, self.round = rules, members, round
        self._shipping, self.first_round = Shipping(rules, members), round
        self.changed = round
        """The round in which a sensor last joined."""
        self._worked = self._rush = -math.inf
        self._next: Reservation | None = None
        self._free_from = self.began = 0
        self._bits_of_late = 0.0
        self._least_air = 0.0
        self._is_light = True
        """Whether the last round had much less than a turn."""
        # A long burst takes about a turnaround to decode, which must not make the beacon late.
        self._lead = 2 * rules.timing.turnaround

    @property
    def due(self) -> float:
        return self._next.start - self._lead if self._next else 0

    def is_calling(self, now: int) -> bool:
        timing = self._rules.timing
        absent = not all(member.is_present for member in self._members)
        return absent and now - self.began < timing.roll_call * timing.sample_rate

    def note_rush(self) -> None:
        """Others may be colliding in the contention slots, so it asks the idle ones in turn."""
        if self.round - self._rush > RUSH_EVERY:
            self._rush = self.round

    def beacon(self, now: int) -> Burst | None:
        """The next one, if it is time."""
        rules, own = self._rules, self._next
        if own is None:
            self.began = now
        # At the start, and after a leap of the radio's clock.
        if own is None or not now <= own.start <= max(self._free_from, now + 2**26):
            self._free_from = now + self._lead
            own = self._next = self._reserve(self._free_from)
        if now < self.due:
            return None
        self.round += 1
        self._expire(now)
        plan, guard = Plan(rules, own), rules.guard_rows * ROW_SAMPLES
        body = self._shipping.load(plan, self.round)
        shortest = max(rules.timing.turnaround, own.rows * ROW_SAMPLES + guard)
        soonest = max(own.start + shortest, now + self._lead + 1)  # this step may be late
        self._next = self._reserve(max(self._free_from, soonest))
        earliest = max(
            self._next.start + self._next.rows * ROW_SAMPLES + guard,
            own.start + own.rows * ROW_SAMPLES + rules.timing.turnaround,
        )
        granting = Granting(rules, self._members, plan, self.round, earliest)
        self._fill(plan, granting)
        slots = own.is_open * (2 if plan.rows < SHORTEST_TURN else 1)
        beacon, self._free_from = plan.lay_out(self.round, self.is_calling(now), earliest, slots)
        granting.finish()
        self._is_light = plan.rows + own.symbols / ROW_SYMBOLS < SHORTEST_TURN / 2
        wished = 2 * own.bits if plan.is_crowded else bits_of(beacon)
        self._bits_of_late = max(wished, 0.9 * self._bits_of_late)
        burst = control.burst_of(0, beacon, own.start, own.strength, own.compact, *body)
        return burst._replace(is_beacon=True)

    def _reserve(self, start: int) -> Reservation:
        members, round_after = self._members, self.round + 1
        busy = [member for member in members if member.has_work and members.is_reachable(member)]
        symbols, listeners = self._shipping.wish()
        least = LEAST_BEACON_BITS + PARCEL_BITS * bool(symbols or listeners)
        bits = min(max(round(1.5 * self._bits_of_late), least), 8 * control.MAX_BYTES)
        if busy:
            self._worked = self.round
        all_busy = len(busy) == self._rules.sensors
        spacing = OPEN_EVERY_IF_ALL_BUSY if all_busy else OPEN_EVERY
        is_idle, is_urgent = self.round - self._worked >= IDLE_AFTER, members.are_urgent
        # A far beacon is long, and would hold up messages.
        if round_after % spacing == 0 or (is_idle and not is_urgent):
            return Reservation(start, bits, control.FAR_STRENGTH, False, True, True, symbols)
        is_open = is_idle or (is_urgent and self._is_light)
        addressed = [
            m
            for m in members
            if m in busy
            or any(stream.owes_answer for stream in m.streams)
            or (is_open and m.is_present and members.is_reachable(m))
        ]
        for member in addressed:
            route = member.route
            listeners |= {members.via(member, route) or member.number, route.relay if route else 0}
        snr_db = min((members[each].beacon_db for each in listeners - {0}), default=math.inf)
        strength, compact = control.strength_for(snr_db), snr_db >= control.COMPACT_DB
        return Reservation(start, bits, strength, compact, False, is_open, symbols)

    def _expire(self, now: int) -> None:
        """Gives up on answers that should have come, and blames their links."""
        late = now - 2 * self._rules.timing.guard - SEARCH_SAMPLES
        for member in self._members:
            member.outward.window.expire(now)
            if not member.uplink.is_up:
                member.records.expected.clear()
            for stream in member.streams:
                for awaited in list(stream.awaited):
                    if awaited.end < late:
                        if member.heard_at < awaited.start - self._rules.timing.guard * 2:
                            member.uplink.miss()
                        awaited.end = math.inf
                        if not awaited.relay:
                            stream.awaited.remove(awaited)
                            continue
                    is_stale = self.round - awaited.round > RELAYED_PATIENCE
                    relay = self._members[awaited.relay] if awaited.relay else None
                    if is_stale or (relay and not relay.can_relay):
                        stream.awaited.remove(awaited)
                        if relay and relay.can_relay and not awaited.is_order:
                            member.heard_by[relay.number].miss()

    def _is_poll_due(self, member: Member) -> bool:
        if self._rules.relaying and self._rules.sensors > 1:
            is_due = member.polled < max(self.round - POLL_EVERY, self.changed)
        else:
            is_due = member.contact < self.round - POLL_EVERY
        is_due |= member.contact < self._rush - IDLE_AFTER and not member.own.has_work
        return is_due and self.round - member.asked > RELAYED_PATIENCE

    def _fill(self, plan: Plan, granting: Granting) -> None:
        members, is_far = self._members, plan.reservation.is_far
        present = [member for member in members if member.is_present]
        for member in present:
            if member.records.has_work:
                granting.serve(member.records, takes_new=True)
        polled = [m for m in present if self._is_poll_due(m) and members.is_reachable(m)]
        polled = sorted(polled, key=lambda member: member.asked)[: MOST_POLLS * is_far]
        busy = [
            member
            for member in present
            if member.own.has_work or member.owes_feedback or member in polled
        ]
        self._take_turns(plan, granting, busy, polled)
        for stream in (stream for member in present for stream in member.streams):
            if stream.owes_answer and stream not in granting.served:
                granting.answer(stream)
        if plan.reservation.is_open:
            self._invite(plan)
        if is_far:
            self._search(plan, granting)

    def _invite(self, plan: Plan) -> None:
        """Lets the sensors behind a relay contend: now and then, or always if they are urgent."""
        members = self._members
        for member in (m for m in members if m.is_present and members.is_reachable(m)):
            if not (via := members.via(member, member.route)):
                continue
            if self.round % OPEN_EVERY == 0 and plan.reservation.is_far:
                plan.add_echo(via, control.FAR_STRENGTH)
            elif member.own.is_urgent:
                plan.add_echo(via, members.echo_strength(member, via))

    def _take_turns(
        self, plan: Plan, granting: Granting, busy: list[Member], polled: list[Member]
    ) -> None:
        """Repeats go at once. New packets are of those that have had the least air time."""
        enough = plan.rows + max(SHORTEST_TURN, self._rules.turnaround_rows) // 2
        for member in busy:  # no credit builds up while it is idle
            member.air = max(member.air, self._least_air)
        for member in sorted(busy, key=lambda member: member.air):
            takes_new, air = plan.rows < enough, member.air
            if takes_new or member in polled or member.owes_feedback or member.own.due():
                granting.serve(member.own, takes_new, member in polled)
            if member in polled and member.own in granting.served:
                member.asked = self.round
            if takes_new and member.air > air:
                self._least_air = max(self._least_air, air)

    def _search(self, plan: Plan, granting: Granting) -> None:
        """For sensors that are out of touch."""
        members, relays = self._members, self._members.relays()
        lost = [m for m in members if not (m.is_present and members.is_reachable(m))]
        probes = []
        for member in (each for each in lost if each.own not in granting.served):
            is_keen = self.round - member.contact < SEARCH_LASTS
            spacings = {0: KEEN_PROBE_EVERY if is_keen else PROBE_EVERY}
            spacings |= {
                r.number: RELAYED_PROBE_EVERY for r in relays if is_keen and r is not member
            }
            ways = [
                way for way, rounds in spacings.items() if self.round - member.probed[way] >= rounds
            ]
            probes += [(member.probed[way], member.number, way) for way in ways]
        for _, number, way in sorted(probes)[:MOST_PROBES]:
            granting.probe(members[number], way)
        spacing = KEEN_ECHO_EVERY if self.round - self.changed < SEARCH_LASTS else ECHO_EVERY
        rested = [relay for relay in relays if lost and self.round - relay.echoed >= spacing]
        for relay in sorted(rested, key=lambda relay: relay.echoed)[:MOST_PROBES]:
            if plan.add_echo(relay.number, control.FAR_STRENGTH):
                relay.echoed = self.round
