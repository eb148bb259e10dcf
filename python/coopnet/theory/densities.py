# SPDX-License-Identifier: GPL-3.0-or-later
"""Densities of sum-product messages, for density evolution.

A symmetric density is a mixture of binary symmetric channels. Here it is the weights of a few
fixed ones, along an array's last axis. A channel between two of them is shared out so that its
capacity is kept. Rounding then has no first-order effect, and some 20 levels do the work of the
thousands that a uniform grid of LLRs needs.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .capacity import Floats, bpsk_llrs, normal_rule

Density = NDArray[np.float64]
SUREST_FINITE_LLR = 16.0
CERTAIN_LLR = 500.0
# OpenBLAS shares a larger product among threads, which here mostly wait for each other.
SINGLE_THREAD_PRODUCTS = 2**18
GROWTH = 3.0  # of the spacing between levels, as the argument of a sinh


def _crossover(llr: Floats) -> Floats:
    return np.asarray(np.exp(-np.logaddexp(0, np.abs(llr))))


def _entropy(crossover: Floats) -> Floats:
    wrong = np.clip(crossover, 1e-300, 0.5)
    return np.asarray(-(wrong * np.log(wrong) + (1 - wrong) * np.log1p(-wrong)) / math.log(2))


class Densities:
    """The two operations of a sum-product decoder, on densities of `levels` weights."""

    def __init__(self, levels: int) -> None:
        spacing = np.sinh(np.linspace(0, GROWTH, levels - 1)) / math.sinh(GROWTH)
        llrs = np.append(SUREST_FINITE_LLR * spacing, CERTAIN_LLR)
        self._entropies = _entropy(_crossover(llrs))
        self.erased, self.certain = np.eye(levels)[[0, -1]]

        a, b = llrs[:, None], llrs[None, :]
        differ = _crossover(a) * (1 - _crossover(b)) + _crossover(b) * (1 - _crossover(a))
        self._check = self.bsc(differ).reshape(levels, -1)
        agreeing, opposing = self.bsc(_crossover(a + b)), self.bsc(_crossover(a - b))
        variable = agreeing + differ[..., None] * (opposing - agreeing)
        self._variable = variable.reshape(levels, -1)

    def bsc(self, crossover: ArrayLike) -> Density:
        levels = np.arange(len(self._entropies), dtype=float)
        place = np.interp(-_entropy(np.asarray(crossover, float)), -self._entropies, levels)
        return np.asarray(np.maximum(1 - np.abs(place[..., None] - levels), 0))

    def bpsk(self, snr_db: ArrayLike) -> Density:
        points, weights = normal_rule(161)
        return np.asarray(weights @ self.bsc(_crossover(bpsk_llrs(snr_db, points))))

    def entropy(self, density: Density) -> Floats:
        """The bits left unknown: at least twice the error rate of a decision."""
        return np.asarray(density @ self._entropies)

    def adder(self, density: Density) -> Density:
        """For (cases, levels), the matrices that add an independent message of that density."""
        return self._operator(density, self._variable)

    def xorer(self, density: Density) -> Density:
        """Like `adder`, for the soft XOR at a parity check."""
        return self._operator(density, self._check)

    def add(self, a: Density, b: Density) -> Density:
        return apply(self.adder(a), b)

    def xor(self, a: Density, b: Density) -> Density:
        return apply(self.xorer(a), b)

    def xor_powers(self, density: Density, count: int) -> Density:
        """The soft XOR of 0, 1, ... count - 1 independent messages, as (cases, count, levels)."""
        powers = np.stack([np.broadcast_to(self.certain, density.shape), density], axis=1)
        while (known := powers.shape[1]) < count:
            more = powers[:, 1 : 1 + count - known] @ self.xorer(powers[:, -1])
            powers = np.concatenate([powers, more], axis=1)
        return np.asarray(powers[:, :count])

    @staticmethod
    def _operator(density: Density, table: Floats) -> Density:
        operators = np.empty((len(density), table.shape[1]))
        step = max(SINGLE_THREAD_PRODUCTS // table.size, 1)
        for first in range(0, len(density), step):
            np.matmul(density[first : first + step], table, out=operators[first : first + step])
        return operators.reshape(*density.shape, -1)


def apply(operator: Density, density: Density) -> Density:
    return np.asarray((density[:, None] @ operator)[:, 0])


def normalised(density: Density) -> Density:
    """Feedback would blow up a rounding error in the total, and tiny weights are slow."""
    kept = np.where(density > 1e-30, density, 0)
    return np.asarray(kept / kept.sum(axis=-1, keepdims=True))
