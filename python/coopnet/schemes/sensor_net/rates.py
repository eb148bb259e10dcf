# SPDX-License-Identifier: GPL-3.0-or-later
"""How many symbols a frame needs, from the information that its soft values will hold."""

import itertools
import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Llrs
from ...modulation.modulation import Modulation, Symbols

NAMES = ("bpsk", "qpsk", "16qam", "64qam")
MODULATIONS = [Modulation.named(name) for name in NAMES]
BITS = [each.bits_per_symbol for each in MODULATIONS]
LOWEST_DB, HIGHEST_DB, STEPS_PER_DB = -20, 40, 8
MARGINS = {
    0.1: 1.48,
    0.2: 1.39,
    0.3: 1.285,
    0.42: 1.22,
    0.56: 1.16,
    0.72: 1.105,
    0.95: 1.032,
    1: 1.003,
}
"""By the information in a coded bit: what 85 % of frames of 2000 bits need for each of their own.
It was measured, and is the same in every modulation."""
SHORT_FRAME_MARGIN = 1.7
SHORTEST_FRAMES = 1.15
"""The most by which short frames need more than their bits suggest."""
SHARE_UNIT = 512
"""A share is the symbols of a first try for so many bits of a frame."""
GAINS_SAMPLED = 512


class Quality(NamedTuple):
    """The information in a coded bit: in its soft value, and in a hard decision on it."""

    soft: float
    hard: float


def entropy(chance: NDArray[Any]) -> NDArray[Any]:
    """Of a bit that is wrong with this `chance`."""
    p = np.clip(chance, 1e-7, 0.5)
    return np.asarray(-(p * np.log2(p) + (1 - p) * np.log2(1 - p)))


def error_chances(llr: Llrs) -> Llrs:
    return np.asarray(1 / (1 + np.exp(np.minimum(np.abs(llr), 30))))


def information(llr: Llrs) -> NDArray[Any]:
    """In each soft value."""
    return 1 - entropy(error_chances(llr))


@cache
def _qualities(modulation: int) -> list[Quality]:
    """At each step of Es/N0, by Gauss-Hermite quadrature along one axis."""
    points = MODULATIONS[modulation].points
    axis = max(BITS[modulation] // 2, 1)
    steps = np.arange((HIGHEST_DB - LOWEST_DB) * STEPS_PER_DB + 1)
    gains = 10 ** ((LOWEST_DB + steps / STEPS_PER_DB) / 20)[:, None]
    noise, weights = np.polynomial.hermite.hermgauss(120)  # type: ignore[no-untyped-call]
    received = gains[..., None] * np.unique(points.real)[:, None] + noise
    llr = MODULATIONS[modulation].demap(received.reshape(len(steps), -1), gains)
    chances = error_chances(llr.reshape(*received.shape, -1)[..., :axis])
    soft, wrong = (
        np.average(each.mean(axis=1), axis=1, weights=weights)
        for each in (entropy(chances), chances)
    )
    hard = entropy(wrong)
    return [
        Quality(1 - s, 1 - h)
        for s, h in zip(soft.mean(1).tolist(), hard.mean(1).tolist(), strict=True)
    ]


def decibels(snr: float) -> float:
    return 10 * math.log10(max(snr, 1e-10))


def quality(modulation: int, snr_db: float) -> Quality:
    held = min(max(snr_db, LOWEST_DB), HIGHEST_DB)
    return _qualities(modulation)[round((held - LOWEST_DB) * STEPS_PER_DB)]


def effective_db(gains: Symbols) -> float:
    """The Es/N0 of a flat channel with the same capacity."""
    # An odd step meets every subcarrier.
    sampled = gains[:: len(gains) // GAINS_SAMPLED // 6 * 6 + 1]
    return decibels(math.expm1(float(np.log1p(np.abs(sampled) ** 2).mean())))


def margin(per_bit: float) -> float:
    """The information that a frame needs for each of its bits, given that in a coded bit."""
    return float(np.interp(per_bit, list(MARGINS), list(MARGINS.values())))


def shortness(k: int) -> float:
    """By how much more a frame of `k` bits needs than one of 2000."""
    return 1 + SHORT_FRAME_MARGIN * max(1 / math.sqrt(k) - 1 / math.sqrt(2000), 0)


def first_try(share: int, k: int) -> int:
    """The symbols of a frame of `k` bits."""
    return max(math.ceil(share * k * shortness(k) / SHARE_UNIT), 1)


def largest_share(symbols: int, k: int) -> int:
    """With which no frame of up to `k` bits takes more than so many `symbols`."""
    return int(symbols / SHORTEST_FRAMES * SHARE_UNIT / k)


class Route(NamedTuple):
    """A way to the sink, and a modulation for it."""

    relay: int
    """The sensor that forwards all its decisions, or 0."""
    modulation: int
    per_bit: float
    """The information that reaches the sink of each coded bit."""
    forwarded: float = 0
    """The relay's symbols for each of the sensor's."""

    @property
    def symbols(self) -> float:
        """The sensor's, for each bit of a frame."""
        return margin(self.per_bit) / (self.per_bit * BITS[self.modulation])

    @property
    def cost(self) -> float:
        """The symbols of both, for each bit of a frame."""
        return self.symbols * (1 + self.forwarded)

    def share(self, bias: float = 1) -> int:
        every_bit = 1 / BITS[self.modulation]
        return math.floor(max(self.symbols * bias, every_bit) * SHARE_UNIT) + 1


def direct(snr_db: float) -> Route:
    return _direct(round(min(max(snr_db, LOWEST_DB), HIGHEST_DB) * STEPS_PER_DB))


@lru_cache(maxsize=1024)
def _direct(step: int) -> Route:
    routes = (Route(0, m, quality(m, step / STEPS_PER_DB).soft) for m in range(len(BITS)))
    return min(routes, key=lambda route: route.cost)


def through(relay: int, sd_db: float, sr_db: float, rd_db: float) -> Route:
    """With the Es/N0 from sensor to sink, from sensor to `relay`, and from that to the sink."""
    onward = direct(rd_db).cost
    routes = (
        Route(relay, m, combined(m, sd_db, sr_db), bits * onward) for m, bits in enumerate(BITS)
    )
    return min(routes, key=lambda route: route.cost)


def combined(modulation: int, sd_db: float, sr_db: float) -> float:
    """The information in a bit that is both heard and relayed, as if each were an erasure."""
    return 1 - (1 - quality(modulation, sd_db).soft) * (1 - quality(modulation, sr_db).hard)


class Way(NamedTuple):
    """From the sink to a sensor. A `relay` maps its decisions anew, in the modulation `onward`."""

    relay: int
    modulation: int
    onward: int
    per_bit: float

    @property
    def forwarded(self) -> float:
        """The relay's symbols for each of the sink's."""
        return BITS[self.modulation] / BITS[self.onward] if self.relay else 0

    def route(self, yields: float = 1) -> Route:
        """With that share of its information."""
        return Route(self.relay, self.modulation, self.per_bit * yields, self.forwarded)


def way_down(snr_db: float) -> Way:
    route = direct(snr_db)
    return Way(0, route.modulation, 0, route.per_bit)


def way_through(relay: int, first_db: float, second_db: float) -> Way:
    """With the Es/N0 of the two hops. The product of their information is a lower bound."""
    ways = (
        Way(relay, m, onward, quality(m, first_db).hard * quality(onward, second_db).soft)
        for m, onward in itertools.product(range(len(BITS)), repeat=2)
    )
    return min(ways, key=lambda way: way.route().cost)
