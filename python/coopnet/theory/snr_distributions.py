# SPDX-License-Identifier: GPL-3.0-or-later
"""Random SNRs on a grid, so that any sum, best or cascade of fading links is one more sum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base import values
from ..channels.model import ChannelModel, NativeModel
from .capacity import EXTREME_DB, Floats

POINTS = 400
RAREST = 1e-10
DEEPEST_FADE = 1e-12


@dataclass(frozen=True)
class Snr:
    """Linear `values` and their `chances`. A `smooth` one stands for a density, but for any 0."""

    values: Floats
    chances: Floats
    smooth: bool = False

    @staticmethod
    def of(snr_db: object, channel: object) -> "Snr":
        """Of a link with this mean Es/N0, on a built-in `channel`."""
        mean = 10 ** (np.clip(values.number("an SNR", snr_db), -EXTREME_DB, EXTREME_DB) / 10)
        model = ChannelModel.named(channel)
        if not isinstance(model, NativeModel) or model.doppler:
            raise ValueError("theory needs a built-in channel that keeps one gain for each frame")
        if (powers := model.powers()) is None:
            return Snr(np.array([mean]), np.ones(1))
        edges = np.geomspace(max(powers.ppf(RAREST), DEEPEST_FADE), powers.isf(RAREST), POINTS + 1)
        chances = np.diff([0, *powers.cdf(edges[1:-1]), 1])
        return Snr(mean * np.sqrt(edges[:-1] * edges[1:]), chances, smooth=True)

    def mean(self, function: Callable[[Floats], Floats]) -> float:
        return float(function(self.values) @ self.chances)

    def below(self, threshold: float) -> float:
        kept = self.chances > 0
        order = np.argsort(self.values[kept])
        snrs, chances = self.values[kept][order], self.chances[kept][order]
        none, some = chances[snrs == 0].sum(), snrs > 0
        if not (self.smooth and some.any() and snrs[some][0] < threshold < snrs[-1]):
            return float(chances[snrs < threshold].sum())
        middles = np.cumsum(chances[some]) - chances[some] / 2
        return float(
            none + np.exp(np.interp(np.log(threshold), np.log(snrs[some]), np.log(middles)))
        )

    def or_nothing(self, chance: float) -> "Snr":
        """It is 0 instead with this `chance`."""
        return Snr(
            np.append(self.values, 0), np.append(self.chances * (1 - chance), chance), self.smooth
        )

    def joined(self, other: "Snr", rule: Callable[[Floats, Floats], Floats]) -> "Snr":
        """The `rule` of this and an independent `other`."""
        snrs = rule(self.values[:, None], other.values).ravel()
        chances = np.outer(self.chances, other.chances).ravel()
        return Snr(snrs, chances, self.smooth or other.smooth).thinned(POINTS)

    def thinned(self, points: int) -> "Snr":
        """To about so many `points`, each at the mean of those that it replaces."""
        if len(self.values) <= points + 1:
            return self
        some = self.values > 0
        logs = np.log(self.values, where=some, out=np.zeros(len(some)))
        low, high = logs[some].min(), logs[some].max()
        # Each value is shared between two points, or their chances would come out uneven.
        place = np.where(some, 1 + (logs - low) / max(high - low, 1e-9) * (points - 1), 0)
        bins, upper = place.astype(int), place % 1
        chances, sums = (
            np.bincount(bins, each * (1 - upper), points + 2)
            + np.bincount(bins + 1, each * upper, points + 2)
            for each in (self.chances, self.chances * self.values)
        )
        kept = chances > 0
        return Snr(sums[kept] / chances[kept], chances[kept].astype(float), self.smooth)
