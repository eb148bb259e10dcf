# SPDX-License-Identifier: GPL-3.0-or-later
"""What the sink has learnt of a link, from what was heard over it and what was not."""

import math
from collections import deque

WEIGHT = 1 / 8
LAG = 2
"""The measurements that come between a plan and its slot."""
DOWN_AFTER = 5
"""Misses in a row."""
HOPE = 0.6
"""Deviations. A first try that is too short costs only a request; one too long, its excess."""
CAUTION = 2.5
MISS_DB = 4


class Link:
    """It predicts Es/N0 by the last value or by the mean, whichever has lately done better."""

    def __init__(self) -> None:
        self._last: deque[float] = deque(maxlen=LAG)
        self._mean = self._last_error = self._mean_error = 0.0
        self._count = 0
        self.misses = 0
        self.reach = 1.0
        """The share of bursts that get through."""
        self.snr_db = -math.inf
        self._deviation = 0.0

    def hear(self, snr_db: float) -> None:
        if not self.is_up:
            self._last.clear()
            self._count, self.reach = 0, max(self.reach, 0.5)
        self._count += 1
        if self._last:
            self._last_error += WEIGHT * ((snr_db - self._last[0]) ** 2 - self._last_error)
            self._mean_error += WEIGHT * ((snr_db - self._mean) ** 2 - self._mean_error)
        self._mean += max(WEIGHT, 1 / self._count) * (snr_db - self._mean)
        self._last.append(snr_db)
        self.snr_db = snr_db if self._last_error <= self._mean_error else self._mean
        self._deviation = math.sqrt(min(self._last_error, self._mean_error))
        self.misses, self.reach = 0, self.reach + WEIGHT * (1 - self.reach)

    def miss(self) -> None:
        self.misses, self.reach = self.misses + 1, self.reach * (1 - WEIGHT)

    @property
    def is_known(self) -> bool:
        return self._count > 0

    @property
    def is_up(self) -> bool:
        return self._count > 0 and self.misses < DOWN_AFTER

    @property
    def hopeful_db(self) -> float:
        """What data is sized for."""
        return self.snr_db + HOPE * self._deviation if self.is_up else -math.inf

    @property
    def safe_db(self) -> float:
        """What control is sized for."""
        return self.snr_db - CAUTION * self._deviation - MISS_DB * self.misses
