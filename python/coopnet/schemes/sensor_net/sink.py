# SPDX-License-Identifier: GPL-3.0-or-later
"""The sink: it learns from all that it hears, decodes, and sends the beacons."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...base.arrays import Llrs
from ...network.adaptive import AdaptiveNode, Arrival
from ...network.bursts import MAX_SYMBOLS, Burst
from ...packets.messages import Delivered, Outcome
from . import control, rates
from .assembly import Offer
from .fields import Absurd, unpacked
from .members import Member, Members
from .messages import DELAY_UNIT, ROUNDS, Piece, Record, Report, nearest
from .rates import BITS, Route
from .relaying import decisions_in, soft_values
from .rules import ABSURD, Rules, name_of
from .scheduler import Scheduler
from .streams import Stream

OLDEST_REPORT = 1024
"""In rounds."""
TOLERANCE_GUARDS = 3
LONGEST_RECORD = MAX_SYMBOLS * max(BITS) // 8 + 2 * control.MAX_BYTES
SECONDS_TO_LINGER = 1.5
"""After the last packet, in case its acknowledgement is lost."""


class Sink(AdaptiveNode):
    """Of a network with these `rules`."""

    def __init__(self, rules: Rules, rng: np.random.Generator) -> None:
        super().__init__()
        self._rules, self._members, self.due = rules, Members(rules, rng), 0
        self._scheduler = Scheduler(rules, self._members, int(rng.integers(ROUNDS)))
        self.outboxes = {name_of(each.number): each.outward.window for each in self._members}
        self.contact_at = -math.inf
        self._seen: deque[tuple[int, Report]] = deque(maxlen=32)
        self._now, self._unacknowledged_at = 0, -math.inf

    @property
    def joined(self) -> bool:
        surveys = self._rules.relaying and self._rules.sensors > 1
        since = self._scheduler.changed if surveys else -math.inf
        return all(member.is_present and member.polled >= since for member in self._members)

    def awaits(self, sender: str) -> bool:
        return False  # a sensor may only relay, or be gone for good

    def is_needed(self, now: int) -> bool:
        timing = self._rules.timing
        gone = now - max(timing.roll_call, SECONDS_TO_LINGER) * timing.sample_rate
        return (
            self._scheduler.is_calling(now)
            or now - self._unacknowledged_at < SECONDS_TO_LINGER * timing.sample_rate
            or any(m.contact_at > gone and (m.own.is_open or m.own.has_work) for m in self._members)
        )

    def status(self) -> dict[str, Any]:
        members = [member for member in self._members if member.is_present]
        return {
            "rounds": self._scheduler.round - self._scheduler.first_round,
            "sensors": {name_of(member.number): self._status_of(member) for member in members},
        }

    def _status_of(self, member: Member) -> dict[str, Any]:
        in_touch = self._members.is_reachable(member)
        route, links = member.route if in_touch else None, {0: member.uplink}
        links |= {n: link for n, link in member.heard_by.items() if self._is_fresh(member, n)}
        return {
            "in_touch": in_touch,
            "links_db": {
                name_of(n): round(link.snr_db, 1) for n, link in links.items() if link.is_up
            },
            "relay": name_of(route.relay) if route and route.relay else None,
            "modulation": route and rates.NAMES[route.modulation],
            "rate": route and round(1 / (route.symbols * BITS[route.modulation]), 3),
            "goodput": round(member.goodputs[0].bits_per_second),
            "goodput_down": round(member.goodputs[1].bits_per_second),
            "delay": round(member.delay, 3) or None,
            "repeats": member.counts["repeats"],
            "orders": member.counts["orders"],
        }

    def _is_fresh(self, member: Member, other: int) -> bool:
        """A link that is not in use has no misses of its own to take it down."""
        back = self._members[other].heard_by.get(member.number)
        return member.unheard_by[other] < 2 and (not back or back.is_up or not back.is_known)

    def step(self, heard: Sequence[Arrival], now: int) -> list[Burst]:
        self._now = now
        for arrival in heard:
            try:
                self._hear(arrival)
            except Absurd:
                self.faults[ABSURD] += 1
        beacon = self._scheduler.beacon(now)
        self.due = self._scheduler.due
        if not beacon:
            return []
        for member in self._members:
            member.goodputs[0].note(now, member.bytes_delivered)
            member.goodputs[1].note(now, member.outward.window.acknowledged_bytes)
        return [beacon]

    def _hear(self, arrival: Arrival) -> None:
        if not 0 < arrival.sender <= self._rules.sensors:
            raise Absurd("there is no such sensor")
        member = self._members[arrival.sender]
        slack = TOLERANCE_GUARDS * self._rules.timing.guard
        contends = not (control.is_beacon(arrival) or member.has_slot_at(arrival.start, slack))
        message = control.read(arrival)
        if contends and (not message or message.is_full):
            self._scheduler.note_rush()
        if not message:
            return
        report = message if isinstance(message, Report) else None
        if report:
            body = arrival.length - control.body_start(arrival)
            self._rules.check_report(report, arrival.sender, body)
        snr_db = rates.effective_db(arrival.payload[1])
        # A collision says nothing of the link.
        is_doubtful = contends and member.uplink.is_up
        member.uplink.hear(max(snr_db, member.uplink.snr_db) if is_doubtful else snr_db)
        member.heard_at = arrival.start
        if report and (arrival.sender, report) not in self._seen:
            self._seen.append((arrival.sender, report))
            heard = Route(0, report.modulation, rates.quality(report.modulation, snr_db).soft)
            self._take(member, report, soft_values(arrival, report), heard, arrival.start)

    def _take(
        self,
        member: Member,
        report: Report,
        llrs: Iterable[Llrs],
        heard: Route,
        start: float = -math.inf,
        is_ordered: bool = False,
    ) -> None:
        """A `report` with the soft values of its pieces, which were `heard` by that route."""
        stream, latest = member.streams[report.as_relay], self._scheduler.round
        round = nearest(report.round, latest)
        if not 0 <= latest - round <= OLDEST_REPORT:
            return
        before = stream.assembly
        if (ended := stream.enter(report, round)) is None or not (assembly := stream.assembly):
            return
        self._pass_on(member, stream, ended)
        if assembly is not before and not stream.as_relay:
            self._scheduler.changed = latest
        self._note(member, report, round)
        if report.feedback:
            member.outward.hear(report.feedback, round, self._now)
        oldest = stream.note(report, round, start)
        # What a relay is about to forward must not be asked for yet.
        is_final = bool(heard.relay) == bool(report.forward) and not is_ordered
        for piece, llr in zip(report.pieces, llrs, strict=True):
            self._add(stream, report, piece, llr, heard, is_final, is_ordered)
        if is_final:
            assembly.sent = max(assembly.sent, oldest + report.in_flight)
            stream.settle(round, heard.relay)
        self._pass_on(member, stream, assembly.release(oldest))

    def _note(self, member: Member, report: Report, round: int) -> None:
        if (report.in_flight or report.expired) and not report.as_relay:
            self._unacknowledged_at = self._now
        if round < member.contact:
            return
        member.contact, member.contact_at = round, self._now
        has_traffic = report.is_open or report.backlog or report.in_flight or report.feedback
        if has_traffic or member.is_urgent:  # a mere relay does not count
            self.contact_at = self._now
        member.delay = member.delay if report.as_relay else report.delay * DELAY_UNIT
        member.is_deaf = report.beacon_db is None
        if report.beacon_db is not None:
            member.downlink.hear(report.beacon_db)
        if report.neighbours is not None:
            member.polled = round
            heard = dict(report.neighbours)
            for other in self._members:
                other.unheard_by[member.number] += 1
                if other.number in heard:
                    other.hear_of(member.number, heard[other.number])

    def _add(
        self,
        stream: Stream,
        report: Report,
        piece: Piece,
        llr: Llrs,
        heard: Route,
        is_final: bool,
        is_ordered: bool,
    ) -> None:
        assert stream.assembly
        assembly = stream.assembly
        is_first = piece.start == 0 and piece.unwrapped(assembly.next)[0] >= assembly.sent
        decoded, failed = assembly.add(piece, llr, heard.relay, is_ordered)
        if is_ordered:
            for awaited in (each for each in stream.awaited if each.is_order):
                awaited.numbers.difference_update(decoded, failed)
            return
        offer = Offer(report.relay, report.modulation, piece.start, piece.symbols)
        for frame in (assembly.pending[number] for number in failed):
            frame.offer = offer if report.relay and not report.forward else None
        if is_final and is_first and decoded + failed:
            k, bias = self._rules.frames.bits[piece.size], stream.biases[heard.relay > 0]
            bias.measure(heard.per_bit, assembly.per_bit)
            needed = rates.first_try(stream.expected_of(heard).share(stream.bias(heard.relay)), k)
            passed = len(piece.numbers) - len(failed)
            bias.learn(piece.symbols / needed, passed, len(failed), stream.is_urgent)

    def _pass_on(self, member: Member, stream: Stream, outcomes: list[Outcome]) -> None:
        if not stream.as_relay:
            self.outcomes += outcomes
            delivered = (each for each in outcomes if isinstance(each, Delivered))
            member.bytes_delivered += sum(len(each.packet.data) for each in delivered)
            return
        for outcome in outcomes:
            if not isinstance(outcome, Delivered) or len(member.record) > LONGEST_RECORD:
                member.record.clear()
                continue
            data, first, last = outcome.packet
            if first:
                member.record[:] = data
            elif member.record:
                member.record += data
            if last and (whole := bytes(member.record)):
                member.record.clear()
                try:
                    self._take_record(member, whole)
                except Absurd:
                    self.faults[ABSURD] += 1

    def _take_record(self, relay: Member, whole: bytes) -> None:
        record, data = unpacked(Record, whole)
        report, width = record.report, BITS[record.report.modulation]
        self._rules.check_report(report, record.source, 8 * len(data) // width)
        if report.relay != relay.number or len(record.reliabilities) != width * bool(report.pieces):
            raise Absurd("the record contradicts its report")
        source = self._members[record.source]
        source.hear_of(relay.number, record.snr_db)
        direct_db = source.uplink.snr_db if source.uplink.is_up else -math.inf
        per_bit = rates.combined(report.modulation, direct_db, record.snr_db)
        heard = Route(relay.number, report.modulation, per_bit)
        self._take(source, report, decisions_in(record, data), heard, is_ordered=record.is_ordered)
