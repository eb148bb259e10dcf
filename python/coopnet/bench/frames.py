# SPDX-License-Identifier: GPL-3.0-or-later
"""What the decoders are timed on."""

from copy import deepcopy

import numpy as np

from ..base.arrays import Bits, Llrs
from ..codes.code import Code
from ..theory.noise import gaussian_llrs


class NoisyFrames:
    """Random frames whose noise stays the same when the SNR changes."""

    def __init__(self, code: Code, frames: int, seed: int = 0) -> None:
        self._generator, self._rate = np.random.default_rng(seed), code.rate
        self.bits = self._generator.integers(0, 2, (frames, code.k), dtype=np.uint8)
        self._words = code.encode(self.bits)

    def llr(self, ebn0_db: float) -> Llrs:
        snr = self._rate * 10 ** (ebn0_db / 10)
        return gaussian_llrs(self._words, snr, deepcopy(self._generator))

    def errors(self, decoded: Bits, first: int = 0) -> int:
        return int(np.sum(np.any(decoded != self.bits[first : first + len(decoded)], axis=1)))
