# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder as a contender: called on arrays, or as a block with all its flowgraph's threads."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ..base.arrays import Bits, Llrs
from ..base.streams import BIT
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
    """`sent` has an array for each output. Reading the inputs, from files, is on the clock."""
    folder, graph = TemporaryDirectory(prefix="coopnet-bench-"), gr.top_block()
    sources = []
    for port, items in enumerate(inputs):
        path = Path(folder.name, str(port))
        np.tile(items.ravel(), repeats).tofile(path)
        sources.append(blocks.file_source(items.itemsize, str(path)))
        graph.connect(sources[-1], (block, port))
    sinks = [blocks.vector_sink_b() for _ in sent]
    for port, sink in enumerate(sinks):
        graph.connect((block, port), blocks.head(BIT, sent[port].size), sink)
    graph.run()
    errors = sum(
        int(np.any(np.reshape(sink.data(), bits.shape) != bits, axis=1).sum())
        for sink, bits in zip(sinks, sent, strict=True)
    )
    folder.cleanup()  # the sources hold their files open

    graph.disconnect_all()
    for port, source in enumerate(sources):
        graph.connect(source, (block, port))
    for port in range(len(sent)):
        graph.connect((block, port), blocks.null_sink(BIT))

    def work(_: int) -> tuple[int, int]:
        for source in sources:
            source.seek(0, 0)
        graph.run()
        return repeats * len(sent[0]) * len(sent), repeats * errors

    return Contender("coopnet, in a flowgraph", work, sent[0].shape[1])
