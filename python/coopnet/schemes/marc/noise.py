# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values straight from their distribution, for measuring a decoder on its own."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Bits, Llrs
from .code import MarcCode


def gaussian_llrs(bits: Bits, snr: ArrayLike, generator: np.random.Generator) -> Llrs:
    """Of BPSK at this Es/N0, which is a ratio and not in dB."""
    mean = 4 * np.asarray(snr, np.float32)
    noise = generator.standard_normal(bits.shape, dtype=np.float32)
    return np.asarray(mean * (2 * bits.astype(np.float32) - 1) + np.sqrt(2 * mean) * noise)


class NoisyFrames:
    """Random frames at the base station, from a perfect relay, with a fade in each packet."""

    def __init__(
        self, code: MarcCode, ebn0_db: float, frames: int, generator: np.random.Generator
    ) -> None:
        self.bits = generator.integers(0, 2, (2, frames, code.k), dtype=np.uint8)
        self.sent = code.encode(self.bits[0], self.bits[1])
        self.llr = []
        for bits in self.sent:
            fades = generator.exponential(size=(frames, bits.shape[1] // code.packet_bits))
            snr = code.rate * 10 ** (ebn0_db / 10) * np.repeat(fades, code.packet_bits, axis=1)
            self.llr.append(gaussian_llrs(bits, snr, generator))
