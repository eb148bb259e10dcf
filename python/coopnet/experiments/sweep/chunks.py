# SPDX-License-Identifier: GPL-3.0-or-later
"""The unit of a sweep's work: some rounds of frames through a scheme's own flowgraph."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

import numpy as np
from gnuradio import blocks
from numpy.typing import NDArray

from ..._native import __version__, error_meter, random_packets, value_log
from ...network.adaptive import AdaptiveNetwork
from ...network.network import Network
from ...network.scheme import Scheme, described
from ...network.wiring import Wiring
from ...simulation.conditions import Conditions
from ...simulation.simulation import Simulation
from .adaptive_chunks import run_adaptive
from .statistics import Counts, Tally

FIRST_CHUNK_SYMBOLS = 2**20
MOST_FIRST_ROUNDS = 512
DOUBLINGS = 5
COUNTED_PER_WARM_UP = 16
CYCLES_PER_CLUSTER = 8
"""Of the Doppler shift. Powers that far apart have a correlation of at most 0.013."""


@dataclass(frozen=True)
class Chunking:
    """How a network's rounds are cut into chunks. Saved sweeps rely on it."""

    first_rounds: int
    conversations: int = 1
    warm_up: int = 0
    """Rounds that go uncounted at the start of a chunk, before any feedback has come."""

    @staticmethod
    def of(wiring: Wiring, conversations: int) -> "Chunking":
        network, delay = wiring.network, wiring.dependencies.longest_delay
        first = min(max(FIRST_CHUNK_SYMBOLS // network.samples, 1), MOST_FIRST_ROUNDS)
        if not delay:
            return Chunking(first, conversations)
        # Whole fades, so that the rounds with stale feedback have their true share.
        fade = conversations * network.coherence
        warm_up = -(-delay // network.coherence) * fade
        first = max(
            -(-first // fade) * fade, COUNTED_PER_WARM_UP * delay * conversations // fade * fade
        )
        return Chunking(first, conversations, warm_up)

    def rounds(self, index: int) -> int:
        """The length of a point's chunk number `index`.

        Early chunks are short, so that a point with many errors ends soon, and later ones long
        enough to hide the cost of starting a flowgraph.
        """
        return self.first_rounds << min(index, DOUBLINGS)


@dataclass(frozen=True)
class Chunk:
    """All that decides a chunk's counts, wherever and however often it runs."""

    scheme: Scheme
    conditions: Conditions
    rounds: int
    chunking: Chunking = Chunking(1)
    version: str = __version__


def _clusters(chunk: Chunk, network: Network, has_loop: bool) -> NDArray[np.int64]:
    """A number for each round, which is the same for those whose errors may come together."""
    conditions, conversations = chunk.conditions, chunk.chunking.conversations
    turn, conversation = np.divmod(np.arange(chunk.rounds), conversations)
    if has_loop:  # any of a conversation's rounds may depend on those before
        return np.asarray(conversation)
    span = max(network.coherence, conditions.model.correlated_frames)
    if conditions.doppler:
        cycles_per_round = conditions.doppler * network.channel_uses
        span = math.ceil(min(CYCLES_PER_CLUSTER / cycles_per_round, chunk.rounds))
    return np.asarray(turn // span * conversations + conversation)


def run_chunk(chunk: Chunk, poll: Callable[[], None] = lambda: None) -> Tally:
    if chunk.version != __version__:
        raise ValueError(f"a worker has coopnet {__version__}, but this is {chunk.version}")
    if chunk.scheme._is_adaptive:
        adaptive = cast(AdaptiveNetwork, described(chunk.scheme))
        return run_adaptive(adaptive, chunk.conditions, chunk.rounds, poll)
    warm_up, conversations = chunk.chunking.warm_up, chunk.chunking.conversations
    rounds = warm_up + chunk.rounds
    graph = Simulation(chunk.scheme, chunk.conditions, rounds, conversations)
    network = graph.network
    frame_bers = []
    for flow in network.flows:
        seed = chunk.conditions.seed_for(flow.name) % (2**31 - 1) + 1  # 0 means the time of day
        packets = random_packets(flow.k, rounds, seed)
        meter = error_meter(flow.k, window=1)
        frame_bers.append(value_log())
        graph.send(flow, packets)
        graph.connect(packets, (meter, 0))
        graph.connect(graph.received(flow), (meter, 1))
        graph.connect((meter, 0), blocks.null_sink(np.float32().itemsize))
        graph.connect((meter, 1), frame_bers[-1])
    graph.run_to_end(poll)

    clusters = _clusters(chunk, network, graph.has_loop)
    wrong, flows = [], {}
    for flow, sink in zip(network.flows, frame_bers, strict=True):
        if len(bers := sink.values()) != rounds:
            raise RuntimeError(f"the flowgraph stopped by itself after {len(bers)} frames")
        wrong.append(np.rint(bers[warm_up:].astype(float) * flow.k))
        flows[flow.name] = Counts.of(wrong[-1:], flow.k, clusters)
    bits = sum(flow.k for flow in network.flows)
    return Tally(Counts.of(wrong, bits, clusters), flows, *graph.usage.unspent(warm_up))
