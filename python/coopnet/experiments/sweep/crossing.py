# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a curve passes a frame error rate."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from .results import Point
from .statistics import Interval


def estimated_fer(point: Point) -> float:
    """No errors at all count as half of one, which a logarithm can take."""
    return max(point.frame_errors, 0.5) / point.frames


@dataclass(frozen=True)
class Crossing:
    """Of the rate `fer`, by `points` of rising SNR."""

    points: Sequence[Point]
    fer: float

    def _at(self, rates: Iterable[float], name: str) -> float:
        falling = np.minimum.accumulate(np.log(np.maximum(list(rates), 1e-300)))
        known = [getattr(point, name) for point in self.points]
        return float(np.interp(-math.log(self.fer), -falling, known, -math.inf, math.inf))

    def value(self, name: str) -> float:
        """The points' attribute of this `name` there; infinite if they all lie on one side."""
        rates = [estimated_fer(point) for point in self.points]
        return self._at(rates, name) if min(rates) < self.fer else math.inf

    def interval(self, name: str) -> Interval:
        """The same where the ends of their 95 % intervals pass."""
        low, high = zip(*(point.fer_interval for point in self.points), strict=True)
        ends = [self._at(low, name), self.value(name), self._at(high, name)]
        return min(ends), max(ends)
