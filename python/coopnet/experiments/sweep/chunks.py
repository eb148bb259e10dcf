# SPDX-License-Identifier: GPL-3.0-or-later
"""The unit of a sweep's work: some rounds of frames through a scheme's own flowgraph."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import analog, blocks

from ..._native import __version__, error_meter, packetiser
from ...base.streams import BIT
from ...network.network import Flow
from ...schemes import Scheme
from ...simulation.conditions import Conditions
from ...simulation.simulation import Simulation, run_to_end
from .statistics import Counts, Tally

FIRST_CHUNK_SYMBOLS = 2**20
MOST_FIRST_ROUNDS = 512
DOUBLINGS = 5


def chunk_rounds(symbols_per_round: int, index: int) -> int:
    """The length of a point's chunk number `index`.

    Early chunks are short, so that a point with many errors ends soon, and later ones long enough
    to hide the cost of starting a flowgraph. Saved sweeps rely on these lengths.
    """
    first = min(max(FIRST_CHUNK_SYMBOLS // symbols_per_round, 1), MOST_FIRST_ROUNDS)
    return first << min(index, DOUBLINGS)


@dataclass(frozen=True)
class Chunk:
    """All that decides a chunk's counts, wherever and however often it runs."""

    scheme: Scheme
    conditions: Conditions
    rounds: int
    version: str = __version__


def _random_packets(graph: Simulation, flow: Flow, frames: int, seed: int) -> Any:
    """Packets with random payloads, or bare random bits where a packet would not fit."""
    seed = seed % (2**31 - 1) + 1  # the stock source takes 0 to mean the time of day
    head = blocks.head(BIT, frames * flow.k)
    if flow.k < packetiser.min_k:
        graph.connect(analog.random_uniform_source_b(0, 2, seed), head)
    else:
        graph.connect(analog.random_uniform_source_b(0, 256, seed), packetiser(flow.k), head)
    return head


def run_chunk(chunk: Chunk, poll: Callable[[], None] = lambda: None) -> Tally:
    if chunk.version != __version__:
        raise ValueError(f"a worker has coopnet {__version__}, but this is {chunk.version}")
    graph = Simulation(chunk.scheme, chunk.conditions)
    network = graph.network
    frame_bers = []
    for flow in network.flows:
        packets = _random_packets(graph, flow, chunk.rounds, chunk.conditions.seed_for(flow.name))
        meter = error_meter(flow.k, window=1)
        frame_bers.append(blocks.vector_sink_f())
        graph.connect(packets, network.endpoint(flow.sender))
        graph.connect(packets, (meter, 0))
        graph.connect(network.endpoint(flow.receiver), (meter, 1))
        graph.connect((meter, 0), blocks.null_sink(np.float32().itemsize))
        graph.connect((meter, 1), frame_bers[-1])
    run_to_end(graph, poll)

    wrong, flows = [], {}
    for flow, sink in zip(network.flows, frame_bers, strict=True):
        wrong.append(np.rint(np.array(sink.data()) * flow.k))
        if len(wrong[-1]) != chunk.rounds:
            raise RuntimeError(f"the flowgraph stopped by itself after {len(wrong[-1])} frames")
        flows[flow.name] = Counts.of(wrong[-1:], flow.k, network.coherence)
    bits = sum(flow.k for flow in network.flows)
    return Tally(Counts.of(wrong, bits, network.coherence), flows)
