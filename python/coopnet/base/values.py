# SPDX-License-Identifier: GPL-3.0-or-later
"""Readers for single values, given as text or as Python objects.

Python, GRC and the command line all pass through these, so a mistake gets one message everywhere.
"""

import difflib
import math
import os
from collections.abc import Iterable
from decimal import Context
from numbers import Integral
from typing import Any

PathLike = str | os.PathLike[str]

LARGEST_WHOLE = 2**63 - 1


def _as_float(value: Any) -> float:
    """NaN for anything that is not a real number."""
    try:
        if isinstance(value, str):
            # A minus sign pasted from a paper is U+2212.
            numerator, slash, denominator = value.replace("\u2212", "-").partition("/")
            return float(numerator) / (float(denominator) if slash else 1)
        return math.nan if isinstance(value, bool | complex) else float(value)
    except (ArithmeticError, TypeError, ValueError):
        return math.nan


def _shown(value: object) -> str:
    readable = isinstance(value, str) and math.isnan(_as_float(value)) and value != "nan"
    return repr(value) if readable else str(value)


def brief(thing: object) -> str:
    """For a message: an object as Python shows it, or only its type if that is long."""
    text = repr(thing)
    return text if len(text) <= 60 and "\n" not in text else f"a {type(thing).__name__}"


def number(name: str, value: object) -> float:
    """A real number, also written as a fraction such as 1/2. May be infinite."""
    result = _as_float(value)
    if math.isnan(result):
        raise ValueError(f"{name} must be a number, not {_shown(value)}")
    return result


def whole_number(name: str, value: object, lowest: int | None = None) -> int:
    """An integer, also written as 2000.0 or 1e6."""
    digits = isinstance(value, str) and value.strip().isdecimal() and len(value) < 100
    if digits or (isinstance(value, Integral) and not isinstance(value, bool)):
        result = int(str(value))  # exact, where a float would round
    elif _as_float(value).is_integer():
        result = int(_as_float(value))
    else:
        raise ValueError(f"{name} must be a whole number, not {_shown(value)}")
    if abs(result) > LARGEST_WHOLE:
        raise ValueError(f"{name} is too large: {Context(prec=3).normalize(result):g}")
    if lowest is not None and result < lowest:
        raise ValueError(f"{name} must be {lowest} or more, not {result}")
    return result


def flag(name: str, value: object) -> bool:
    text = str(value).strip().lower()
    if text not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError(f"{name} must be true or false, not {_shown(value)}")
    return text in ("true", "yes", "on", "1")


def choice(name: str, value: object, choices: Iterable[str], advice: str = "") -> str:
    """One of `choices`, in any letter case. The message for any other ends in `advice`."""
    text = str(value).strip().lower()
    choices = list(choices)
    if text not in choices:
        listed = " or ".join(map(repr, choices))
        raise ValueError(f"{name} must be {listed}, not {str(value)!r}{advice}")
    return text


def unknown_name(kind: str, name: str, known: Iterable[str]) -> ValueError:
    """The error for a name that is not in `known`, with the likeliest intention."""
    known = list(known)
    close = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.7)
    advice = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
    return ValueError(f"there is no {kind} {name!r}; {advice}")
