# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft network coding, on NumPy arrays."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base import values
from ..base.arrays import Llrs, as_llrs

XOR_RULES = ("exact", "min", "hard")


def soft_xor(llr_a: ArrayLike, llr_b: ArrayLike, rule: str = "exact") -> Llrs:
    """The LLRs of the XOR of two arrays' bits, in the shape that they broadcast to.

    An LLR is ln P(1)/P(0), so two positive ones give a negative one. "min" keeps the smaller
    magnitude, and "hard" gives +1 or -1. NaN is an erasure, which gives 0. For more arrays, use
    `functools.reduce`.
    """
    rule = values.choice("rule", rule, XOR_RULES)
    try:
        a, b = np.broadcast_arrays(llr_a, llr_b)
    except ValueError:
        raise ValueError(f"the shapes {np.shape(llr_a)} and {np.shape(llr_b)} differ") from None
    flat_a, flat_b = (as_llrs(each.reshape(-1), each.size) for each in (a, b))
    return _native.soft_xor(flat_a, flat_b, rule).reshape(a.shape)
