# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder as a contender: called on arrays, or as a block with all its flowgraph's threads."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ..arrays import Bits, Llrs
from ..streams import BIT
from .timing import Contender


def from_numpy(
    name: str, decode: Callable[[], Any], sent: Bits, repeats: int = 1, units: int = 0
) -> Contender:
    """Every round decodes the same frames, so their errors are counted once, off the clock.

    A frame has `units` information bits, if `sent` does not hold single bits.
    """
    decoded = np.reshape(decode(), (-1, sent.shape[1]))
    errors = int(np.any(decoded != sent[: len(decoded)], axis=1).sum())

    def work(_: int) -> tuple[int, int]:
        for _ in range(repeats):
            decode()
        return repeats * len(decoded), repeats * errors

    return Contender(name, work, units or sent.shape[1])


def in_flowgraph(
    block: Any, inputs: Sequence[Llrs], sent: Sequence[Bits], repeats: int
) -> Contender:
    """`sent` has an array for each output. The sources and sinks count towards the time."""
    graph, frames = gr.top_block(), len(sent[0])
    for port, each in enumerate(inputs):
        graph.connect(blocks.vector_source_f(each.ravel().tolist()), (block, port))
    sinks = [blocks.vector_sink_b() for _ in sent]
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.run()
    errors = sum(
        int(np.any(np.reshape(sink.data(), bits.shape) != bits, axis=1).sum())
        for sink, bits in zip(sinks, sent, strict=True)
    )

    graph.disconnect_all()
    heads = [blocks.head(each.itemsize, repeats * each.size) for each in inputs]
    for port, each in enumerate(inputs):
        graph.connect(
            blocks.vector_source_f(each.ravel().tolist(), True), heads[port], (block, port)
        )
    for port in range(len(sent)):
        graph.connect((block, port), blocks.null_sink(BIT))

    def work(_: int) -> tuple[int, int]:
        for head in heads:
            head.reset()
        graph.run()
        return repeats * frames * len(sent), repeats * errors

    return Contender("coopnet, in a flowgraph", work, sent[0].shape[1])
