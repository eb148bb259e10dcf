# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists of SNRs, as users write them."""

import math

from .. import values
from .conditions import decibels

MAX_POINTS = 1000


def parse_grid(name: str, text: str) -> list[float]:
    """START:STOP:STEP with the stop included, or A,B,C, or a list of both."""
    points: list[float] = []
    for part in text.split(","):
        points += _parse_range(name, part) if ":" in part else [decibels(name, part)]
        if len(points) > MAX_POINTS:
            raise ValueError(f"{name} has more than {MAX_POINTS} points")
    return list(dict.fromkeys(points))


def _parse_range(name: str, text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise ValueError(f"{name} takes START:STOP:STEP or A,B,C, not {text!r}")
    start, stop = decibels(name, parts[0]), decibels(name, parts[1])
    step = values.number(f"the step of {name}", parts[2])
    if step == 0 or math.isinf(step) or (stop - start) * step < 0:
        raise ValueError(f"{name} {text} never gets from {start:g} to {stop:g} by {step:g}")
    if start != stop and abs(step) > abs(stop - start) + 1e-9:
        raise ValueError(f"{name} {text} steps past its stop; the order is START:STOP:STEP")
    steps = math.floor(min((stop - start) / step, MAX_POINTS) + 1e-9)
    return [round(start + index * step, 9) + 0.0 for index in range(steps + 1)]
