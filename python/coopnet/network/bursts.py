# SPDX-License-Identifier: GPL-3.0-or-later
"""The bursts of adaptive networks, and the time that they take."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .._native import BurstHeader, BurstLayout
from ..modulation.modulation import Symbols

ROW_SAMPLES = 144
ROW_SYMBOLS = 96
MAX_SYMBOLS = 2**17 - 1
LABELS = BurstHeader.sequences


class Head(NamedTuple):
    """A kind of training and header."""

    compact: bool
    most_symbols: int
    rows: int


# The length of a short burst fits the header's own word, which spares it an extension.
SHORT, LONG, COMPACT = HEADS = (
    Head(False, 2**13 - 1, 13),
    Head(False, MAX_SYMBOLS, 17),
    Head(True, MAX_SYMBOLS, 5),
)
MAX_NODES = BurstHeader.slots // len(HEADS)


@cache
def layout_of(head: Head) -> BurstLayout:
    return BurstLayout(head.most_symbols, version=2, compact=head.compact, varies=True)


def head_of(symbols: int, compact: bool) -> Head:
    return COMPACT if compact else SHORT if symbols <= SHORT.most_symbols else LONG


def rows_for(symbols: int, compact: bool) -> int:
    """Of a whole burst with so many `symbols`, and a `compact` head or a robust one."""
    return head_of(symbols, compact).rows - (-symbols // ROW_SYMBOLS)


def symbols_in(rows: int, compact: bool) -> int:
    """The most that a burst of so many `rows` holds, with a `compact` head or a robust one."""
    heads = (head for head in HEADS if head.compact == compact)
    return max(0, *(min((rows - head.rows) * ROW_SYMBOLS, head.most_symbols) for head in heads))


class Burst(NamedTuple):
    """What an adaptive node sends.

    Args:
        start: Its time, in its node's samples.
        symbols: A 1-D complex array of 1 to 131,071, of unit mean power.
        label: A number below 4,096 that travels in its header.
        compact: Whether it has the short head, which needs a link of about 0 dB.
        is_beacon: Whether it begins a round.
    """

    start: int
    symbols: Symbols
    label: int = 0
    compact: bool = False
    is_beacon: bool = False

    @property
    def head(self) -> Head:
        """Its kind of training and header."""
        return head_of(len(self.symbols), self.compact)

    @property
    def channel_uses(self) -> int:
        """Its symbols, and every cell of its head."""
        return self.head.rows * BurstLayout.columns + len(self.symbols)

    @property
    def energy(self) -> float:
        """Of its symbols and its head, in symbols of unit power."""
        own = float(np.vdot(self.symbols, self.symbols).real)
        return self.head.rows * BurstLayout.columns + own

    @property
    def end(self) -> int:
        """The time just after it, in samples."""
        return self.start + rows_for(len(self.symbols), self.compact) * ROW_SAMPLES


def require_sendable(burst: Burst, earliest: int) -> None:
    """Refuses a `burst` that no radio could send, if its first chance is at the time `earliest`."""
    if not (0 < len(burst.symbols) <= MAX_SYMBOLS and 0 <= burst.label < LABELS):
        raise ValueError(f"a burst has 1 to {MAX_SYMBOLS} symbols, and a label below {LABELS}")
    if not math.isfinite(burst.energy):
        raise ValueError("a burst's symbols must be finite")
    if burst.start < earliest:
        raise ValueError("a burst must start at least a turnaround after the step that gives it")
