# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists of SNRs and of settings, as users write them."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import cast

from ...base import values
from ...base.references import names_a_file
from ...simulation.conditions import decibels

MAX_POINTS = 1000


def as_grid(name: str, given: object) -> list[float]:
    """SNRs from text, from one number or from several."""
    if isinstance(given, str):
        return parse_grid(name, given)
    several = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
    items = itertools.islice(cast(Iterable[object], given), MAX_POINTS + 1) if several else [given]
    points = [decibels(name, item) for item in items]
    if not 0 < len(points) <= MAX_POINTS:
        raise ValueError(f"{name} must have from 1 to {MAX_POINTS} points")
    return list(dict.fromkeys(points))


def parse_list(name: str, text: str, separator: str = ",") -> list[object]:
    """The values of a setting, like `parse_grid`. Single ones stay text, for it to read."""
    if separator != ",":
        return list(text.split(separator))
    items: list[object] = []
    for part in text.split(","):
        if ":" in part and not (names_a_file(part) or part.strip()[0].isalpha()):
            items += _parse_range(name, part, values.number)
        else:
            items.append(part)
    return items


def parse_grid(name: str, text: str) -> list[float]:
    """START:STOP:STEP with the stop included, or A,B,C, or a list of both."""
    points: list[float] = []
    for part in text.split(","):
        points += _parse_range(name, part, decibels) if ":" in part else [decibels(name, part)]
        if len(points) > MAX_POINTS:
            raise ValueError(f"{name} has more than {MAX_POINTS} points")
    return list(dict.fromkeys(points))


def _parse_range(name: str, text: str, read: Callable[[str, str], float]) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise ValueError(f"{name} takes START:STOP:STEP or A,B,C, not {text!r}")
    start, stop = read(name, parts[0]), read(name, parts[1])
    step = values.number(f"the step of {name}", parts[2])
    if step == 0 or not math.isfinite(start + stop + step) or (stop - start) * step < 0:
        raise ValueError(f"{name} {text} never gets from {start:g} to {stop:g} by {step:g}")
    if start != stop and abs(step) > abs(stop - start) + 1e-9:
        raise ValueError(f"{name} {text} steps past its stop; the order is START:STOP:STEP")
    steps = math.floor(min((stop - start) / step, MAX_POINTS) + 1e-9)
    return [round(start + index * step, 9) + 0.0 for index in range(steps + 1)]
