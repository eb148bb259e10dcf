# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether decoded frames are sound packets."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..base.arrays import as_bits


def crc_holds(packets: ArrayLike) -> NDArray[np.bool_]:
    """For each row of (frames, k) `packets`, whether its CRC is right. k is 96 or more.

    This is how a relay or a sink knows that it has decoded a frame. A frame of zeros is no packet.
    """
    shape = np.shape(packets)
    if len(shape) != 2:
        raise ValueError(f"packets must have shape (frames, k), not {shape}")
    return _native.crc_holds(as_bits(packets, shape[1]), shape[1]).ravel()
