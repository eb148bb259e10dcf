# SPDX-License-Identifier: GPL-3.0-or-later
"""The sensors as the sink knows them, and the choice of their relays."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from . import control, rates
from .downlink import Downlink
from .goodput import Goodput
from .links import Link
from .rates import Route, Way
from .rules import Rules
from .streams import Stream

RELAY_HANDICAP = 1.15
"""A relayed burst has more overhead, and is later."""
WEAK_BEACON_DB = 0
FEARED_FADE_DB = 6


class Member:
    def __init__(self, rules: Rules, number: int, rng: np.random.Generator) -> None:
        self.number = number
        self.streams = [Stream(rules, number, as_relay) for as_relay in (False, True)]
        self.own, self.records = self.streams
        self.outward = Downlink(rules, rng)
        """The sink's stream to it."""
        self.uplink, self.downlink = Link(), Link()
        self.heard_by: dict[int, Link] = defaultdict(Link)
        """The links from it to other sensors."""
        self.unheard_by: Counter[int] = Counter()
        """For each other sensor, the polls in a row in which that had not heard it."""
        self.is_deaf = False
        """Whether it says that it hears no beacon."""
        self.heard_at = -math.inf
        """The time of its last burst that came directly."""
        self.contact = self.polled = self.asked = self.echoed = -math.inf
        """Rounds, like the next."""
        self.probed: dict[int, float] = defaultdict(lambda: -math.inf)
        """By the relay through which it was tried, or by 0."""
        self.contact_at = -math.inf
        self.air = 0.0
        """The rows that were spent on it, for fairness."""
        self.route: Route | None = None
        """The last that it was given."""
        self.record = bytearray()
        """The start of the one that is coming in."""
        self.bytes_delivered = 0
        self.goodputs = Goodput(rules.timing), Goodput(rules.timing)
        """From it, and to it."""
        self.delay = 0.0
        """In seconds, as it last reported."""
        self.counts: Counter[str] = Counter()

    @property
    def is_present(self) -> bool:
        """Whether it was ever heard."""
        return self.own.assembly is not None

    def hear_of(self, listener: int, snr_db: float) -> None:
        """That sensor has heard it."""
        self.heard_by[listener].hear(snr_db)
        self.unheard_by[listener] = 0

    def has_slot_at(self, start: int, slack: int) -> bool:
        return any(abs(each.start - start) <= slack for s in self.streams for each in s.awaited)

    @property
    def has_work(self) -> bool:
        return self.own.has_work or self.records.has_work or self.outward.has_work

    @property
    def owes_feedback(self) -> bool:
        """Whether some is needed that no slot so far will bring."""
        since = self.outward.last_parcel
        asked = any(each.brings_feedback and each.round >= since for each in self.own.awaited)
        return self.outward.awaits_feedback and not asked

    @property
    def is_urgent(self) -> bool:
        """Whether it has messages to send or to receive, now or at any time."""
        return self.own.is_urgent or self.outward.window.is_urgent

    @property
    def can_relay(self) -> bool:
        return self.is_present and self.uplink.is_up and not self.is_deaf

    @property
    def beacon_db(self) -> float:
        """What a beacon must be sized for to reach it."""
        link = self.downlink if self.downlink.is_known else self.uplink
        return min(link.safe_db, self.uplink.safe_db) if self.uplink.misses else link.safe_db

    @property
    def parcel_db(self) -> float:
        """What the sink's data is sized for."""
        return (self.downlink if self.downlink.is_known else self.uplink).hopeful_db


