# SPDX-License-Identifier: GPL-3.0-or-later
"""Bit error rates in Rayleigh fading, against the mean Es/N0 in dB of a whole symbol."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...base import values
from ...theory.capacity import Floats
from .code import NetworkCode

ANGLES = 64
MAX_PRECODED_SOURCES = 4
MAX_DRAWS = 10**9
DRAWS_AT_ONCE = 20_000


def _linear(snr_db: ArrayLike) -> Floats:
    return np.asarray(10 ** (np.asarray(snr_db, float) / 10))


def uncooperative_ber(snr_db: ArrayLike) -> Floats:
    """The bit error rate of BPSK at full power in Rayleigh fading.

    Args:
        snr_db: The mean Es/N0 in dB, in any shape.

    Returns:
        The rates, in that shape.
    """
    snr = _linear(snr_db)
    return np.asarray(0.5 / (1 + snr + np.sqrt(snr * (1 + snr))))


def union_bound(code: NetworkCode, snr_db: ArrayLike, coherence: int = 1) -> Floats:
    """An upper bound on the BER of maximum likelihood in Rayleigh fading.

    Sources always hear each other. Each pairwise error is exact, by Craig's integral.

    Args:
        code: A `NetworkCode`.
        snr_db: The mean Es/N0 in dB of a whole QPSK symbol, in any shape.
        coherence: Phases that a fade lasts, 1 or more. A source's two axes share a fade in all but
            one of them.

    Returns:
        The bounds, in the shape of `snr_db`.
    """
    apart = 1 / values.whole_number("coherence", coherence, lowest=1)
    spectrum = code.spectrum()
    own, parity, both = np.nonzero(spectrum)
    angles = (np.arange(ANGLES) + 0.5) * np.pi / 2 / ANGLES
    axis_snr = _linear(snr_db)[..., None, None] / 2 / np.sin(angles)[:, None] ** 2
    one_axis, two_axes = 1 / (1 + axis_snr), 1 / (1 + 2 * axis_snr)
    fast = one_axis ** (own + parity)
    slow = one_axis ** (own + parity - 2 * both) * two_axes**both
    pairwise = (apart * fast + (1 - apart) * slow).mean(axis=-2) / 2
    return np.asarray(pairwise @ (own * spectrum[own, parity, both]) / code.sources)


def vandermonde_precoder(sources: int) -> NDArray[np.complex128]:
    """A unitary matrix under which any two BPSK vectors differ in every entry.

    Its rows are the powers of the roots of x^K = j, or of x^3 = exp(j pi / 3).
    """
    if not 2 <= values.whole_number("sources", sources) <= MAX_PRECODED_SOURCES:
        raise ValueError(f"the precoder takes 2 to {MAX_PRECODED_SOURCES} sources, not {sources}")
    index, turn = np.arange(sources), np.pi / (3 if sources == 3 else 2)
    roots = np.exp(1j * (turn + 2 * np.pi * index) / sources)
    return np.asarray(roots[:, None] ** index / np.sqrt(sources))


def precoded_ber(sources: int, snr_db: float, draws: int, seed: int = 0) -> tuple[float, float]:
    """Simulates the bit error rate of linear constellation precoding in Rayleigh fading.

    Each source sends one entry of the precoded vector of all K bits, which it is given for free,
    and the destination decodes by maximum likelihood. Rate and energy are the network code's.

    Args:
        sources: K, 2 to 4.
        snr_db: The mean Es/N0 in dB.
        draws: Vectors to send, each on new fades; 1 to 10^9.
        seed: Fixes the random draws.

    Returns:
        The rate, and its standard error.
    """
    precoder = vandermonde_precoder(sources)
    if not 1 <= (draws := values.whole_number("draws", draws)) <= MAX_DRAWS:
        raise ValueError(f"draws must be from 1 to {MAX_DRAWS}, not {draws}")
    messages = np.arange(1 << sources)[:, None] >> np.arange(sources) & 1
    points = (2 * messages - 1) @ precoder.T
    features = np.hstack([np.abs(points) ** 2, -2 * points.real, -2 * points.imag]).T
    generator, counts = np.random.default_rng(seed), np.zeros(sources + 1)
    for done in range(0, draws, DRAWS_AT_ONCE):
        size = min(DRAWS_AT_ONCE, draws - done)
        sent = generator.integers(len(points), size=size)
        power = _linear(snr_db) * generator.exponential(size=(size, sources))
        noise = generator.standard_normal((size, 2 * sources)).view(complex)
        matched = power * points[sent] + np.sqrt(power / 2) * noise
        # einsum, since a threaded BLAS is slower on so thin a product.
        distances = np.einsum("df,fp->dp", np.hstack([power, matched.real, matched.imag]), features)
        wrong = messages[sent ^ distances.argmin(axis=1)].sum(axis=1)
        counts += np.bincount(wrong, minlength=sources + 1)
    shares = np.arange(sources + 1) / sources
    mean = counts @ shares / draws
    return float(mean), float(np.sqrt(counts @ (shares - mean) ** 2) / draws)
