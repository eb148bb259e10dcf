# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts, slots and devices. This layer knows no scheme.

The waveform works on NumPy arrays too: `BurstLayout`, `BurstModulator`, `BurstReceiver` to search
a stream for bursts, and `BurstDemodulator` for senders that share a slot.
"""

from .._native import (
    BurstDemodulator,
    BurstHeader,
    BurstLayout,
    BurstModulator,
    BurstReceiver,
    KnownSender,
)

__all__ = [
    "BurstDemodulator",
    "BurstHeader",
    "BurstLayout",
    "BurstModulator",
    "BurstReceiver",
    "KnownSender",
]
