# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes a plot as data, so that a scheme can make one without knowing how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Series:
    """A `y` of 0 on a logarithmic axis is drawn as an upper bound, at its interval's top."""

    label: str
    x: ArrayLike
    y: ArrayLike
    interval: ArrayLike | None = None
    """(low, high) for each point."""
    kind: Literal["points", "theory", "limit"] = "points"
    """Joined markers, a dashed line, or a dotted line."""
    style: int | None = None
    """Series with the same number share a colour and a marker. None is a neutral grey."""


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
