# SPDX-License-Identifier: GPL-3.0-or-later
"""Bits per second, over the last moments."""

from collections import deque

from ...network.adaptive import Timing

SECONDS = 2
MARKS = 20


class Goodput:
    def __init__(self, timing: Timing) -> None:
        self._rate = timing.sample_rate
        self._marks: deque[tuple[int, int]] = deque(maxlen=MARKS + 1)

    def note(self, now: int, total_bytes: int) -> None:
        if not self._marks or abs(now - self._marks[-1][0]) >= SECONDS * self._rate / MARKS:
            self._marks.append((now, total_bytes))

    @property
    def bits_per_second(self) -> float:
        if len(self._marks) < 2:
            return 0
        (start, before), (end, after) = self._marks[0], self._marks[-1]
        return 8 * (after - before) * self._rate / max(end - start, 1)
