# SPDX-License-Identifier: GPL-3.0-or-later
"""Capacities of binary-input channels. Every function takes numbers or arrays."""

from __future__ import annotations

import math
from functools import cache
from typing import cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
EXTREME_DB = 100.0


def _unwrapped(result: Floats) -> Floats:
    """A number for a number, rather than an array without axes."""
    return cast(Floats, np.asarray(result)[()])


def _power(snr_db: ArrayLike) -> Floats:
    snr_db = np.asarray(snr_db, float)
    if np.isnan(snr_db).any():
        raise ValueError("an SNR must be a number, not nan")
    return np.asarray(10 ** (np.clip(snr_db, -EXTREME_DB, EXTREME_DB) / 10))


def _probability(name: str, value: ArrayLike) -> Floats:
    chance = np.asarray(value, float)
    if not ((chance >= 0) & (chance <= 1)).all():
        raise ValueError(f"{name} must be from 0 to 1, not {chance}")
    return chance


@cache
def normal_rule(nodes: int = 81) -> tuple[Floats, Floats]:
    """Points and weights that average over a standard normal variable."""
    points = np.linspace(-8, 8, nodes)
    weights = np.exp(-(points**2) / 2)
    return points, weights / weights.sum()


def bpsk_llrs(snr_db: ArrayLike, points: Floats) -> Floats:
    """The LLR of a sent 1 for each standard normal noise value, along a new last axis."""
    power = _power(snr_db)[..., None]
    return np.asarray(4 * power + np.sqrt(8 * power) * points)


def _information(llr: Floats) -> Floats:
    """The bits that an LLR gives about a sent 1."""
    return np.asarray(1 - np.logaddexp(0, -llr) / math.log(2))


def bpsk_error_rate(snr_db: ArrayLike) -> Floats:
    """The bit error rate of uncoded BPSK over AWGN.

    Args:
        snr_db: Es/N0 in dB; a number or an array.

    Returns:
        The chance that a hard decision is wrong, in the same shape.
    """
    from scipy.special import erfc  # slow to import

    return _unwrapped(erfc(np.sqrt(_power(snr_db))) / 2)


def bpsk_capacity(snr_db: ArrayLike) -> Floats:
    """The capacity of BPSK over AWGN, with soft decisions.

    Args:
        snr_db: Es/N0 in dB; a number or an array.

    Returns:
        Bits per symbol, 0 to 1, in the same shape.

    Example:
        A code of rate 1/2 needs an Es/N0 of -2.82 dB:

        >>> from gnuradio.coopnet import theory
        >>> theory.bpsk_capacity([-40, -2.82, 20]).round(2).tolist()
        [0.0, 0.5, 1.0]
    """
    points, weights = normal_rule()
    return _unwrapped(np.clip(_information(bpsk_llrs(snr_db, points)) @ weights, 0, 1))


def bpsk_dispersion(snr_db: ArrayLike) -> Floats:
    """The channel dispersion of BPSK over AWGN, which sets the cost of a short frame.

    Args:
        snr_db: Es/N0 in dB; a number or an array.

    Returns:
        The variance of the information in one symbol, in bits squared, in the same shape.
    """
    points, weights = normal_rule()
    information = _information(bpsk_llrs(snr_db, points))
    return _unwrapped((information - (information @ weights)[..., None]) ** 2 @ weights)


def bsc_capacity(crossover: ArrayLike) -> Floats:
    """The capacity of the binary symmetric channel.

    Args:
        crossover: The chance that a bit is flipped, 0 to 1; a number or an array.

    Returns:
        Bits per symbol, 0 to 1, in the same shape.
    """
    from scipy.special import entr

    crossover = _probability("crossover", crossover)
    return _unwrapped(1 - (entr(crossover) + entr(1 - crossover)) / math.log(2))


def combined_capacity(snr_db: ArrayLike, crossover: ArrayLike) -> Floats:
    """The capacity when a bit is heard both as BPSK over AWGN and over a binary symmetric channel.

    Args:
        snr_db: The first one's Es/N0 in dB; a number or an array.
        crossover: The second one's chance of flipping a bit, 0 to 1; likewise.

    Returns:
        Bits per symbol, 0 to 1, in the shape that the two broadcast to.
    """
    points, weights = normal_rule()
    wrong = np.clip(_probability("crossover", crossover), 1e-15, 1 - 1e-15)[..., None]
    direct, decision = bpsk_llrs(snr_db, points), np.log((1 - wrong) / wrong)
    agreeing, opposing = _information(direct + decision), _information(direct - decision)
    return _unwrapped(np.clip(((1 - wrong) * agreeing + wrong * opposing) @ weights, 0, 1))


@cache
def _capacity_table() -> tuple[Floats, Floats]:
    snr_db = np.arange(-60, 13, 0.02)
    return np.log(bpsk_capacity(snr_db)), snr_db


def bpsk_limit_db(rate: ArrayLike) -> Floats:
    """The inverse of `bpsk_capacity`: the least SNR at which a code of some rate can work.

    Args:
        rate: Bits per symbol, 0 to 1; a number or an array.

    Returns:
        Es/N0 in dB, in the same shape. It is minus infinity for 0, and infinity for 1.
    """
    rate = _probability("rate", rate)
    log_capacities, snr_db = _capacity_table()
    with np.errstate(divide="ignore"):
        faint = 10 * np.log10(rate * math.log(2))  # where capacity is proportional to power
        limit = np.interp(np.log(rate), log_capacities, snr_db, right=snr_db[-1])
    return _unwrapped(np.where(rate == 1, np.inf, np.where(faint < snr_db[0], faint, limit)))
