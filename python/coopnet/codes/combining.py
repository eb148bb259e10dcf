# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft network coding, on NumPy arrays."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base import values
from ..base.arrays import Llrs, as_llrs

XOR_RULES = ("exact", "min", "hard")


def soft_xor(llr_a: ArrayLike, llr_b: ArrayLike, rule: str = "exact") -> Llrs:
    """The soft values of the XOR of two independent bits. For more, use `functools.reduce`.

    Args:
        llr_a, llr_b: Each ln P(1)/P(0), in shapes that broadcast. NaN is an erasure, and gives 0.
        rule: "exact"; "min", which keeps the smaller magnitude; or "hard", for +1 or -1.

    Returns:
        float32 LLRs, in the shape that the two broadcast to.

    Example:
        Two likely 1s make a likely 0, which is less sure than either:

        >>> from gnuradio import coopnet
        >>> coopnet.soft_xor([2, 2, 2], [3, -3, 0], rule="min").astype(int).tolist()
        [-2, 2, 0]
        >>> round(float(coopnet.soft_xor(2, 3)), 2)
        -1.69
    """
    rule = values.choice("rule", rule, XOR_RULES)
    try:
        a, b = np.broadcast_arrays(llr_a, llr_b)
    except ValueError:
        raise ValueError(f"the shapes {np.shape(llr_a)} and {np.shape(llr_b)} differ") from None
    flat_a, flat_b = (as_llrs(each.reshape(-1), each.size) for each in (a, b))
    return _native.soft_xor(flat_a, flat_b, rule).reshape(a.shape)
