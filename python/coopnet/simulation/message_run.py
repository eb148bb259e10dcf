# SPDX-License-Identifier: GPL-3.0-or-later
"""Carries messages through a simulated adaptive network."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..network.adaptive import AdaptiveNetwork
from ..network.feeders import MessageFeeder
from ..packets.message_packing import Unpacker
from ..packets.message_queue import MessageQueue
from .conditions import Conditions
from .stepping import TIMING, SteppedNetwork


class MessageRun:
    """From the `queues` to the `unpackers`, each by the name of one of a `network`'s flows."""

    def __init__(
        self,
        network: AdaptiveNetwork,
        conditions: Conditions,
        queues: Mapping[str, MessageQueue],
        unpackers: Mapping[str, Unpacker],
    ) -> None:
        self.network, self._first = SteppedNetwork(network, conditions), network.beacon or ""
        feeders: dict[str, dict[str, MessageFeeder]] = {}
        self._unpackers = {}
        for flow in (each for each in network.message_flows if each.name in queues):
            feeder = MessageFeeder(queues[flow.name], network.payload_bytes, TIMING.sample_rate)
            feeders.setdefault(flow.sender.node, {})[flow.receiver.node] = feeder
            self._unpackers[flow.sender.node, flow.receiver.node] = unpackers[flow.name]
        for name, own in feeders.items():
            self.network.before_step[name] = partial(self._feed, name, own)

    def _feed(self, name: str, feeders: Mapping[str, MessageFeeder], now: int) -> None:
        for receiver, feeder in feeders.items():
            feeder.fill(self.network.nodes[name].outboxes[receiver], now)

    def run_until(self, seconds: float) -> None:
        """Takes every event before that time."""
        while self.network.next_seconds < seconds:
            self.network.advance()
            for name, node in self.network.nodes.items():
                for outcome in node.outcomes:
                    self._unpackers[outcome.sender, name].take_outcome(outcome)
                node.outcomes.clear()

    def status(self) -> dict[str, Any]:
        """What the first node knows."""
        return self.network.nodes[self._first].status()
