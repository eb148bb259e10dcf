# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's datatypes, and their conversion to complex floats."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DATATYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?")


def half_type(datatype: str) -> np.dtype[Any]:
    """The type of each half of a sample, given a `datatype` such as ci16_be."""
    match = _DATATYPE.fullmatch(datatype.strip().lower())
    if not match:
        raise ValueError(
            f"core:datatype must be cf32, cf64, ci32, ci16, cu32 or cu16 with _le or _be, "
            f"or ci8 or cu8, not {datatype!r:.40}"
        )
    field, number, order = match.groups()
    if field == "r":
        raise ValueError(f"its samples are real ({datatype}), but a node needs complex ones")
    return np.dtype(f"{'>' if order == '_be' else '<'}{number[0]}{int(number[1:]) // 8}")


def to_complex(data: bytes, half: np.dtype[Any]) -> NDArray[np.complex64]:
    """The samples in `data`, each two numbers of type `half`. Integers span -1 to 1."""
    halves = np.frombuffer(data, half)
    if half.kind != "f":
        halves = halves / 2.0 ** (8 * half.itemsize - 1) - (half.kind == "u")
    with np.errstate(over="ignore", invalid="ignore"):
        return halves.astype(np.float32).view(np.complex64)
