# SPDX-License-Identifier: GPL-3.0-or-later
"""How contenders are timed."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Contender:
    name: str
    work: Callable[[int], tuple[int, int]]
    """Does the numbered round's work, and returns its frames and frame errors."""
    units_per_frame: int
    """Information bits, or samples."""


@dataclass(frozen=True)
class Timing:
    name: str
    rate: float
    """Millions of units per CPU second."""
    frames: int
    frame_errors: int


@dataclass(frozen=True)
class Comparison:
    title: str
    unit: str
    timings: list[Timing]
    """Ours comes first."""
    notes: list[str]
    figures: dict[str, float]


def race(contenders: Sequence[Contender], rounds: int, progress: Progress) -> list[Timing]:
    """Takes turns, so that a change in the machine's speed falls on all alike."""
    seconds = [0.0] * len(contenders)
    frames = [0] * len(contenders)
    errors = [0] * len(contenders)
    for turn in range(rounds):
        for index, contender in enumerate(contenders):
            start = time.process_time()
            done, wrong = contender.work(turn)
            seconds[index] += time.process_time() - start
            frames[index] += done
            errors[index] += wrong
        progress(turn + 1, rounds)
    return [
        Timing(c.name, frames[i] * c.units_per_frame / seconds[i] / 1e6, frames[i], errors[i])
        for i, c in enumerate(contenders)
    ]
