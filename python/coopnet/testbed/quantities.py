# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers with units, as people write them in a testbed file."""

import re
from collections.abc import Callable, Mapping
from functools import partial

from ..base.values import whole_number

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
HERTZ = {prefix + unit: scale for prefix, scale in _PREFIXES.items() for unit in ("hz", "")}
RATE = HERTZ | {p + unit: scale for p, scale in _PREFIXES.items() for unit in ("s/s", "sps")}
SECONDS = {"": 1.0, "s": 1.0, "ms": 1e-3, "us": 1e-6, "\u03bcs": 1e-6, "ns": 1e-9}
DECIBELS = {"": 1.0, "db": 1.0}
PPM = {"": 1.0, "ppm": 1.0}
DBC = DECIBELS | {"dbc": 1.0}
DEGREES = dict.fromkeys(["", "\u00b0", "deg", "degree", "degrees"], 1.0)
PERCENT = {"%": 1.0}
PLAIN = {"": 1.0}

_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(\D*)")


def quantity(name: str, text: str, units: Mapping[str, float], low: str, high: str) -> float:
    """The value of `text` in the base unit. The limits are written as a user would write them."""
    value = _value(name, text, units, example=high)
    if not _value(name, low, units, high) <= value <= _value(name, high, units, high):
        raise ValueError(f"{name} must be from {low} to {high}, not {text}")
    return value


def between(units: Mapping[str, float], low: str, high: str) -> Callable[[str, str], float]:
    """A reader of a key's quantity in those `units`, from `low` to `high`."""
    return partial(quantity, units=units, low=low, high=high)


def whole(low: int, high: int) -> Callable[[str, str], int]:
    """A reader of a key's whole number, from `low` to `high`."""

    def read(name: str, text: str) -> int:
        value = whole_number(name, text)
        if not low <= value <= high:
            raise ValueError(f"{name} must be from {low} to {high}, not {value}")
        return value

    return read


def _value(name: str, text: str, units: Mapping[str, float], example: str) -> float:
    tidy = text.strip().casefold().replace("\u2212", "-").replace("_", "")
    match = _QUANTITY.fullmatch(tidy)
    if not match or match[2] not in units:
        raise ValueError(f"{name} must be a quantity such as {example}, not {text!r}")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", match[1]):
        raise ValueError(
            f"{name}: the comma in {text!r} could mean two things; use a point or none"
        )
    return float(match[1].replace(",", ".")) * units[match[2]]
