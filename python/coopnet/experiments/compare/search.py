# SPDX-License-Identifier: GPL-3.0-or-later
"""Which points of a contender's curve to measure. It depends on their counts alone."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import pairwise

from ..sweep.crossing import estimated_fer
from ..sweep.dispatch import Limits
from ..sweep.measuring import Walk
from ..sweep.results import Point

LEAP_DB = 2.0
"""How far it tries ahead, while every frame is lost."""
STEPS_DOWN_DB = (1, 2, 4, 8)
LOWEST_DB = -50
WIDEST_RATIO = 5
"""Between the error rates on both sides of the target, for a straight line to serve."""
FINEST_DB = 0.05
THROUGHPUT_FRAMES = 2000
NEAR_CEILING = 0.98


class Search:
    """For the rate `fer` along a `grid`, and then for a throughput near its `ceiling`."""

    def __init__(self, grid: Sequence[float], fer: float, limits: Limits, ceiling: float) -> None:
        self._grid, self._fer, self._limits, self._ceiling = sorted(grid), fer, limits, ceiling
        self.points: dict[float, Point] = {}
        """Those that are finished, by the Eb/N0 that was asked for."""

    def _measure(
        self, db: float, limits: Limits | None = None
    ) -> Generator[tuple[float, Limits], Point, Point]:
        if db not in self.points:
            self.points[db] = yield db, limits or self._limits
        return self.points[db]

    def walk(self) -> Walk:
        yield from self._up_the_grid()
        yield from self._below_the_grid()
        yield from self._around_the_target()

    def _up_the_grid(self) -> Walk:
        left, limits = list(self._grid), self._limits
        while left:
            db = left.pop(0)
            point = yield from self._measure(db, limits)
            near = [each for each in left if each <= db + LEAP_DB]
            if point.fer == 1 and len(near) > 1 and (yield from self._measure(near[-1])).fer == 1:
                left = left[len(near) - 1 :]
            if point.fer_interval[1] < self._fer or not point.frame_errors:
                if point.throughput >= NEAR_CEILING * self._ceiling:
                    return
                limits = replace(limits, frames=min(limits.frames, THROUGHPUT_FRAMES))

    def _below_the_grid(self) -> Walk:
        for step in STEPS_DOWN_DB:
            db = min(self.points)
            if self.points[db].fer_interval[0] > self._fer or db < LOWEST_DB:
                return
            yield from self._measure(db - step)

    def _around_the_target(self) -> Walk:
        while (db := self._gap()) is not None:
            yield from self._measure(db)

    def _gap(self) -> float | None:
        """The middle of the two points around the target, if they are too far apart."""
        for low, high in pairwise(sorted(self.points)):
            before, after = self.points[low], self.points[high]
            if estimated_fer(after) < self._fer <= estimated_fer(before):
                steep = before.fer > WIDEST_RATIO * after.fer
                return (low + high) / 2 if steep and high - low > FINEST_DB else None
        return None
