# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates against SNR."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from gnuradio import analog, blocks

from .. import values
from .._native import error_meter, packetiser
from ..schemes import Scheme
from ..schemes.network import Flow
from ..streams import BIT
from .conditions import Conditions
from .simulation import Simulation, run_to_end
from .statistics import binomial_interval


@dataclass(frozen=True)
class Point:
    snr_db: float
    ebn0_db: float
    frames: int
    frame_errors: int
    bits: int
    bit_errors: int

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    @property
    def ber(self) -> float:
        return self.bit_errors / max(self.bits, 1)

    @property
    def fer_interval(self) -> tuple[float, float]:
        return binomial_interval(self.frame_errors, self.frames)


def _random_packets(graph: Simulation, flow: Flow, frames: int, seed: int) -> Any:
    """Packets with random payloads, or bare random bits where a packet would not fit."""
    seed = seed % (2**31 - 1) + 1  # the stock source takes 0 to mean the time of day
    head = blocks.head(BIT, frames * flow.k)
    if flow.k < packetiser.min_k:
        graph.connect(analog.random_uniform_source_b(0, 2, seed), head)
    else:
        graph.connect(analog.random_uniform_source_b(0, 256, seed), packetiser(flow.k), head)
    return head


def _measure(
    scheme: Scheme,
    conditions: Conditions,
    frame_errors: int,
    max_frames: int,
    progress: Callable[[Point], None],
) -> Point:
    graph = Simulation(scheme, conditions)
    network = graph.network
    meters = []
    for flow in network.flows:
        packets = _random_packets(graph, flow, max_frames, conditions.seed_for(flow.name))
        meters.append(error_meter(flow.k, max_frame_errors=frame_errors))
        graph.connect(packets, network.endpoint(flow.sender))
        graph.connect(packets, (meters[-1], 0))
        graph.connect(network.endpoint(flow.receiver), (meters[-1], 1))

    def so_far() -> Point:
        counts = [meter.counts() for meter in meters]
        return Point(
            snr_db=conditions.snr_db,
            ebn0_db=conditions.snr_db + 10 * math.log10(network.symbols_per_bit),
            frames=sum(count.frames for count in counts),
            frame_errors=sum(count.frame_errors for count in counts),
            bits=sum(count.bits for count in counts),
            bit_errors=sum(count.bit_errors for count in counts),
        )

    run_to_end(graph, lambda: progress(so_far()))
    point = so_far()
    if point.frames < max_frames and point.frame_errors < frame_errors:
        raise RuntimeError(f"the flowgraph stopped by itself after {point.frames} frames")
    return point


def sweep(
    scheme: Scheme,
    snr_db: Iterable[float],
    conditions: Conditions | None = None,
    frame_errors: int = 100,
    max_frames: int = 1_000_000,
    progress: Callable[[Point], None] = lambda point: None,
) -> list[Point]:
    """Measures a point at each SNR, until it has `frame_errors` errors or `max_frames` frames."""
    conditions = conditions or Conditions()
    frame_errors = values.whole_number("frame_errors", frame_errors, lowest=1)
    max_frames = values.whole_number("max_frames", max_frames, lowest=1)
    points = [replace(conditions, snr_db=snr) for snr in snr_db]
    # Each SNR has noise of its own, whichever others are measured with it.
    points = [replace(point, seed=point.seed_for(f"snr {point.snr_db:.6f}")) for point in points]
    return [_measure(scheme, point, frame_errors, max_frames, progress) for point in points]
