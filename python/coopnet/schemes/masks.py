# SPDX-License-Identifier: GPL-3.0-or-later
"""What the ends of a two-way exchange add to their packets before they encode them."""

import hashlib
from typing import Any

import numpy as np
from gnuradio import gr

from .._native import encoder, xor_frames
from ..codes.code import Code
from ..modulation.modulation import BPSK, Modulation
from ..network import packet_mapper


def mask(k: int, *owners: str) -> list[int]:
    """The XOR of these owners' masks.

    A CRC is affine, so without masks an erased XOR would give each end its own packet back, and
    another pair's XOR would make a sound packet of three. With them, both fail the CRC.
    """
    digests = [list(hashlib.shake_128(owner.encode()).digest(k // 8 + 1)) for owner in owners]
    return list(np.unpackbits(np.bitwise_xor.reduce(np.array(digests, np.uint8)))[:k].tolist())


def masked_symbols(
    node: gr.hier_block2, packets: Any, code: Code, owner: str, modulation: Modulation = BPSK
) -> tuple[encoder, Any]:
    """Masks and encodes an end's packets. Gives the encoder, and the block that maps them."""
    sender, symbols = encoder(code), packet_mapper(modulation, code.n)
    sender._name_sender(owner)
    node.connect(packets, xor_frames(mask(code.k, owner)), sender, symbols)
    return sender, symbols
