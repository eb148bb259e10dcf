# SPDX-License-Identifier: GPL-3.0-or-later
"""The scheme's own nodes on the fades of `outage`'s networks, at the lowest rate."""

from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ..._native import link
from ...base.running import run_to_end
from ...base.streams import COMPLEX, join
from ...theory.capacity import Floats
from .nodes import relay, sensor, sink
from .outage import Adaptation
from .scheme import RaRelay

K = 1000
LOWEST_RATE = 1 / 6


def _best_relays(codes: Adaptation, sd: Floats, sr: Floats, rd: Floats) -> tuple[Floats, Floats]:
    """The links of the cheapest route in theory. Among equals, its weaker link is the strongest."""
    costs = np.array(
        [codes.redundancy(sd, a[:, None], b[:, None]) for a, b in zip(sr.T, rd.T, strict=True)]
    )
    best = np.lexsort((-np.minimum(sr, rd), costs.T))[:, 0]
    return sr[np.arange(len(sd)), best], rd[np.arange(len(sd)), best]


def _faded(graph: gr.top_block, sent: Any, length: int, snr_db: Floats, seed: int) -> list[Any]:
    """What is heard, and its gains."""
    gains, product = blocks.repeat(COMPLEX, length), blocks.multiply_cc()
    noise = link(length, 0, "awgn", seed)
    graph.connect(blocks.vector_source_c((10 ** (snr_db / 20)).tolist()), gains)
    join(graph, [sent, gains], product)
    graph.connect(product, noise)
    return [noise, gains]


def lost_frames(codes: Adaptation, sd: Floats, sr: Floats, rd: Floats, seed: int) -> int:
    """Of one frame for each draw of the links' Es/N0, with axes as in `Adaptation.outage`."""
    scheme = RaRelay(K, 5, rate=LOWEST_RATE, fraction=float(sr.size > 0), relay_rate=LOWEST_RATE)
    code, relay_code = scheme.source_code, scheme.relay_code
    generator = np.random.default_rng([seed, 3])
    bits, seeds = generator.integers(0, 2, (len(sd), K)), generator.integers(1, 2**62, 3).tolist()
    graph, sender, decided = gr.top_block(), sensor(code), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_b(bits.ravel().tolist()), sender)
    heard = _faded(graph, sender, code.n, sd, seeds[0])
    if relay_code:
        helper, (to_relay, to_sink) = relay(code, relay_code), _best_relays(codes, sd, sr, rd)
        join(graph, _faded(graph, sender, code.n, to_relay, seeds[1]), helper)
        heard += [*_faded(graph, helper, relay_code.n, to_sink, seeds[2]), (helper, 1)]
    receiver = sink(code, relay_code, "serial")
    join(graph, heard, receiver)
    graph.connect(receiver, decided)
    run_to_end(graph, lambda: None)
    return int((np.reshape(decided.data(), bits.shape) != bits).any(axis=1).sum())
