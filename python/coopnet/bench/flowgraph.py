# SPDX-License-Identifier: GPL-3.0-or-later
"""Any decoder block as a contender inside a flowgraph, and the NumPy call to set beside it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

from .timing import Contender


def from_numpy(name: str, decode: Callable[[], NDArray[Any]], expected: NDArray[Any]) -> Contender:
    """Each round calls `decode`, which should give `expected`: (frames, information bits)."""

    def work(_turn: int) -> tuple[int, int]:
        return len(expected), int(np.sum(np.any(decode() != expected, axis=1)))

    return Contender(name, work, expected.shape[1])


def in_flowgraph(
    name: str, block: Any, inputs: Sequence[NDArray[Any]], expected: NDArray[Any]
) -> Contender:
    """Each round streams one array into each input of `block`, and checks its first output.

    The arrays must have their ports' types. The time covers every thread, the source and the sink,
    and starting the flowgraph, so give a round tens of milliseconds of work.
    """
    # Files, because vector_sink hands over a Python list, which takes longer than decoding.
    folder, graph, sources = TemporaryDirectory(prefix="coopnet-bench-"), gr.top_block(), []
    for port, items in enumerate(inputs):
        path = Path(folder.name, f"input{port}")
        items.tofile(path)
        sources.append(blocks.file_source(items.itemsize, str(path)))
        graph.connect(sources[-1], (block, port))
    sink = blocks.file_sink(expected.itemsize, str(Path(folder.name, "output")))
    graph.connect(block, sink)

    def decode() -> NDArray[Any]:
        output = Path(folder.name, "output")  # naming the folder here keeps it alive
        sink.open(str(output))
        for source in sources:
            source.seek(0, 0)
        graph.run()
        return np.fromfile(output, expected.dtype).reshape(expected.shape)

    return from_numpy(name, decode, expected)
