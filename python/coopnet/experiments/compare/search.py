# SPDX-License-Identifier: GPL-3.0-or-later
"""Which points of a contender's curve to measure. It depends on their counts alone."""

import math
from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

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
ERRORLESS_TRIALS = 4
"""So many over an FER, all without an error, show that the true one is lower."""
STEP_DB, HIGHEST_DB = 3, 40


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


class AdaptiveSearch(Search):
    """For a network that retransmits until a frame arrives, so that its FER tells nothing.

    It finds the least energy per bit, and the throughput up to the grid's highest Eb/N0.
    """

    def walk(self) -> Walk:
        frames = max(THROUGHPUT_FRAMES, math.ceil(ERRORLESS_TRIALS / self._fer))
        limits = replace(self._limits, frames=min(self._limits.frames, frames), negligible_fer=0)
        for db in self._grid:
            point = yield from self._measure(db, limits)
        for db in np.arange(self._grid[-1] + STEP_DB, HIGHEST_DB, STEP_DB).tolist():
            spent = point.throughput and point.ebn0_db >= self._grid[-1]
            if spent or point.throughput >= NEAR_CEILING * self._ceiling:
                break
            point = yield from self._measure(db, limits)
        point = self.points[self._grid[0]]
        for db in np.arange(self._grid[0] - STEP_DB, LOWEST_DB, -STEP_DB).tolist():
            if point.frame_errors or point is not min(self._whole(), key=lambda each: each.ebn0_db):
                break
            point = yield from self._measure(db, limits)

    def _whole(self) -> list[Point]:
        return [point for point in self.points.values() if not point.frame_errors]
