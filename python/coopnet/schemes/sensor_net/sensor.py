# SPDX-License-Identifier: GPL-3.0-or-later
"""A sensor: it follows the beacons, sends in its slots, and relays for others."""

import math
from bisect import insort
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...network.adaptive import AdaptiveNode, Arrival
from ...network.bursts import ROW_SAMPLES, Burst, rows_for
from ...packets.messages import split
from . import control, rates
from .fields import Absurd, bits_of
from .messages import (
    CONTENTION_ROWS,
    LONG_ROWS,
    Beacon,
    Contention,
    Echo,
    Grant,
    Neighbour,
    nearest,
)
from .reception import Reception
from .relaying import Overheard, parcel_values, parcels_in, passed_on, whole_record
from .rules import ABSURD, SINK, Rules, name_of
from .sender import News, Sender

BEACON_MEMORY = 20
"""The rounds for which it says that it hears the sink."""
ECHO_MEMORY = 40
WIDEST_STEP = 64
"""Between the rounds of two beacons. Beyond it, they may be of another sink."""
CONTENTION_MARGIN_DB = 2
URGENT_MARGIN_DB, URGENT_BIAS = 4, 1.3
"""Further ones. The slot is there anyway, and a repeat would take several rounds."""
DIRECT_ATTEMPTS = 3
UNHEARD_AFTER = 6
"""Attempts in contention slots."""
MOST_PLANS = 64
SECONDS_NEEDED = 1.5


class _Plan(NamedTuple):
    start: int
    due: int
    """When its burst is made."""
    make: Callable[[], Burst | None]
    sender: Sender | None


