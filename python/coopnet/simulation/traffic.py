# SPDX-License-Identifier: GPL-3.0-or-later
"""Carries packets through a simulated adaptive network, and measures what that takes."""

from collections import Counter, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ..network.description import Flow
from ..network.feeders import Feeder
from ..packets.messages import Delivered, Outcome
from .stepping import TIMING, SteppedNetwork

SECONDS_TO_JOIN = 6
PATIENCE_SECONDS = 30
"""Of air time. A flow of which nothing comes for so long is out of touch, and loses the rest."""
EVENTS_PER_POLL = 200


@dataclass(frozen=True)
class Traffic:
    """What was delivered, and what it took. Times are in seconds of air time.

    Attributes:
        packets: Those delivered.
        bits: Their information.
        channel_uses: Of all bursts, with their heads and all control.
        energy: Of those, in symbols of unit power.
        seconds: All the time that passed, idle or not.
        total_delay: The sum, over the packets, of the time from a sender's queue to delivery.
        longest_delay: Of any.
        relayed: For each sender, the packets that each relay helped with.
    """

    packets: int = 0
    bits: int = 0
    channel_uses: float = 0
    energy: float = 0
    seconds: float = 0
    total_delay: float = 0
    longest_delay: float = 0
    relayed: dict[str, dict[str, int]] = field(default_factory=dict)

    def __add__(self, other: "Traffic") -> "Traffic":
        sums = {n: each + vars(other)[n] for n, each in vars(self).items() if n != "relayed"}
        relayed = {
            sender: dict(Counter(self.relayed.get(sender)) + Counter(other.relayed.get(sender)))
            for sender in sorted({*self.relayed, *other.relayed})
        }
        longest = max(self.longest_delay, other.longest_delay)
        return replace(Traffic(**sums), longest_delay=longest, relayed=relayed)

    @property
    def throughput(self) -> float:
        """Delivered bits per channel use."""
        return self.bits / self.channel_uses if self.bits else 0

    @property
    def goodput(self) -> float:
        """Delivered bits per second, which pays for pilots, prefixes, guards and idle air too."""
        return self.bits / self.seconds if self.bits else 0

    @property
    def energy_per_bit(self) -> float | None:
        """Of all nodes, for each delivered bit, in symbols of unit power."""
        return self.energy / self.bits if self.bits else None

    @property
    def delay(self) -> float | None:
        """The mean."""
        return self.total_delay / self.packets if self.packets else None

    def report(self) -> dict[str, Any]:
        """As plain data."""
        names = ("throughput", "goodput", "energy_per_bit", "delay", "longest_delay", "relayed")
        return {name: getattr(self, name) for name in names}


class _Carried:
    """One flow's packets on their way."""

    def __init__(self, flow: Flow, feeder: Feeder, now: int) -> None:
        self.flow, self.feeder, self.heard_at = flow, feeder, now
        self.sent_at: deque[int] = deque()

    def is_over(self, now: int) -> bool:
        is_stuck = now - self.heard_at > PATIENCE_SECONDS * TIMING.sample_rate
        return is_stuck or (self.feeder.ended and not self.sent_at)


class Carrier:
    """Lets the nodes of a `network` join, and then sends what each flow's feeder gives.

    Args:
        network: Before its first step.
        feeders: By the names of those flows that are to send.
        take: Gets what becomes of each packet, and says how many bits it has delivered.
    """

    def __init__(
        self,
        network: SteppedNetwork,
        feeders: Mapping[str, Feeder],
        take: Callable[[Flow, Outcome], int],
    ) -> None:
        self._network, self._take = network, take
        nodes = network.nodes.values()
        while network.seconds < SECONDS_TO_JOIN and not all(node.joined for node in nodes):
            network.advance()
        self._going = {
            (flow.sender.node, flow.receiver.node): _Carried(flow, feeders[flow.name], network.now)
            for flow in network.flows
            if flow.name in feeders
        }
        self._receivers = {receiver for _, receiver in self._going}
        for sender, _ in self._going:
            network.before_step[sender] = partial(self._feed, sender)
        self._began = self._last = self._spent()
        self._packets = self._bits = self._total_delay = self._longest_delay = 0
        self._relayed: dict[str, Counter[str]] = {}

    def _spent(self) -> tuple[float, float, float]:
        network = self._network
        return network.channel_uses, sum(network.energy.values()), network.seconds

    def _feed(self, sender: str, now: int) -> None:
        for receiver, outbox in self._network.nodes[sender].outboxes.items():
            if carried := self._going.get((sender, receiver)):
                before = carried.feeder.packets
                if outbox.room and not carried.sent_at:  # it waits for its input, not the air
                    carried.heard_at = now
                carried.feeder.fill(outbox, now)
                carried.sent_at.extend([now] * (carried.feeder.packets - before))

    def advance(self) -> bool:
        """By some events, and says whether any flow goes on."""
        network = self._network
        for _ in range(EVENTS_PER_POLL):
            network.advance()
            for name in self._receivers:
                if (node := network.nodes.get(name)) and node.outcomes:
                    for outcome in node.outcomes:
                        self._note(self._going.get((outcome.sender, name)), outcome)
                    node.outcomes.clear()
                    self._last = self._spent()
        self._going = {key: c for key, c in self._going.items() if not c.is_over(network.now)}
        return bool(self._going)

    def _note(self, carried: _Carried | None, outcome: Outcome) -> None:
        if carried is None:
            return
        now = carried.heard_at = self._network.now
        if (1 if isinstance(outcome, Delivered) else outcome.packets) > len(carried.sent_at):
            raise ValueError(
                f"the flow {carried.flow.name} gave out more packets than it was given"
            )
        self._bits += self._take(carried.flow, outcome)
        if not isinstance(outcome, Delivered):
            for _ in range(outcome.packets):
                carried.sent_at.popleft()
            return
        delay = now - carried.sent_at.popleft()
        self._packets, self._total_delay = self._packets + 1, self._total_delay + delay
        self._longest_delay = max(self._longest_delay, delay)
        if outcome.relay:
            self._relayed.setdefault(outcome.sender, Counter())[outcome.relay] += 1

    def run(self, poll: Callable[[], None] = lambda: None) -> Traffic:
        """To the end of all flows. It calls `poll` now and then."""
        while self.advance():
            poll()
        return self.traffic()

    def traffic(self) -> Traffic:
        """So far. The wait for a flow that is out of touch is not charged to the others."""
        last = self._last if self._packets else self._spent()
        uses, energy, seconds = (now - then for now, then in zip(last, self._began, strict=True))
        delays = self._total_delay / TIMING.sample_rate, self._longest_delay / TIMING.sample_rate
        relayed = {sender: dict(each) for sender, each in self._relayed.items()}
        return Traffic(self._packets, self._bits, uses, energy, seconds, *delays, relayed)
