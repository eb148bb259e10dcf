# SPDX-License-Identifier: GPL-3.0-or-later
"""How a stream block is declared in cases/, for the checks in base/test_faults.py."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass
class Example:
    """A block, and clean frames for it. Arrays are (frames, length)."""

    block: object
    inputs: list
    expected: np.ndarray
    """Output 0."""
    tolerance: float = 0


@dataclass(frozen=True)
class Case:
    build: Callable
    """(k, frames, rng) -> Example"""
    soft_inputs: tuple = ()
    """The ports with soft values or symbols, which may be huge, infinite or NaN."""
    decides: bool = False
    """Output 0 is decisions, so the scale of clean input does not matter."""
    spoil: Callable | None = None
    """Damages all input frames in a way that the block must report."""
    rejects_truncated: bool = False
    """The block gives a verdict on each word, and passes on none that fails."""
    latency: int = 0
    """Frames that must follow one before it comes out."""
    closing_frames: int = 0
    """Frames that the block adds when its input ends. These take up a partial frame."""
    symbol_by_symbol: bool = False
    output: int = 0
    """The output that the checks look at, which the others call output 0."""
    path: tuple | None = None
    """The inputs that lead to it, in a node with two halves."""
    erases_whole_symbols: bool = False
    """A NaN erases all that belongs to its symbol, so it is not the same as a 0."""
    k_range: tuple = (8, 100_000)


def random_bits(rng, frames, length):
    return rng.integers(0, 2, (frames, length), dtype=np.uint8)


def signs(bits, dtype=np.float32):
    return (2.0 * bits - 1).astype(dtype)


def as_received(bits):
    """Symbols and gains, on a channel that turns them."""
    gains = np.full(bits.shape, 1 + 1j, np.complex64)
    return [signs(bits, np.complex64) * gains, gains]
