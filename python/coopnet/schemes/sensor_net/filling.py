# SPDX-License-Identifier: GPL-3.0-or-later
"""Fills a slot or a parcel from a stream's window."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

from ...modulation.modulation import Symbols
from .fields import bits_of
from .frames import Frames, key_of
from .messages import Piece, runs_of
from .rates import BITS, MODULATIONS, first_try, shortness
from .window import Window

SPARE_BITS = 16
"""For the counts in a message, which grow as it is filled."""


class Filling:
    """The pieces that fit. `room` gives their symbols, if they add so many bits to the message."""

    def __init__(
        self, frames: Frames, window: Window, share: int, room: Callable[[int], int]
    ) -> None:
        self._frames, self._window, self._share, self._room = frames, window, share, room
        self._bits, self._symbols = SPARE_BITS, 0
        self.pieces: list[Piece] = []

    def left(self, more_bits: int = 0) -> int:
        """The symbols that are free, if the message grows by that."""
        return self._room(self._bits + more_bits) - self._symbols

    def _add(self, piece: Piece) -> int:
        """As many of its frames as fit, and says how many."""
        count = min(max(self.left(bits_of(piece)), 0) // piece.symbols, len(piece.numbers))
        if count:
            self.pieces.append(piece._replace(numbers=piece.numbers[:count]))
            self._bits += bits_of(self.pieces[-1])
            self._symbols += count * piece.symbols
        return count

    def _by_size(self, numbers: Iterable[int]) -> list[tuple[int, tuple[int, ...]]]:
        groups = defaultdict(list)
        for number in numbers:
            groups[self._window.held[number].size].append(number)
        return [(size, run) for size, group in groups.items() for run in runs_of(group)]

    def repeat(self, asked: Piece) -> None:
        """Who asks may have had to guess the size."""
        window, bits = self._window, self._frames.bits
        known = (n for n in asked.unwrapped(window.oldest) if window.oldest <= n < window.unsent)
        for size, run in self._by_size(known):
            own, guessed = (bits[each] * shortness(bits[each]) for each in (size, asked.size))
            self._add(Piece(run, size, asked.start, math.ceil(asked.symbols * (own / guessed))))

    def _first_tries(self, numbers: Iterable[int]) -> list[Piece]:
        share, bits = self._share, self._frames.bits
        return [Piece(run, n, 0, first_try(share, bits[n])) for n, run in self._by_size(numbers)]

    def _fit(self, pieces: list[Piece]) -> bool:
        symbols = sum(len(each.numbers) * each.symbols for each in pieces)
        return symbols <= self.left(sum(map(bits_of, pieces)))

    def try_first(self, numbers: Iterable[int]) -> None:
        """As many of these as fit, from the first on."""
        held, left, chosen = self._window.held, self.left(), []
        tries = [first_try(self._share, bits) for bits in self._frames.bits]
        for number in numbers:
            if (left := left - tries[held[number].size]) < 0:
                break
            chosen.append(number)
        while chosen and not self._fit(pieces := self._first_tries(chosen)):
            del chosen[-1 - len(chosen) // 64 :]
        if chosen:
            self.pieces += pieces
            self._window.mark_sent(chosen[-1] + 1)

    def symbols(self, stream: int, modulation: int) -> list[Symbols]:
        """Of each piece."""
        window, parts = self._window, []
        for piece in self.pieces:
            packets = [window.held[number].packet for number in piece.numbers]
            keys = [key_of(stream, window.epoch, number) for number in piece.numbers]
            count = piece.symbols * BITS[modulation]
            bits = self._frames.code(piece.size).encode(packets, keys, piece.start, count)
            parts.append(MODULATIONS[modulation].map(bits).ravel())
        return parts
