# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether decoded frames are sound packets."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..base.arrays import as_bits


def crc_holds(packets: ArrayLike) -> NDArray[np.bool_]:
    """Whether frames are sound packets. This is how a relay or a sink knows that it has decoded.

    Args:
        packets: (frames, k) bits, as from a `packetiser`. k is 96 to 1,000,000.

    Returns:
        (frames,) booleans. A frame of zeros is no packet, and gives false.

    Example:
        >>> import numpy as np
        >>> from gnuradio import blocks, coopnet, gr
        >>> graph, sink = gr.top_block(), blocks.vector_sink_b()
        >>> graph.connect(blocks.vector_source_b(list(b"hello")), coopnet.packetiser(200), sink)
        >>> graph.run()
        >>> packets = np.array([sink.data(), sink.data()])
        >>> packets[1, 60] ^= 1  # one wrong bit in the second copy
        >>> coopnet.crc_holds(packets).tolist()
        [True, False]
    """
    shape = np.shape(packets)
    if len(shape) != 2:
        raise ValueError(f"packets must have shape (frames, k), not {shape}")
    return _native.crc_holds(as_bits(packets, shape[1]), shape[1]).ravel()
