# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes a plot as data, so that a scheme can make one without knowing how it is drawn."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Series:
    """A `y` of 0 on a logarithmic axis is drawn as an upper bound, at its interval's top."""

    label: str
    x: ArrayLike
    y: ArrayLike
    interval: ArrayLike | None = None
    """(low, high) for each point."""
    kind: Literal["points", "marks", "theory", "limit"] = "points"
    """Joined markers, lone ones, a dashed line, or a dotted line."""
    style: int | None = None
    """Series with the same number share a colour and a marker. None is a neutral grey."""


def joined(parts: Sequence[Series]) -> Series:
    """Measured `parts` as one series, which looks like the first."""
    x, y, interval = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("x", "y", "interval")
    )
    return replace(parts[0], x=x, y=y, interval=interval)


def until_rare(measure: Callable[[float], Series], grid: Iterable[float], rate: float) -> Series:
    """Takes a point at a time from `measure` along the `grid`, up to the first below `rate`."""
    points = []
    for x in grid:
        points.append(measure(x))
        if np.max(points[-1].y) < rate:
            break
    return joined(points)


@dataclass(frozen=True)
class Threshold:
    """A vertical line."""

    label: str
    x: float
    kind: Literal["theory", "limit"] = "limit"
    style: int | None = None


@dataclass(frozen=True)
class Panel:
    x_label: str
    y_label: str
    series: Sequence[Series]
    thresholds: Sequence[Threshold] = ()
    log_y: bool = False
    y_range: tuple[float, float] | None = None
    title: str = ""


Chart = Sequence[Panel]
"""Panels side by side."""
