# SPDX-License-Identifier: GPL-3.0-or-later
"""What the radio's blocks share. Their C++ bases move the samples, and call them to decide."""

from typing import NamedTuple

import numpy as np

from ..base.reporting import reporting_block

# What the receiver tells the transmitter of each round.
TICK = np.dtype(
    [
        ("start", "i8"),
        ("earliest", "i8"),
        ("sequence", "i4"),
        ("offset", "f4"),
        ("hops", "i2"),
        ("ready", "?"),
        ("complete", "?"),
        ("finished", "i4"),
    ]
)


class Tick(NamedTuple):
    """An item of `TICK`. Times are the radio's, in samples."""

    start: int
    earliest: int
    """No burst can be got out before this."""
    sequence: int
    offset: float
    """The beacon's carrier offset, in cycles per sample, or NaN."""
    hops: int
    ready: bool
    complete: bool
    finished: bool


class fixed_buffers:
    """It comes before a block, or a hierarchical one, among the bases."""

    def set_max_output_buffer(self, *_limit: int) -> None:
        """GRC's Maxoutbuf is ignored: the bursts decide both the buffers and the latency.

        Args:
            _limit: Not used.
        """


class radio_block(fixed_buffers, reporting_block):
    """It comes before a block among the bases."""
