# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates of the built-in modulations at a known, linear SNR."""

import math
from dataclasses import dataclass

import numpy as np

from ..base import values
from ..modulation.modulation import MODULATIONS, Modulation
from .capacity import Floats


def tail(x: Floats) -> Floats:
    """The chance that a standard normal variable exceeds `x`."""
    from scipy.special import ndtr  # slow to import

    return np.asarray(ndtr(-x))


def _phase_beyond(angle: float, snr: Floats) -> Floats:
    """The chance that noise turns a symbol by more than `angle`, below a right one, either way."""
    from scipy.special import owens_t

    distance = np.sqrt(2 * snr) * math.sin(angle)
    return np.asarray(tail(distance) + 2 * owens_t(distance, 1 / math.tan(angle)))


def _square_rates(side: int, snr: Floats) -> tuple[Floats, Floats]:
    """Of one axis of square QAM: a wrong level, and a wrong bit."""
    half_step = np.sqrt(3 * snr / (side**2 - 1))
    labels = [level ^ (level >> 1) for level in range(side)]
    wrong_bits = np.zeros(side)  # for each further boundary that the noise may cross
    for sent in range(side):
        for decided in range(sent + 1, side):
            before, after = ((labels[sent] ^ labels[i]).bit_count() for i in (decided - 1, decided))
            wrong_bits[decided - sent - 1] += 2 * (after - before) / side / math.log2(side)
    ber = sum(count * tail((2 * i + 1) * half_step) for i, count in enumerate(wrong_bits))
    return 2 * (1 - 1 / side) * tail(half_step), np.asarray(ber)


@dataclass(frozen=True)
class Uncoded:
    """Frames of `k` bits in a built-in `modulation`, decided symbol by symbol."""

    k: int
    modulation: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "k", values.whole_number("k", self.k, lowest=1))
        object.__setattr__(
            self, "modulation", values.choice("modulation", self.modulation, MODULATIONS)
        )

    @property
    def bits_per_symbol(self) -> int:
        return Modulation.named(self.modulation).bits_per_symbol

    @property
    def binary(self) -> bool:
        """Whether each bit has an axis to itself, so that its errors are independent."""
        return self.bits_per_symbol <= 2

    def _decisions(self, snr: Floats) -> tuple[float, Floats, Floats]:
        """How many a frame takes, the chance that one is wrong, and that a bit is."""
        bits = self.bits_per_symbol
        if self.binary:
            wrong = tail(np.sqrt(2 * snr / bits))
            return self.k, wrong, wrong
        if self.modulation == "8psk":
            wrong = _phase_beyond(math.pi / 8, snr)
            return self.k / bits, wrong, (wrong + _phase_beyond(3 * math.pi / 8, snr)) / 3
        return 2 * self.k / bits, *_square_rates(2 ** (bits // 2), snr)

    def ber(self, snr: Floats) -> Floats:
        return self._decisions(snr)[2]

    def fer(self, snr: Floats) -> Floats:
        count, wrong, _ = self._decisions(snr)
        return any_of(count, wrong)


def any_of(count: float, chance: Floats) -> Floats:
    """The chance that any of `count` independent events happens."""
    return np.asarray(-np.expm1(count * np.log1p(-np.minimum(chance, 1 - 1e-16))))
