# SPDX-License-Identifier: GPL-3.0-or-later
"""Release 0.1's shorthand for nodes whose ports are numbers."""

from typing import Any

from gnuradio import digital, gr

from .._native import bpsk_demapper
from ..base.streams import BIT, COMPLEX, FLOAT, join, ports, streams
from ..codes.code import decoder_for

__all__ = [
    "BIT",
    "COMPLEX",
    "FLOAT",
    "bpsk_mapper",
    "decoder_for",
    "demapped",
    "join",
    "ports",
    "streams",
]


def bpsk_mapper() -> Any:
    return digital.chunks_to_symbols_bc([-1, 1])


def demapped(node: gr.hier_block2, port: int, symbol: complex = 1) -> bpsk_demapper:
    """The LLRs of the symbols on a node's `port`, whose gains are on the next."""
    demapper = bpsk_demapper(symbol=symbol)
    join(node, ports(node, port, 2), demapper)
    return demapper
