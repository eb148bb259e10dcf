# SPDX-License-Identifier: GPL-3.0-or-later
"""Ergodic capacity and outage of the protocol on Rayleigh channels, by Monte Carlo.

Rates are in bits per symbol and sensor, so the code's 1/3 is what must fit. Inputs are Gaussian.
"""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...base import values
from ...theory.capacity import Floats
from .nodes import Shape

FORMS = ("corrected", "published")
MAX_DRAWS = 10**6
FULL_SUBSETS = 6
"""With more sensors, only sets of up to two and of all but one or none are checked."""
Matrices = NDArray[np.complex128]


def _fades(generator: np.random.Generator, *shape: int) -> Matrices:
    return np.asarray(generator.standard_normal((*shape, 2)).view(complex)[..., 0] / np.sqrt(2))


def _log_det(gram: Floats | Matrices, snr: Floats) -> Floats:
    """log2 det(I + snr gram), as (SNRs, draws)."""
    eigenvalues = np.maximum(np.linalg.eigvalsh(gram), 0)
    return np.array([np.log2(1 + each * eigenvalues).sum(axis=-1) for each in snr])


def _gram(channel: Matrices) -> Matrices:
    return np.asarray(channel.conj().swapaxes(-1, -2) @ channel)


def _shared_rate(channel: Matrices, snr: Floats) -> Floats:
    """The rate that every column's real stream can have at once: each set of them must fit."""
    gram, count = 2 * _gram(channel).real, channel.shape[-1]
    sizes = range(1, count + 1) if count <= FULL_SUBSETS else (1, 2, count - 1, count)
    rate = np.full((len(snr), len(gram)), np.inf)
    for size in sizes:
        for chosen in map(list, itertools.combinations(range(count), size)):
            rate = np.minimum(rate, _log_det(gram[:, chosen][:, :, chosen], snr) / (2 * size))
    return rate


def _rates(
    shape: Shape, snr_db: ArrayLike, form: str, first_slot: bool, draws: int, seed: int
) -> Floats:
    draws = values.whole_number("draws", draws, lowest=1)
    if draws > MAX_DRAWS:
        raise ValueError(f"draws must be at most {MAX_DRAWS:,}")
    k, q, n = shape.sensors, shape.relay_antennas, shape.destination_antennas
    snr = 10 ** (np.atleast_1d(np.asarray(snr_db, float)) / 10)
    generator = np.random.default_rng(seed)
    up, down = _fades(generator, draws, q, k), _fades(generator, draws, n, q)
    if values.choice("form", form, FORMS) == "published":
        # Equation 27, with its inverse, its split of the power, and its half for two hops.
        inverted = _log_det(np.linalg.inv(_gram(down)), snr / k)
        return np.asarray(np.minimum(inverted, _log_det(_gram(up), snr / k)) / 2 / k)
    rate = _shared_rate(up, snr)
    # A sensor's matched return slot is as good as its own way in, so only this slot can be worse.
    return rate if first_slot else np.minimum(rate, _shared_rate(down[..., :k], snr))


def ergodic_capacity(
    shape: Shape,
    snr_db: ArrayLike,
    form: str = "corrected",
    first_slot: bool = False,
    draws: int = 2000,
    seed: int = 0,
) -> Floats:
    """The mean rate on Rayleigh channels. No code reaches it within one fade: see `outage`.

    Args:
        shape: A `Shape`, of K sensors, Q relay antennas and N destination antennas.
        snr_db: The mean Es/N0 in dB of every link: one, or a list.
        form: "corrected" is the lesser of the two multiple-access channels, with real Gaussian
            inputs of unit power and an alpha of 1. "published" is the paper's equation 27.
        first_slot: Whether "corrected" leaves out the way to the destination.
        draws: Random channels, 1 to 1,000,000.
        seed: Fixes the random draws.

    Returns:
        A 1-D array of bits per symbol and sensor, one for each Es/N0.
    """
    return np.asarray(_rates(shape, snr_db, form, first_slot, draws, seed).mean(axis=1))


def outage(
    shape: Shape,
    snr_db: ArrayLike,
    rate: float = 1 / 3,
    form: str = "corrected",
    first_slot: bool = False,
    draws: int = 20_000,
    seed: int = 0,
) -> Floats:
    """The chance that a Rayleigh fade does not carry a rate for every sensor at once.

    Args:
        shape: A `Shape`, of K sensors, Q relay antennas and N destination antennas.
        snr_db: The mean Es/N0 in dB of every link: one, or a list.
        rate: In bits per symbol and sensor.
        form, first_slot: As in `ergodic_capacity`.
        draws: Random channels, 1 to 1,000,000.
        seed: Fixes the random draws.

    Returns:
        A 1-D array of chances, one for each Es/N0.
    """
    return np.asarray((_rates(shape, snr_db, form, first_slot, draws, seed) < rate).mean(axis=1))
