# SPDX-License-Identifier: GPL-3.0-or-later
"""What ideal codes could do, given a relay that forwards hard decisions."""

import numpy as np
from numpy.typing import ArrayLike

from ...theory.capacity import Floats, bpsk_capacity, bpsk_error_rate, combined_capacity


def information_bound(
    sd: ArrayLike, sr: ArrayLike, rd: ArrayLike, fraction: ArrayLike, relay_rate: ArrayLike
) -> Floats:
    """The most bits that reach the sink per symbol of the sensor, for Es/N0 in dB.

    A relayed decision adds no more than it tells beyond the direct link, nor than its share of
    the relay's word can carry.
    """
    direct = bpsk_capacity(sd)
    told = combined_capacity(sd, bpsk_error_rate(sr)) - direct
    carried = bpsk_capacity(rd) / np.asarray(relay_rate)
    return np.asarray(direct + np.asarray(fraction) * np.minimum(told, carried))
