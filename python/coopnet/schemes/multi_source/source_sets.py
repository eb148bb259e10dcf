# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets of sources as integers, in which bit 0 stands for source 1."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..._native import max_sources

Sets = NDArray[np.int64]


def set_of(numbers: Iterable[int]) -> int:
    return sum(1 << (number - 1) for number in set(numbers))


def numbers_in(sources: int) -> list[int]:
    return [bit + 1 for bit in range(max_sources) if sources >> bit & 1]


def all_sums(vectors: Iterable[int]) -> Sets:
    """Entry i is the XOR of the vectors that the bits of i choose."""
    sums = np.zeros(1, np.int64)
    for vector in vectors:
        sums = np.concatenate([sums, sums ^ vector])
    return sums


@cache
def _sizes() -> Sets:
    return np.array([each.bit_count() for each in range(1 << max_sources)])


def sizes(sets: Sets) -> Sets:
    return _sizes()[sets]


def parities_of_messages(parities: Sequence[int]) -> Sets:
    """For each set of sources that send a 1, the set whose parity is then 1."""
    return all_sums(
        sum((parity >> bit & 1) << column for column, parity in enumerate(parities))
        for bit in range(len(parities))
    )