class Members:
    def __init__(self, rules: Rules, rng: np.random.Generator) -> None:
        self._relaying = rules.relaying
        self._all = [Member(rules, number + 1, rng) for number in range(rules.sensors)]

    def __iter__(self) -> Iterator[Member]:
        return iter(self._all)

    def __getitem__(self, number: int) -> Member:
        return self._all[number - 1]

    @property
    def are_urgent(self) -> bool:
        """Whether any is. All turns must then be short."""
        return any(each.is_urgent for each in self._all)

    def link(self, sensor: Member, relay: Member) -> Link:
        """Until it is measured, the other direction stands for it."""
        link = sensor.heard_by[relay.number]
        return link if link.is_known or link.misses else relay.heard_by[sensor.number]

    def relays(self) -> list[Member]:
        return [each for each in self._all if each.can_relay] if self._relaying else []

    def _helpers(self, sensor: Member) -> Iterator[tuple[Member, Link]]:
        for relay in self.relays():
            if relay is not sensor and (link := self.link(sensor, relay)).is_up:
                yield relay, link

    def is_reachable(self, sensor: Member) -> bool:
        return sensor.uplink.is_up or any(self._helpers(sensor))

    def route(self, sensor: Member) -> Route | None:
        """The cheapest, counting the bursts that get lost."""
        best, least, uplink = None, math.inf, sensor.uplink
        if uplink.is_up:
            best = rates.direct(uplink.hopeful_db)
            least = best.cost / uplink.reach
        for relay, link in self._helpers(sensor):
            risk = RELAY_HANDICAP / (link.reach * relay.uplink.reach)
            hops = link.hopeful_db, relay.uplink.hopeful_db
            # Each bit of a frame takes at least one decision.
            if risk * (rates.direct(hops[1]).cost + 1 / max(rates.BITS)) < least:
                route = rates.through(relay.number, uplink.hopeful_db, *hops)
                if risk * route.cost < least:
                    best, least = route, risk * route.cost
        return best

    def way_to(self, sensor: Member) -> Way | None:
        """The cheapest from the sink, likewise."""
        best, least = None, math.inf
        if sensor.uplink.is_up and not sensor.is_deaf:
            best = rates.way_down(sensor.parcel_db)
            least = best.route().cost / sensor.uplink.reach
        for relay, link in self._helpers(sensor):
            risk = RELAY_HANDICAP / (link.reach * relay.uplink.reach)
            if risk * 2 / max(rates.BITS) < least:
                way = rates.way_through(relay.number, relay.parcel_db, link.hopeful_db)
                if risk * way.route().cost < least:
                    best, least = way, risk * way.route().cost
        return best

    def via(self, sensor: Member, route: Route | None) -> int:
        """The relay that must echo the beacon for it, or 0."""
        if route and route.relay:
            return route.relay * (sensor.is_deaf or sensor.beacon_db < WEAK_BEACON_DB)
        if not sensor.is_deaf:
            return 0
        helpers = self._helpers(sensor)
        nearest = max(
            helpers, key=lambda each: min(each[1].snr_db, each[0].beacon_db), default=None
        )
        return nearest[0].number if nearest else 0

    def echo_strength(self, sensor: Member, via: int) -> int:
        link = self.link(sensor, self[via]) if via else None
        return control.strength_for(link.safe_db) if link and link.is_up else control.FAR_STRENGTH

    def decision_cost(self, sensor: Member, relay: Member, modulation: int) -> tuple[float, float]:
        """The information in a `relay`'s decision, and the symbols that it takes to forward."""
        link = self.link(sensor, relay)
        if not (relay.can_relay and link.is_up):
            return 0, math.inf
        return rates.quality(modulation, link.snr_db).hard, rates.direct(relay.uplink.snr_db).cost

    def stand_by(self, sensor: Member, route: Route) -> int:
        """The relay whose decisions would be worth ordering if the direct link faded, or 0."""
        faded_db = min(sensor.uplink.safe_db, sensor.uplink.snr_db - FEARED_FADE_DB)
        faded, best = rates.direct(faded_db), 0
        least = 1 / (faded.per_bit * rates.BITS[faded.modulation])
        news = 1 - rates.quality(route.modulation, faded_db).soft
        for relay, _ in self._helpers(sensor):
            information, symbols = self.decision_cost(sensor, relay, route.modulation)
            if symbols < least * information * news:
                best, least = relay.number, symbols / (information * news)
        return best
