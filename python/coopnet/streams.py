# SPDX-License-Identifier: GPL-3.0-or-later
"""Shorthand for writing nodes as hierarchical blocks."""

from typing import Any

from gnuradio import digital, gr

BIT: int = gr.sizeof_char
FLOAT: int = gr.sizeof_float
COMPLEX: int = gr.sizeof_gr_complex


def streams(*item_sizes: int) -> Any:
    """The signature of these ports, all required."""
    if not item_sizes:
        return gr.io_signature(0, 0, 0)
    return gr.io_signature.makev(len(item_sizes), len(item_sizes), list(item_sizes))


def bpsk_mapper() -> Any:
    return digital.chunks_to_symbols_bc([-1, 1])
