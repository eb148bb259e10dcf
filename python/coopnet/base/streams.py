# SPDX-License-Identifier: GPL-3.0-or-later
"""Shorthand for writing nodes as hierarchical blocks."""

from collections.abc import Sequence
from typing import Any

from gnuradio import gr

from .. import _native

Endpoint = tuple[Any, int]
"""A block, and the number of one of its streams."""

BIT: int = gr.sizeof_char
FLOAT: int = gr.sizeof_float
COMPLEX: int = gr.sizeof_gr_complex

DONE = -1
"""What a Python block's `work` returns to end its stream."""


def speed_up_connect(graph: Any) -> None:
    """For a `hier_block2` or `top_block` that a sweep builds for each chunk."""
    native = graph._impl

    def primitive_connect(*ends: Any) -> None:
        if len(ends) == 4 and isinstance(ends[1], int) and isinstance(ends[3], int):
            _native.connect(native, *ends)
        else:
            native.primitive_connect(*ends)

    graph.primitive_connect = primitive_connect


def streams(*item_sizes: int) -> Any:
    """The signature of these ports, all required."""
    if not item_sizes:
        return gr.io_signature(0, 0, 0)
    return gr.io_signature.makev(len(item_sizes), len(item_sizes), list(item_sizes))


def ports(block: Any, first: int, count: int) -> list[Endpoint]:
    return [(block, port) for port in range(first, first + count)]


def join(node: gr.hier_block2, sources: Sequence[Any], block: Any, first: int = 0) -> None:
    """Connects each source to the block's next input."""
    for port, source in enumerate(sources, start=first):
        node.connect(source, (block, port))
