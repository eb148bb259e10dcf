# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames for measuring the decoder on its own, without a flowgraph."""

import numpy as np

from ...theory.noise import gaussian_llrs
from .code import MarcCode


class FadedFrames:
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
