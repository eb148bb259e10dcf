# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values straight from their distribution, for measuring a decoder on its own."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bits, Llrs


def gaussian_llrs(bits: Bits, snr: ArrayLike, generator: np.random.Generator) -> Llrs:
    """Of BPSK at this Es/N0, which is a ratio and not in dB."""
    mean = 4 * np.asarray(snr, np.float32)
    noise = generator.standard_normal(bits.shape, dtype=np.float32)
    return np.asarray(mean * (2 * bits.astype(np.float32) - 1) + np.sqrt(2 * mean) * noise)
