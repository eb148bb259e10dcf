# SPDX-License-Identifier: GPL-3.0-or-later
"""The network code: which bits each source sums, and who sends at once."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _native
from ...base import values
from ...base.arrays import Bits, Llrs, as_bits, as_llrs, per_frame
from .known_codes import KNOWN_CODES
from .matrix_file import is_inline, read_matrix
from .source_sets import numbers_in, parities_of_messages, set_of, sizes

DECODERS = ("auto", "ml", "osd")
DEFAULT_SOURCES = 3


def checked_sources(sources: object) -> int:
    count = values.whole_number("sources", sources)
    low, high = _native.min_sources, _native.max_sources
    if not low <= count <= high:
        raise ValueError(f"sources must be from {low} to {high}, not {count}")
    return count


def _parities(matrix: Any) -> tuple[int, ...]:
    rows = np.asarray(matrix)
    if rows.ndim != 2 or rows.shape[1] not in (len(rows), 2 * len(rows)):
        shape = " by ".join(map(str, rows.shape)) if rows.ndim > 1 else "no table"
        raise ValueError(f"matrix must be P, K by K, or G = [I | P], K by 2K; this is {shape}")
    count = checked_sources(len(rows))
    if rows.dtype.kind not in "biuf" or not np.isin(rows, (0, 1)).all():
        raise ValueError("matrix must hold only 0s and 1s")
    if rows.shape[1] > count and not np.array_equal(rows[:, :count], np.eye(count)):
        raise ValueError("the left half of a matrix G = [I | P] must be the identity")
    return tuple(set_of((np.flatnonzero(column) + 1).tolist()) for column in rows.T[-count:])


def _first_group(given: object, sources: int) -> tuple[int, ...]:
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    group = {values.whole_number("a source in the first group", item) for item in items}
    if strangers := sorted(number for number in group if not 1 <= number <= sources):
        raise ValueError(f"the first group takes sources from 1 to {sources}, not {strangers[0]}")
    if not 0 < len(group) < sources:
        raise ValueError("each group needs a source, or no one would be listening")
    return tuple(sorted(group))


class NetworkCode:
    """A systematic (2K, K) code across K sources, which half-duplex nodes can form.

    Args:
        sources: K, 2 to 16. None takes the matrix's, or 3.
        matrix: A parity matrix P, (K, K), or `G = [I | P]`, (K, 2K); as an array, a file, or text
            such as "011/101/110@1". `P[i][j]` is 1 if source j's parity holds source i's bit. None
            gives the best known code.
        first_group: The sources that send first, numbered from 1. None takes those of the known
            code, the file or the text, or else source 1.
    """

    def __init__(
        self,
        sources: int | None = None,
        matrix: ArrayLike | PathLike[str] | None = None,
        first_group: Iterable[int] | None = None,
    ) -> None:
        if matrix is None:
            count = checked_sources(DEFAULT_SOURCES if sources is None else sources)
            size, masks = KNOWN_CODES[count]
            parities = tuple(int(mask, 16) for mask in masks.split())
            self._adopt(parities, range(1, size + 1) if first_group is None else first_group)
        elif isinstance(matrix, str | PathLike):
            self._read(matrix if isinstance(matrix, str) else Path(matrix), first_group)
        else:
            self._adopt(_parities(matrix), first_group)
        if sources is not None and checked_sources(sources) != self.sources:
            raise ValueError(f"sources is {sources}, but the matrix is for {self.sources}")

    def _read(self, name: str | Path, first_group: Iterable[int] | None) -> None:
        rows, written = read_matrix(name)
        try:
            self._adopt(_parities(rows), written if first_group is None else first_group)
        except ValueError as error:
            raise ValueError(f"{name}: {error}" if not is_inline(name) else error) from None

    def _adopt(self, parities: tuple[int, ...], first_group: Iterable[int] | None) -> None:
        self._parities = parities
        self._first = _first_group(1 if first_group is None else first_group, len(parities))
        for number in self.first_group + self.second_group:
            self._require_feasible(number)

    def _require_feasible(self, number: int) -> None:
        parity, peers = self.parities[number - 1], self.peers(number)
        if not parity:
            raise ValueError(
                f"source {number}'s parity, column {number}, is empty; "
                f"to repeat its own bit, put a 1 in row {number}"
            )
        known = [set_of([each]) for each in (number, *peers)]
        reason = "is in its group, so sends at the same time"
        if self.hears_parities(number):
            known += [self.parities[peer - 1] for peer in peers]
            reason += ", and no sum of the first group's parities makes up for that"
        nearest = _native.nearest_sum(parity, known)
        if nearest == parity:
            return
        unknown = [
            bit
            for bit in numbers_in(parity)
            if _native.nearest_sum(set_of([bit]), known) != set_of([bit])
        ]
        bit = min(unknown, key=lambda each: each in numbers_in(nearest))
        terms = " + ".join(f"b{each}" for each in numbers_in(parity))
        raise ValueError(
            f"source {number} cannot know bit b{bit} of its parity {terms}: source {bit} {reason}"
        )

    @property
    def sources(self) -> int:
        """K, the number of sources."""
        return len(self._parities)

    @property
    def parities(self) -> tuple[int, ...]:
        """Each source's mask when it hears everything. Bit 0 stands for source 1."""
        return self._parities

    @property
    def matrix(self) -> Bits:
        """P, with a row for each source's bit and a column for each source's parity."""
        return np.asarray(np.array(self.parities) >> np.arange(self.sources)[:, None] & 1, np.uint8)

    @property
    def first_group(self) -> tuple[int, ...]:
        """The sources that send in a phase's first slot, numbered from 1."""
        return self._first

    @property
    def second_group(self) -> tuple[int, ...]:
        """The sources that send in a phase's second slot, numbered from 1."""
        return tuple(each for each in range(1, self.sources + 1) if each not in self._first)

    def hears_parities(self, number: int) -> bool:
        """Whether a source hears its peers' parities in time to use them.

        Args:
            number: Which source, from 1 to K.

        Returns:
            True if it is in the second group.
        """
        if not 1 <= values.whole_number("number", number) <= self.sources:
            raise ValueError(f"number must be from 1 to {self.sources}, not {number}")
        return number not in self._first

    def peers(self, number: int) -> tuple[int, ...]:
        """The sources that one source hears.

        Args:
            number: Which source, from 1 to K.

        Returns:
            The numbers of the other group.
        """
        return self.first_group if self.hears_parities(number) else self.second_group

    def spectrum(self) -> NDArray[np.int64]:
        """Counts the words by their weights.

        Returns:
            (K + 1, K + 1, K + 1) counts, indexed by a word's 1s in own bits, its 1s in parities,
            and its sources with a 1 in both.
        """
        own, parity = np.arange(1 << self.sources), parities_of_messages(self.parities)
        counts = np.zeros((self.sources + 1,) * 3, np.int64)
        np.add.at(counts, (sizes(own), sizes(parity), sizes(own & parity)), 1)
        return counts

    @property
    def distance(self) -> int:
        """The minimum Hamming distance, which is the diversity if each phase fades anew."""
        own, parity, _ = np.nonzero(self.spectrum())
        return int((own + parity)[own > 0].min())

    @property
    def slow_diversity(self) -> int:
        """The fewest sources in which words differ, which is the diversity in slow fading."""
        own, parity, both = np.nonzero(self.spectrum())
        return int((own + parity - both)[own > 0].min())

    def encode(self, bits: ArrayLike) -> Bits:
        """Adds the parities that sources form when they hear everything.

        Args:
            bits: (words, K), a bit of each source. One word may be 1-D.

        Returns:
            (words, 2K) bits, the given ones and then the parities.
        """
        own = as_bits(bits, self.sources)
        return np.concatenate([own, own @ self.matrix & 1], axis=-1)

    def decode_soft(self, llr: ArrayLike, decoder: str = "auto") -> Llrs:
        """Soft values of the sources' bits.

        Args:
            llr: (words, 2K) LLRs, ln P(1)/P(0), of the bits and then the parities. One word may be
                1-D.
            decoder: "ml" tries all 2^K words, and "osd" about K^2 / 2. "auto" is "ml" up to 10
                sources.

        Returns:
            (words, K) max-log LLRs.
        """
        method = values.choice("decoder", decoder, DECODERS)

        def decode(words: Llrs) -> Llrs:
            return _native.network_decode(self.parities, np.ascontiguousarray(words.T), method).T

        return per_frame(decode, as_llrs(llr, 2 * self.sources))

    def decode(self, llr: ArrayLike, decoder: str = "auto") -> Bits:
        """The sources' bits in the likeliest word that the decoder finds.

        Args:
            llr: (words, 2K) LLRs, ln P(1)/P(0), of the bits and then the parities. One word may be
                1-D.
            decoder: "auto", "ml" or "osd", as in `decode_soft`.

        Returns:
            (words, K) bits.
        """
        return (self.decode_soft(llr, decoder) > 0).astype(np.uint8)

    def __str__(self) -> str:
        """The inline form, which `matrix` takes."""
        rows = "/".join("".join(map(str, row)) for row in self.matrix)
        return f"{rows}@{'+'.join(map(str, self.first_group))}"

    def __repr__(self) -> str:
        return f"NetworkCode(matrix={str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NetworkCode) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))
