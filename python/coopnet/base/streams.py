# SPDX-License-Identifier: GPL-3.0-or-later
"""Shorthand for writing nodes as hierarchical blocks."""

from collections.abc import Sequence
from typing import Any

from gnuradio import digital, gr

from .. import _native

BIT: int = gr.sizeof_char
FLOAT: int = gr.sizeof_float
COMPLEX: int = gr.sizeof_gr_complex

DONE = -1
"""What a Python block's `work` returns to end its stream."""


def streams(*item_sizes: int) -> Any:
    """The signature of these ports, all required."""
    if not item_sizes:
        return gr.io_signature(0, 0, 0)
    return gr.io_signature.makev(len(item_sizes), len(item_sizes), list(item_sizes))


def bpsk_mapper() -> Any:
    return digital.chunks_to_symbols_bc([-1, 1])


def decoder_for(code: _native.Code, iterations: int = 50) -> _native.frame_block:
    """The block that decodes a code: LLRs in, bits out. `iterations` is for an `RaCode`."""
    if isinstance(code, _native.RscCode):
        return _native.bcjr_decoder(code)
    if isinstance(code, _native.ConvCode):
        return _native.viterbi_decoder(code)
    if isinstance(code, _native.RaCode):
        return _native.ra_decoder(code, iterations)
    if isinstance(code, _native.AlgebraicCode):
        return _native.abp_decoder(code)
    raise ValueError(
        "the code must be an RaCode, a ConvCode, an RscCode, a BchCode or a ReedSolomon's binary, "
        f"not {code!r}"
    )


def demapped(node: gr.hier_block2, port: int, symbol: complex = 1) -> _native.bpsk_demapper:
    """The LLRs of the symbols on a node's `port`, whose gains are on the next."""
    demapper = _native.bpsk_demapper(symbol=symbol)
    join(node, ports(node, port, 2), demapper)
    return demapper


def ports(block: Any, first: int, count: int) -> list[tuple[Any, int]]:
    return [(block, port) for port in range(first, first + count)]


def join(node: gr.hier_block2, sources: Sequence[Any], block: Any, first: int = 0) -> None:
    """Connects each source to the block's next input."""
    for port, source in enumerate(sources, start=first):
        node.connect(source, (block, port))
