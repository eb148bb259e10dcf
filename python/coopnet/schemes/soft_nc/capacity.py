# SPDX-License-Identifier: GPL-3.0-or-later
"""What the channel from the XOR of two bits to a relay's combiner can carry."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ...base.values import choice
from ...theory.capacity import Floats, bpsk_error_rate, bpsk_llrs, bsc_capacity, normal_rule


def xor_capacity(a_db: ArrayLike, b_db: ArrayLike, rule: str = "exact") -> Floats:
    """The capacity from the XOR of two BPSK bits to a relay's combiner.

    Args:
        a_db, b_db: Each link's Es/N0 in dB, broadcast against each other.
        rule: "exact" for the paper's equation 20, or "hard" for its equation 16.

    Returns:
        Bits per symbol, in the broadcast shape.
    """
    if choice("rule", rule, ("exact", "hard")) == "hard":
        p, q = bpsk_error_rate(a_db), bpsk_error_rate(b_db)
        return bsc_capacity(p + q - 2 * p * q)
    points, weights = normal_rule(33)
    p, q = (np.exp(-np.logaddexp(0, bpsk_llrs(db, points))) for db in (a_db, b_db))
    p, q = p[..., :, None], q[..., None, :]
    # The chance that the relay gives to the true XOR.
    right = np.maximum(p * q + (1 - p) * (1 - q), 1e-300)
    capacity = 1 + np.log(right) @ weights @ weights / math.log(2)
    return np.asarray(np.clip(capacity, 0, 1))
