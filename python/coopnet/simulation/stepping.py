# SPDX-License-Identifier: GPL-3.0-or-later
"""Steps all the nodes of an adaptive network, from one event to the next."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..network.adaptive import AdaptiveNetwork, AdaptiveNode, Arrival, Timing
from .burst_links import BurstLinks, OnAir
from .conditions import Conditions

TIMING = Timing()
LONGEST_SLEEP = 100_000
"""Samples. A node that hears nothing must still be fed."""
ASSUMPTIONS = (
    "listeners know their channels exactly, but pay for training and headers, and may miss them",
    "the pilots, prefixes and guards of bursts, and idle air, cost nothing",
    f"radios have {TIMING.sample_rate / 1e6:g} MS/s and a turnaround of "
    f"{TIMING.turnaround / TIMING.sample_rate * 1e3:g} ms",
)


def assumptions_in(network: AdaptiveNetwork, conditions: Conditions) -> tuple[str, ...]:
    """What a simulation gives its nodes for free."""
    made = list(ASSUMPTIONS)
    if conditions.pilots:
        made[0] = "listeners pay for training and headers, and may miss them"
    if conditions.channel != "awgn" and not conditions.doppler:
        rounds = f"{network.coherence} rounds" if network.coherence > 1 else "a round"
        made.append(f"a fade is the same both ways, and lasts {rounds}")
    return (*made, *network.assumptions)


class SteppedNetwork:
    """A `network`'s nodes under some `conditions`. They share one clock, `now`, in samples.

    Attributes:
        nodes: By name. One that is switched off is missing.
        flows: The network's.
        before_step: For some nodes, what to call with the time before each step, to feed them.
        rounds: The beacons so far.
        channel_uses: Those of all bursts so far, with each cell of their heads. Those that
            collide count once.
        energy: Of each node so far, in symbols of unit power.
    """

    def __init__(self, network: AdaptiveNetwork, conditions: Conditions) -> None:
        self._network, self._conditions, self.flows = network, conditions, network.flows
        self._names, self._links = list(network.nodes), BurstLinks(network, conditions)
        self.nodes: dict[str, AdaptiveNode] = {}
        self.before_step: dict[str, Callable[[int], None]] = {}
        self.now = self.rounds = self.channel_uses = 0
        self.energy = dict.fromkeys(self._names, 0.0)
        self._order, self._starts = itertools.count(), itertools.count()
        self._on_air: list[tuple[int, int, OnAir]] = []
        self._ended: list[OnAir] = []
        self._due: dict[str, float] = {}
        for name in self._names:
            self.restart(name)

    @property
    def seconds(self) -> float:
        """Of air time so far."""
        return self.now / TIMING.sample_rate

    @property
    def next_seconds(self) -> float:
        """The time of the next event."""
        ends = [self._on_air[0][0]] if self._on_air else []
        return min([*ends, *self._due.values()]) / TIMING.sample_rate

    def restart(self, name: str) -> None:
        """Replaces the node of this `name` by a new one, which knows nothing."""
        rng = np.random.default_rng([self._conditions.seed_for(name), next(self._starts)])
        self.nodes[name] = self._network.make(name, TIMING, rng)
        self._due[name] = self.now

    def stop(self, name: str) -> None:
        """Switches the node of this `name` off."""
        del self.nodes[name], self._due[name]

    def set_snr_db(self, one: str, other: str, snr_db: float) -> None:
        """Changes the mean Es/N0 of the link between the nodes `one` and `other`."""
        self._links.set_snr_db(self._names.index(one), self._names.index(other), snr_db)

    def set_links(self, conditions: Conditions) -> None:
        """Changes the mean Es/N0 of every link to that under these `conditions`."""
        for name, sender, listener in self._network.round.links:
            self.set_snr_db(sender, listener, conditions.link_snr_db(name, sender, listener))

    def advance(self) -> None:
        """To the next event: the end of a burst, or a node's being due."""
        name = min(self._due, key=self._due.__getitem__)
        if self._on_air and self._on_air[0][0] <= self._due[name]:
            self._land(heapq.heappop(self._on_air)[2])
        else:
            self.now = max(self.now, math.ceil(self._due[name]))
            self._step(name, ())

    def _step(self, name: str, heard: Sequence[Arrival]) -> None:
        node = self.nodes[name]
        if feed := self.before_step.get(name):
            feed(self.now)
        for burst in self._network.step(name, node, heard, self.now, self.now + TIMING.turnaround):
            sent = OnAir(self._names.index(name), burst, burst.end)
            heapq.heappush(self._on_air, (sent.end, next(self._order), sent))
        self._due[name] = min(node.due, self.now + LONGEST_SLEEP)

    def _land(self, sent: OnAir) -> None:
        self.now, burst = sent.end, sent.burst
        self.rounds += burst.is_beacon
        coming = [each for _, _, each in self._on_air]
        earlier = [each for each in self._ended if each.end > burst.start]
        others = earlier + [each for each in coming if each.burst.start < sent.end]
        horizon = min((each.burst.start for each in coming), default=math.inf)
        self._ended = [each for each in (*self._ended, sent) if each.end > horizon]

        shared = max((each.end for each in earlier), default=burst.start) - burst.start
        self.channel_uses += round(
            burst.channel_uses * max(1 - shared / (sent.end - burst.start), 0)
        )
        self.energy[self._names[sent.sender]] += burst.energy
        for number, name in enumerate(self._names):
            listens = number != sent.sender and name in self.nodes
            if listens and (arrival := self._links.arrival(sent, others, number, self.rounds)):
                self._step(name, [arrival])
