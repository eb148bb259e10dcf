# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's chunk for an adaptive network. A round of it is one full packet of each flow."""

from collections import deque
from collections.abc import Callable

import numpy as np

from ...network.adaptive import AdaptiveNetwork
from ...network.description import Flow
from ...network.feeders import Feeder
from ...network.network import Network
from ...packets.messages import Delivered, Outcome
from ...simulation.conditions import Conditions
from ...simulation.stepping import SteppedNetwork
from ...simulation.traffic import Carrier
from .statistics import Counts, Tally

FIRST_CHUNK_BITS = 2**23
"""Enough for the draining at its end to cost little."""
FEWEST_ROUNDS = 64


def first_adaptive_rounds(network: Network) -> int:
    return max(FIRST_CHUNK_BITS // network.information_bits, FEWEST_ROUNDS)


class _Checked(Feeder):
    """Sends so many `packets` of random bytes, and compares them with what arrives."""

    def __init__(self, k: int, payload_bytes: int, packets: int, seed: int) -> None:
        super().__init__(self._draw, payload_bytes, most_packets=packets)
        self._k, self._rng, self._sent = k, np.random.default_rng(seed), deque[bytes]()
        self.wrong_bits = np.full(packets, k // 2)
        """Of each. A lost packet is as bad as a guess."""
        self._next = 0

    def _draw(self, count: int) -> bytes:
        self._sent.append(self._rng.bytes(count))
        return self._sent[-1]

    def take(self, outcome: Outcome) -> int:
        count = 1 if isinstance(outcome, Delivered) else outcome.packets
        sent = [self._sent.popleft() for _ in range(count)]
        self._next += count
        if not isinstance(outcome, Delivered) or outcome.packet.data != sent[0]:
            return 0
        self.wrong_bits[self._next - 1] = 0
        return self._k


def run_adaptive(
    network: AdaptiveNetwork, conditions: Conditions, rounds: int, poll: Callable[[], None]
) -> Tally:
    feeders = {
        flow.name: _Checked(flow.k, network.payload_bytes, rounds, conditions.seed_for(flow.name))
        for flow in network.flows
    }

    def take(flow: Flow, outcome: Outcome) -> int:
        return feeders[flow.name].take(outcome)

    traffic = Carrier(SteppedNetwork(network, conditions), feeders, take).run(poll)
    wrong = [feeders[flow.name].wrong_bits for flow in network.flows]
    # Losses come in runs, of as many packets as share a slot or a fade.
    clusters = np.arange(rounds) // (FEWEST_ROUNDS if np.any(wrong) else 1)
    flows = {
        f.name: Counts.of([w], f.k, clusters) for f, w in zip(network.flows, wrong, strict=True)
    }
    return Tally(
        Counts.of(wrong, sum(flow.k for flow in network.flows), clusters),
        flows,
        rounds - traffic.energy / network.energy,
        rounds - traffic.channel_uses / network.channel_uses,
        traffic,
    )
