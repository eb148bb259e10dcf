# SPDX-License-Identifier: GPL-3.0-or-later
"""What the ends of a two-way exchange add to their packets before they encode them."""

import hashlib

import numpy as np

from ..arrays import Bits


def mask(k: int, owner: str) -> Bits:
    """A CRC is affine, so without masks an erased XOR would give each end its own packet back, and
    another pair's XOR would make a sound packet of three. With them, both fail the CRC.
    """
    digest = hashlib.shake_128(owner.encode()).digest(k // 8 + 1)
    return np.unpackbits(np.frombuffer(digest, np.uint8))[:k]
