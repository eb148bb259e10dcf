# SPDX-License-Identifier: GPL-3.0-or-later
"""Searches for the best code that half-duplex sources can form.

Every message has a penalty that falls steeply with its word's weight. A step adds one vector to
one source's parity, and a Walsh-Hadamard transform gives the total penalty of all 2^K choices.
"""

import numpy as np
from numpy.typing import NDArray

from ...base import values
from .code import NetworkCode, checked_sources
from .source_sets import all_sums, sizes

MAX_ROUNDS = 100_000
STEEPNESS = 8.0
"""One more unit of weight is worth this many words."""
STALE_STEPS = 12
"""Rounds without a gain, before the search starts afresh."""


def _walsh_hadamard(table: NDArray[np.float64]) -> NDArray[np.float64]:
    for _ in range(len(table).bit_length() - 1):
        even, odd = table[::2], table[1::2]
        table = np.concatenate([even + odd, even - odd])
    return table


class _Candidate:
    """A feasible code, whose first group is sources 1 to `size`. Its steps keep it feasible."""

    def __init__(self, sources: int, size: int) -> None:
        self.size = size
        self.parities = np.zeros(sources, np.int64)
        self.users = 1 << np.arange(sources)
        """For each source, the set of those whose parity has its parity as a term."""
        self.messages = np.arange(1 << sources)
        self.words = np.zeros(1 << sources, np.int64)
        """The parity bits of every message."""

    def copy(self) -> "_Candidate":
        other = _Candidate(len(self.parities), self.size)
        other.parities, other.users = self.parities.copy(), self.users.copy()
        other.words = self.words
        return other

    def _penalties(self, words: NDArray[np.int64]) -> NDArray[np.float64]:
        """The weight counts, and so do the sources that it is spread over, as in slow fading."""
        falling = STEEPNESS ** -np.arange(2.0 * len(self.parities) + 3)
        weights, spread = sizes(self.messages) + sizes(words), sizes(self.messages | words)
        return np.where(self.messages > 0, falling[weights] + falling[spread + 2], 0)

    def penalty(self) -> float:
        return float(self._penalties(self.words).sum())

    def _choices(self, source: int) -> NDArray[np.int64]:
        """All that a source can form. In the second group, the low bits of an index say which
        of the first group's parities are terms."""
        bits = 1 << np.arange(len(self.parities))
        if source < self.size:
            return all_sums([bits[source], *bits[self.size :]])
        return all_sums([*self.parities[: self.size], bits[source], *bits[: self.size]])

    def _add(self, source: int, vector: int, index: int) -> None:
        changed = self.users[source]
        self.parities ^= vector * (changed >> np.arange(len(self.parities)) & 1)
        self.words = self.words ^ changed * (sizes(self.messages & vector) & 1)
        if source >= self.size:
            self.users[: self.size] ^= (index >> np.arange(self.size) & 1) << source

    def shake(self, source: int, generator: np.random.Generator) -> None:
        choices = self._choices(source)
        index = int(generator.integers(len(choices)))
        self._add(source, choices[index], index)

    def improve(self, source: int) -> bool:
        now = self._penalties(self.words)
        gains = _walsh_hadamard(self._penalties(self.words ^ self.users[source]) - now)
        choices = self._choices(source)
        index = int(gains[choices].argmax())
        if gains[choices[index]] - gains[0] <= 1e-9 * now.sum():
            return False
        self._add(source, choices[index], index)
        return True

    def descend(self, generator: np.random.Generator) -> None:
        while sum(self.improve(source) for source in generator.permutation(len(self.parities))):
            pass

    def code(self) -> NetworkCode:
        bits = np.arange(len(self.parities))
        parities = np.where(self.parities, self.parities, 1 << bits)
        return NetworkCode(None, parities >> bits[:, None] & 1, range(1, self.size + 1))


def merit(code: NetworkCode) -> tuple[int, int, int]:
    """The distance, then the slow diversity, then the fewest bit errors at that distance."""
    counts, distance = code.spectrum().sum(axis=2), code.distance
    own, parity = np.indices(counts.shape)
    return distance, code.slow_diversity, -int((own * counts)[own + parity == distance].sum())


def search_code(
    sources: int, first_group_size: int | None = None, rounds: int = 50, seed: int = 0
) -> NetworkCode:
    """Searches for a good code that half-duplex sources can form.

    Args:
        sources: K, 2 to 16.
        first_group_size: The sources that send first, 1 to K - 1. None tries those near K / 2.
        rounds: Descents to try, 1 to 100,000.
        seed: Fixes the search; 0 or more.

    Returns:
        The best code found, which need not be the best of all. Codes rank by distance, then by slow
        diversity, then by their bit errors at that distance.
    """
    count = checked_sources(sources)
    if not 1 <= (rounds := values.whole_number("rounds", rounds)) <= MAX_ROUNDS:
        raise ValueError(f"rounds must be from 1 to {MAX_ROUNDS}, not {rounds}")
    # A large first group knows little, and a small one tells the second group little.
    group_sizes = sorted({count // 2, max(count // 2 - 1, 1), (count + 1) // 2}, reverse=True)
    if first_group_size is not None:
        group_sizes = [values.whole_number("first_group_size", first_group_size)]
        if not 0 < group_sizes[0] < count:
            raise ValueError(
                f"first_group_size must be from 1 to {count - 1}, not {group_sizes[0]}"
            )
    generator = np.random.default_rng(values.whole_number("seed", seed, lowest=0))

    found, stale, starts = [], STALE_STEPS, 0
    for _ in range(rounds):
        if stale == STALE_STEPS:
            kept = _Candidate(count, group_sizes[starts % len(group_sizes)])
            starts, shaken = starts + 1, np.arange(count)
        else:
            shaken = generator.choice(count, 2)
        candidate = kept.copy()
        for source in shaken:
            candidate.shake(source, generator)
        candidate.descend(generator)
        if stale == STALE_STEPS or candidate.penalty() < kept.penalty() * (1 - 1e-9):
            kept, stale = candidate, 0
            found.append(candidate.code())
        else:
            stale += 1
    return max(found, key=merit)