class Sensor(AdaptiveNode):
    """The sensor of this `number`, from 1, in a network with these `rules`."""

    def __init__(self, rules: Rules, number: int, rng: np.random.Generator) -> None:
        super().__init__()
        self._rules, self._number = rules, number
        self._own, self._records = (Sender(rules, number, each, rng) for each in (False, True))
        self.outboxes[SINK] = self._own.window
        self._reception = Reception(rules, number)
        self._overheard, self._plans = Overheard(), list[_Plan]()
        self._busy_until = self._now = 0
        self.contact_at = -math.inf
        self._round: int | None = None
        self._rounds = 0
        """Those that have passed, which it times its waits by."""
        self._answered: deque[int] = deque(maxlen=8)
        self._beacon_db, self._beacon_at, self._echo_at = 0.0, -math.inf, -math.inf
        self._neighbours: dict[int, float] = {}
        self._listens_until: dict[int, int] = {}
        """By the sensor that it is to help, or by 0 for any."""
        self._needed_at = -math.inf
        self._relayed: dict[str, int] = {}

    @property
    def joined(self) -> bool:
        return self._own.is_known

    def is_needed(self, now: int) -> bool:
        return now - self._needed_at < SECONDS_NEEDED * self._rules.timing.sample_rate

    def status(self) -> dict[str, Any]:
        return {"rounds": self._rounds, "bursts_relayed_for": dict(self._relayed)}

    def step(self, heard: Sequence[Arrival], now: int) -> list[Burst]:
        if now < self._now:  # the radio's clock was set back
            self._plans, self._busy_until = [], now
        self._now = now
        self._own.window.expire(now)
        for arrival in heard:
            try:
                self._hear(arrival)
            except Absurd:
                self.faults[ABSURD] += 1
        bursts = []
        while self._plans and self._plans[0].due <= now:
            plan = self._plans.pop(0)
            if plan.start >= max(now, self._busy_until) and (burst := plan.make()):
                bursts.append(burst)
                self._busy_until = burst.end
        self.due = self._plans[0].due if self._plans else math.inf
        return bursts

    def _plan(
        self,
        start: int,
        make: Callable[[], Burst | None],
        sender: Sender | None,
        is_early: bool = False,
    ) -> None:
        due = start - self._rules.timing.turnaround * (1 + is_early)
        insort(self._plans, _Plan(start, due, make, sender), key=lambda plan: plan.start)
        del self._plans[MOST_PLANS:]

    def _hear(self, arrival: Arrival) -> None:
        sender = arrival.sender
        if sender > self._rules.sensors or sender == self._number:
            raise Absurd("there is no such sender")
        if sender:
            self._neighbours[sender] = rates.decibels(arrival.snr)
        if control.is_beacon(arrival):
            if beacon := control.read(arrival):
                body = arrival.length - control.body_start(arrival)
                self._rules.check_beacon(beacon, sender, body)
                self._follow(beacon, arrival)
                self._receive(beacon, arrival)
        elif arrival.start <= max(self._listens_until.get(each, -1) for each in (0, sender)):
            self._help(arrival)

    def _receive(self, beacon: Beacon, arrival: Arrival) -> None:
        for parcel, skipped in parcels_in(arrival, beacon):
            if parcel.sensor == self._number:
                llrs = parcel_values(arrival, parcel, skipped)
                self.outcomes += self._reception.take(parcel, beacon.round, arrival.sender, llrs)
                self._needed_at = self._now  # until its acknowledgement has surely arrived

    def _help(self, arrival: Arrival) -> None:
        report = control.read(arrival)
        if not report or report.relay != self._number:
            return
        body = arrival.length - control.body_start(arrival)
        self._rules.check_report(report, arrival.sender, body)
        self._records.window.is_urgent = bool(report.is_urgent)
        if report.forward:
            self._forward(arrival.sender, whole_record(arrival, report))
        else:
            self._overheard.keep(arrival, report)

    def _forward(self, source: int, record: bytes) -> None:
        packets, window = split(record, self._rules.frames.payload_bytes), self._records.window
        if len(packets) <= window.room:  # or else the sink will ask the source again
            for packet in packets:
                window.put(packet, self._now)
            self._needed_at = self._now
            self._relayed[name_of(source)] = self._relayed.get(name_of(source), 0) + 1

    def _count(self, round: int) -> None:
        ahead = 1 if self._round is None else nearest(round, self._round) - self._round
        if abs(ahead) > WIDEST_STEP:
            self._own.forget_sink()
            self._records.forget_sink()
            ahead = 1
        if ahead > 0:
            self._round, self._rounds = round, self._rounds + ahead

    def _follow(self, beacon: Beacon, arrival: Arrival) -> None:
        self._count(beacon.round)
        snr_db = rates.effective_db(arrival.payload[1])
        if arrival.sender:
            self._echo_at = self._rounds
        else:
            self._beacon_db, self._beacon_at = snr_db, self._rounds
        if self._own.attempts <= UNHEARD_AFTER:
            self.contact_at = self._now
        if beacon.is_calling and self._rules.relaying:
            self._needed_at = self._now
        own = [each for each in beacon.entries if each.sensor == self._number]
        if beacon.round not in self._answered and (own or not arrival.sender):
            self._answered.append(beacon.round)
            for entry in own:
                sender = self._records if entry.as_relay else self._own
                sender.hear(entry, self._rounds, self._now)
                if entry.grant:
                    self._take(sender, entry.grant, beacon, arrival, contends=False)
            if not arrival.sender:
                self._serve(beacon, arrival)
        if slots := beacon.contention and self._usable(beacon.contention, arrival):
            # It decides at the last moment, so that the newest packets make these slots.
            start = arrival.start + slots.offset * ROW_SAMPLES
            self._plan(start, partial(self._contend, beacon, slots, arrival, snr_db), None)

    def _usable(self, slots: Contention, arrival: Arrival) -> Contention | None:
        """The first of them may come too soon after an echo."""
        ready = rows_for(arrival.length, False) + self._rules.turnaround_rows
        spacing = self._rules.contention_rows
        missed = max(-((slots.offset - ready) // spacing), 0) * (arrival.sender > 0)
        usable = Contention(slots.offset + missed * spacing, slots.slots - missed)
        return usable if usable.slots > 0 else None

    def _take(
        self, sender: Sender, grant: Grant, beacon: Beacon, arrival: Arrival, contends: bool
    ) -> None:
        start = arrival.start + grant.offset * ROW_SAMPLES

        def make() -> Burst | None:
            neighbours = None
            if grant.poll:
                neighbours = tuple(Neighbour(*each) for each in self._neighbours.items())
                self._neighbours.clear()
            hears = self._rounds - self._beacon_at <= BEACON_MEMORY
            feedback = self._reception.feedback() if grant.wants_feedback else None
            news = News(self._beacon_db if hears else None, neighbours, feedback)
            return sender.burst(start, grant, contends, beacon.round, self._rounds, news)

        # A long burst takes time to make. But a relay's may have to wait for what it forwards.
        self._plan(start, make, sender, grant.rows > LONG_ROWS and sender is self._own)

    def _serve(self, beacon: Beacon, arrival: Arrival) -> None:
        """Takes up what the sink wants of it as a relay."""

        def after(offset: int, rows: int) -> int:
            return arrival.start + (offset + rows) * ROW_SAMPLES

        for entry in beacon.entries:
            if (grant := entry.grant) and grant.relay == self._number:
                self._listens_until[entry.sensor] = after(grant.offset, grant.rows)
            if entry.via == self._number:
                self._needed_at = self._now
        if any(parcel.relay == self._number for parcel in beacon.parcels):
            self._needed_at = self._now
        for echo in (each for each in beacon.echoes if each.sensor == self._number):
            start = after(echo.offset, 0)
            self._plan(
                start, partial(_echo_burst, arrival, beacon, echo, start), None, is_early=True
            )
            if slots := beacon.contention:
                self._listens_until[0] = after(
                    slots.offset, slots.slots * self._rules.contention_rows
                )
        for order in (each for each in beacon.orders if each.relay == self._number):
            if record := self._overheard.record_for(order):
                self._forward(order.source, record)

    def _contend(self, beacon: Beacon, slots: Contention, arrival: Arrival, snr_db: float) -> None:
        relay, own = arrival.sender, self._own
        # The sink may not hear a sensor that hears it.
        needs_relay = self._rounds - self._beacon_at > BEACON_MEMORY or (
            own.attempts >= DIRECT_ATTEMPTS
            and own.attempts % 2 == 1
            and self._rounds - self._echo_at < ECHO_MEMORY
        )
        for sender in [own] * (needs_relay == bool(relay)) + [self._records] * (not relay):
            is_planned = any(plan.sender is sender for plan in self._plans)
            if not is_planned and (slot := sender.pick(slots.slots, self._rounds)) is not None:
                offset = slots.offset + slot * self._rules.contention_rows
                grant = _contention_grant(offset, relay, snr_db, sender.window.is_urgent)
                self._take(sender, grant, beacon, arrival, contends=True)


def _echo_burst(arrival: Arrival, beacon: Beacon, echo: Echo, start: int) -> Burst | None:
    own = (each for each in parcels_in(arrival, beacon) if each[0].relay == echo.sensor)
    passed = [passed_on(arrival, *each) for each in own]
    message = beacon.echoed(echo, tuple(parcel for parcel, _ in passed))
    if bits_of(message) > 8 * control.MAX_BYTES:  # no sink of ours asks for that
        return None
    body = (symbols for _, symbols in passed)
    return control.burst_of(echo.sensor, message, start, echo.strength, False, *body)


def _contention_grant(offset: int, relay: int, snr_db: float, is_urgent: bool) -> Grant:
    """On the guess that the link is as good both ways, and a relay's onward link too."""
    strength = min(control.strength_for(snr_db - CONTENTION_MARGIN_DB), control.FAR_STRENGTH)
    safe_db = snr_db - CONTENTION_MARGIN_DB - URGENT_MARGIN_DB * (is_urgent and not strength)
    route = rates.through(relay, -math.inf, safe_db, safe_db) if relay else rates.direct(safe_db)
    share = route.share(URGENT_BIAS if is_urgent else 1)
    return Grant(
        offset, CONTENTION_ROWS, False, strength, route.modulation, share, relay, relay > 0
    )
