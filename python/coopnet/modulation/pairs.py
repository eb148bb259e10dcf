# SPDX-License-Identifier: GPL-3.0-or-later
"""Two overlapping BPSK streams as pairs of bits, on NumPy arrays.

A symbol has four log-likelihoods, in the order of 2 * (destination's bit) + (sensor's bit).
"""

from __future__ import annotations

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
    """Decodes the XOR of two messages whose BPSK words were heard on top of each other.

    Args:
        ra_code: The code that both senders used.
        log_likelihoods: (frames, n, 4), or (n, 4) for one frame, as from `detect_pairs`. The last
            axis is in the order of `2 * (destination's bit) + (sensor's bit)`.
        iterations: The most per frame, 1 to 10,000.
        early_stop: Whether to end a frame as soon as it satisfies every check.
        decoder: "acnc" is belief propagation on the pairs of bits, and "acnc3" keeps only their sum
            at the information nodes. "cnc1" decodes the stronger sender, cancels it and decodes the
            other. "cnc2" takes each symbol's XOR and then decodes.

    Returns:
        (frames, k) bits, or (k,) for one frame.
    """
    limit, name = iteration_limit(iterations, early_stop), choice("decoder", decoder, XOR_DECODERS)
    logs = _flat("log_likelihoods", log_likelihoods, ra_code.n)
    return per_frame(lambda frames: _native.decode_xor(ra_code, frames, name, limit), logs)


def detect_pairs(
    received: ArrayLike, state: ArrayLike, detector: str = "sphere", priors: ArrayLike | None = None
) -> Llrs:
    """Separates K pairs of BPSK streams that several antennas hear at once, for one frame.

    Pair i is sensor i's stream and the destination's stream i. K is 1 to 16.

    Args:
        received: (antennas, n) complex samples with noise of unit power, from 1 to 32 antennas.
        state: The (antennas, 2K) channel: the sensors' columns and then the destination's. As
            (S, antennas, 2K) it covers S equal runs of symbols.
        detector: "ml" is exact, for K up to 6, and "sphere" searches a list. "zf", "wl-zf" and
            "wl-mmse" are linear, and the last two use that BPSK is real.
        priors: Log-probabilities shaped like the result, which leaves each pair's own prior out.

    Returns:
        (K, n, 4) log-likelihoods, in the order of `2 * (destination's bit) + (sensor's bit)`.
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
