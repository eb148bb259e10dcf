# SPDX-License-Identifier: GPL-3.0-or-later
"""Two overlapping BPSK streams as pairs of bits, on NumPy arrays.

A symbol has four log-likelihoods, in the order of 2 * (destination's bit) + (sensor's bit).
"""

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base.arrays import Bits, Llrs, as_llrs, per_frame
from ..base.values import choice
from ..codes.ra_code import RaCode, iteration_limit

DETECTORS = ("sphere", "ml", "wl-mmse", "wl-zf", "zf")
XOR_DECODERS = ("acnc", "acnc3", "cnc1", "cnc2")


def _flat(name: str, values: ArrayLike, symbols: int) -> Llrs:
    array = np.asarray(values)
    if array.ndim not in (2, 3) or array.shape[-2:] != (symbols, 4):
        raise ValueError(
            f"{name} must have shape ({symbols}, 4) or (frames, {symbols}, 4), not {array.shape}"
        )
    return as_llrs(array.reshape(*array.shape[:-2], 4 * symbols), 4 * symbols)


def acnc_decode(
    ra_code: RaCode,
    log_likelihoods: ArrayLike,
    iterations: int = 50,
    early_stop: bool = True,
    decoder: str = "acnc",
) -> Bits:
    """(frames, n, 4) log-likelihoods to the (frames, k) bits of the XOR of the two messages."""
    limit, name = iteration_limit(iterations, early_stop), choice("decoder", decoder, XOR_DECODERS)
    logs = _flat("log_likelihoods", log_likelihoods, ra_code.n)
    return per_frame(lambda frames: _native.decode_xor(ra_code, frames, name, limit), logs)


def detect_pairs(
    received: ArrayLike, state: ArrayLike, detector: str = "sphere", priors: ArrayLike | None = None
) -> Llrs:
    """One frame of (antennas, n) samples to (K, n, 4) log-likelihoods.

    `state` is (antennas, 2K): the sensors' columns and then the destination's, for noise of unit
    power. As (S, antennas, 2K) it covers S equal runs of symbols. `priors` are log-probabilities
    shaped like the result, which leaves each pair's own prior out.
    """
    samples = np.ascontiguousarray(received, np.complex64)
    states = np.ascontiguousarray(state, np.complex64)
    if states.ndim == 2:
        states = states[None]
    if (
        samples.ndim != 2
        or states.ndim != 3
        or states.shape[1] != len(samples)
        or states.shape[2] % 2
    ):
        raise ValueError(
            "received must be (antennas, n) and state (antennas, 2K) or (S, antennas, 2K), "
            f"not {samples.shape} and {np.shape(state)}"
        )
    (antennas, symbols), pairs = samples.shape, states.shape[2] // 2
    kind = choice("detector", detector, DETECTORS)
    kernel = _native.PairDetector(kind, pairs, antennas, symbols, len(states))
    known = None if priors is None else np.atleast_2d(_flat("priors", priors, symbols))
    return kernel.detect(samples, states, known).reshape(pairs, symbols, 4)
