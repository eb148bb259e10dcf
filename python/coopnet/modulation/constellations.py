# SPDX-License-Identifier: GPL-3.0-or-later
"""The built-in points, in the order of their Gray labels, and those of gr-digital's objects."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def _gray_places(count: int) -> NDArray[np.int64]:
    """Where each label lies along a line or round a circle."""
    places = np.arange(count)
    return np.argsort(places ^ (places >> 1))


def _square(side: int) -> list[complex]:
    """The first half of a label chooses the real level, and the second the imaginary."""
    levels = 2 * _gray_places(side) - (side - 1)
    return [complex(real, imag) for real in levels for imag in levels]


POINTS: dict[str, list[complex]] = {
    "bpsk": [-1, 1],
    "qpsk": _square(2),
    "8psk": list(np.exp(2j * np.pi * _gray_places(8) / 8)),
    "16qam": _square(4),
    "64qam": _square(8),
}


def is_constellation(given: object) -> bool:
    """Whether it is a `digital.constellation`."""
    return hasattr(given, "pre_diff_code") and hasattr(given, "points")


def points_of(constellation: Any) -> list[complex]:
    """With the labels that the stock Constellation Modulator gives them."""
    if constellation.dimensionality() != 1:
        raise ValueError("a constellation must have one dimension: one symbol for each label")
    points = constellation.points()
    coded = constellation.apply_pre_diff_code()
    return [points[i] for i in constellation.pre_diff_code()] if coded else list(points)
