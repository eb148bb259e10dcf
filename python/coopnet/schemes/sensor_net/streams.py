# SPDX-License-Identifier: GPL-3.0-or-later
"""The sink's view of one stream: what it has, what is on its way, and what is still to ask for."""

import math
from collections import deque
from dataclasses import dataclass, field

from ...packets.messages import Outcome
from .assembly import Assembly
from .bias import Bias
from .messages import BACKLOG_UNIT, Acknowledgement, Report, nearest
from .rates import Route
from .rules import Rules, stream_number

EPOCHS_REMEMBERED = 16
MILESTONE = 4096


@dataclass(eq=False)
class Awaited:
    """A grant or an order whose answer has not come."""

    round: int
    relay: int
    """Through which it comes, or 0."""
    is_order: bool = False
    brings_feedback: bool = False
    numbers: set[int] = field(default_factory=set)
    """The frames that it repeats."""
    new_bits: float = 0
    start: float = math.inf
    end: float = math.inf
    """Of its slot."""


class Stream:
    """Of this `sensor`'s own packets, or of its records `as_relay`."""

    def __init__(self, rules: Rules, sensor: int, as_relay: bool) -> None:
        self._rules, self.sensor, self.as_relay = rules, sensor, as_relay
        self.assembly: Assembly | None = None
        self._earlier: dict[int, int] = {}
        """How far each of its former epochs had come."""
        self._milestones: deque[tuple[int, float]] = deque(maxlen=3)
        """Packets that it has got to, each with the round of its newest report then."""
        self.awaited: list[Awaited] = []
        self.expected: list[tuple[int, float]] = []
        """Of a relay: when it will have a record, and the bits of that."""
        self.reported = -math.inf
        """The round of its newest report."""
        self.backlog = 0.0
        self.is_open = self.is_urgent = self.owes_answer = False
        self.biases = Bias(), Bias()
        """Without a relay, and with one."""

    def enter(self, report: Report, round: int) -> list[Outcome] | None:
        """Follows the epoch of a `report`, and gives what that ends. None if it is out of date."""
        old, outcomes = self.assembly, []
        if old and old.epoch == report.epoch:
            return [] if self._is_recent(round, old.next) else None
        if round <= self.reported:
            return None
        if old:
            outcomes = old.release(old.sent)
            self._earlier[old.epoch] = old.next
            if len(self._earlier) > EPOCHS_REMEMBERED:
                del self._earlier[next(iter(self._earlier))]
        first = self._earlier.pop(report.epoch, report.acknowledged)
        stream = stream_number(self.sensor, self.as_relay)
        self.assembly = Assembly(self._rules, self.sensor, stream, report.epoch, first)
        self._milestones.clear()
        for each in self.awaited:
            each.numbers.clear()
        return outcomes

    def _is_recent(self, round: int, next: int) -> bool:
        """A record can wait so long in a relay that its numbers have wrapped."""
        passed = self._milestones
        if not passed or next - passed[-1][0] >= MILESTONE:
            passed.append((next, self.reported))
        old = (reported for number, reported in passed if next - number >= 2 * MILESTONE)
        return round >= max(old, default=-math.inf)

    def note(self, report: Report, round: int, start: float) -> int:
        """Takes in the state of its queue at the time `start`. Gives its oldest packet's number."""
        assert self.assembly
        self.owes_answer = True
        if round >= self.reported:
            self.reported, self.is_open = round, bool(report.is_open)
            self.is_urgent = self.is_urgent if self.as_relay else bool(report.is_urgent)
            self.backlog = math.inf if report.is_full else report.backlog * BACKLOG_UNIT
            self.expected = [each for each in self.expected if each[0] > start]
        acknowledged = nearest(report.acknowledged, self.assembly.next)
        self.assembly.begin_at(acknowledged)
        return acknowledged + report.expired

    def settle(self, round: int, relay: int) -> None:
        """This `round`'s slot is answered. A `relay` keeps the order, so no earlier one will be."""
        self.awaited = [
            each
            for each in self.awaited
            if each.is_order or each.relay != relay or each.round > round
        ]

    def answer(self) -> Acknowledgement | None:
        return Acknowledgement(self.assembly.epoch, self.assembly.next) if self.assembly else None

    def due(self) -> list[int]:
        """The frames to ask for."""
        if not self.assembly or self.assembly.next == self.assembly.sent:
            return []
        asked = set[int]().union(*(each.numbers for each in self.awaited))
        return [number for number in self.assembly.missing() if number not in asked]

    def wanted(self, until: float = math.inf) -> float:
        """The bits of new frames that it will have by then, and that have no slot yet."""
        coming = sum(bits for ready, bits in self.expected if ready <= until)
        granted = sum(each.new_bits for each in self.awaited if each.round > self.reported)
        return self.backlog + coming - granted

    @property
    def has_work(self) -> bool:
        unfinished = self.assembly and self.assembly.next < self.assembly.sent
        return bool(self.backlog or self.expected or unfinished)

    def bias(self, relay: int) -> float:
        """By how much its frames need more than the tables say, with this `relay` or with none."""
        return self.biases[relay > 0].margin(self.is_urgent)

    def expected_of(self, route: Route) -> Route:
        """With the information that has lately come that way."""
        return route._replace(per_bit=route.per_bit * self.biases[route.relay > 0].yields)
