# SPDX-License-Identifier: GPL-3.0-or-later
"""How an analog relay tells the ends what became of their symbols, when no one does it for free.

On the air each end's gain differs from one subcarrier to the next, and turns slowly with what is
left of its carrier offset. Both vary smoothly, so a few coefficients describe them. The relay sends
those as analog values, after the sum.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..._native import BurstLayout
from ...modulation.forwarding import Shares, power_of
from ...modulation.modulation import Symbols
from ...radio.slots import COLUMNS, FFT_SIZE, SUBCARRIERS

DELAY_REACH = 10
"""In samples each way: the receiver's 8, and room for the ends' timing."""
ROWS_PER_TIME_TERM = 24
COPIES = 2
MAX_SYMBOLS = 100_000


def _slow_changes(rows: int) -> NDArray[np.float64]:
    """Chebyshev polynomials over the rows."""
    degrees = np.arange(2 + rows // ROWS_PER_TIME_TERM)
    return np.asarray(np.cos(np.outer(np.arccos(np.linspace(-1, 1, rows)), degrees)))


def _short_delays() -> NDArray[np.complex128]:
    """What each whole delay does to each subcarrier."""
    delays = np.arange(-DELAY_REACH, DELAY_REACH + 1)
    return np.asarray(np.exp(-2j * np.pi * np.outer(SUBCARRIERS, delays) / FFT_SIZE))


class SentGains:
    """For frames of so many `symbols`. Gains are (frames, 2, symbols), at up to unit power."""

    def __init__(self, symbols: int) -> None:
        if symbols > MAX_SYMBOLS:
            raise ValueError(
                f"a relay can send the gains of up to {MAX_SYMBOLS:,} symbols, not {symbols:,}; "
                "lower k"
            )
        cells = np.array(BurstLayout(symbols, 2)._payload_cells())
        self._cells = cells - cells.min() // COLUMNS * COLUMNS
        rows = self._cells.max() // COLUMNS + 1
        self._slow, self._short = _slow_changes(rows), _short_delays()
        # Pilots leave holes in the grid, so the products of the two must be made orthonormal.
        used = np.bincount(self._cells, minlength=rows * COLUMNS).reshape(rows, COLUMNS, 1)
        by_row = self._short.conj().T @ (used * self._short)
        pairs = self._slow[:, :, None] * self._slow[:, None, :]
        gram = np.tensordot(pairs, by_row, (0, 0)).transpose(0, 2, 1, 3)
        size = gram.shape[0] * gram.shape[1]
        powers, shapes = np.linalg.eigh(gram.reshape(size, size))
        # Unlike the shapes themselves, this inverse root is the same on every node's machine.
        self._whitening = (shapes / np.sqrt(powers + 1e-4)) @ shapes.conj().T
        self._scale = (2 * size / symbols) ** 0.5
        self.length = COPIES * 2 * size
        """The symbols that it adds to a frame."""

    def encode(self, gains: Symbols) -> tuple[Symbols, Shares]:
        """The symbols to send, and the power of what they fail to describe."""
        grid = np.zeros((len(gains), 2, len(self._slow) * COLUMNS), complex)
        grid[..., self._cells] = gains
        sums = self._slow.T @ grid.reshape(len(gains), 2, -1, COLUMNS) @ self._short.conj()
        terms = sums.reshape(len(gains), 2, -1) @ self._whitening.T * self._scale
        spread = np.fft.fft(terms.reshape(len(gains), -1), norm="ortho")  # so that none stands out
        missed = 2 * power_of(gains).mean(axis=(1, 2), dtype=float) - np.mean(
            np.abs(spread) ** 2, axis=1
        )
        return np.tile(spread.astype(np.complex64), COPIES), np.maximum(missed, 0)[:, None]

    def decode(self, symbols: Symbols, gains: Symbols) -> tuple[Symbols, Shares]:
        """From what was heard, over a link with these `gains`. Also the power of its error."""
        frames = len(symbols)
        doubt = 1 / (1 + power_of(gains).reshape(frames, COPIES, -1).sum(axis=1))
        spread = (symbols * gains.conj()).reshape(frames, COPIES, -1).sum(axis=1) * doubt
        terms = np.fft.ifft(spread, norm="ortho").reshape(frames, 2, -1) / self._scale
        sums = (terms @ self._whitening.T).reshape(frames, 2, -1, self._short.shape[1])
        grid = (self._slow @ sums @ self._short.T).reshape(frames, 2, -1)
        return grid[..., self._cells].astype(np.complex64), doubt.mean(axis=1, keepdims=True)


sent_gains = lru_cache(maxsize=8)(SentGains)
