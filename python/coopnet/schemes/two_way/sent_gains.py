# SPDX-License-Identifier: GPL-3.0-or-later
"""How an analog relay tells the ends what became of their symbols, when no one does it for free.

On the air each end's gain differs from one subcarrier to the next, and turns slowly with what is
left of its carrier offset. Both vary smoothly, so a few coefficients describe them. The relay sends
those as analog values, after the sum.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...modulation.forwarding import Shares, power_of
from ...modulation.modulation import Symbols
from ...radio.slots import COLUMNS, FFT_SIZE, SUBCARRIERS

DELAY_REACH = 10
"""In samples each way: the receiver's 8, and room for the ends' timing."""
DELAY_TERMS = 22
ROWS_PER_TIME_TERM = 24
COPIES = 2


@lru_cache(maxsize=8)
def _bases(rows: int, columns: int) -> tuple[NDArray[np.complex64], NDArray[np.complex64]]:
    """Orthonormal columns: slow changes over the rows, and short delays over the subcarriers."""
    times = np.linspace(-1, 1, rows)
    degree = min(1 + rows // ROWS_PER_TIME_TERM, rows - 1)
    slow = np.linalg.qr(np.cos(np.outer(np.arccos(times), np.arange(degree + 1))))[0]
    delays = np.linspace(-DELAY_REACH, DELAY_REACH, 8 * DELAY_REACH)
    echoes = np.exp(-2j * np.pi * np.outer(SUBCARRIERS[:columns], delays) / FFT_SIZE)
    short = np.linalg.svd(echoes, full_matrices=False)[0][:, :DELAY_TERMS]
    return slow.astype(np.complex64), short.astype(np.complex64)


class SentGains:
    """For frames of so many `symbols`. Gains are (frames, 2, symbols), at up to unit power."""

    def __init__(self, symbols: int) -> None:
        self._symbols, self._columns = symbols, min(symbols, COLUMNS)
        self._rows = -(-symbols // self._columns)
        self._slow, self._short = _bases(self._rows, self._columns)
        self._shape = 2, self._slow.shape[1], self._short.shape[1]
        self._scale = (np.prod(self._shape) / symbols) ** 0.5
        self.length = COPIES * int(np.prod(self._shape))
        """The symbols that it adds to a frame."""

    def encode(self, gains: Symbols) -> Symbols:
        # The last row is filled from the one before.
        last = np.arange(self._symbols, self._rows * self._columns) - self._columns
        grid = np.concatenate([gains, gains[..., last]], axis=-1).reshape(
            -1, 2, self._rows, self._columns
        )
        terms = (self._slow.T @ grid @ self._short.conj()).reshape(len(gains), -1)
        spread = np.fft.fft(terms * self._scale, norm="ortho")  # so that no symbol stands out
        return np.tile(spread.astype(np.complex64), COPIES)

    def decode(self, symbols: Symbols, gains: Symbols) -> tuple[Symbols, Shares]:
        """From what was heard, over a link with these `gains`. Also the power of its error."""
        by_copy = len(symbols), COPIES, -1
        doubt = 1 / (1 + power_of(gains).reshape(by_copy).sum(axis=1))
        spread = (symbols * gains.conj()).reshape(by_copy).sum(axis=1) * doubt
        terms = (np.fft.ifft(spread, norm="ortho") / self._scale).astype(np.complex64)
        grid = self._slow @ terms.reshape(-1, *self._shape) @ self._short.T
        return grid.reshape(len(symbols), 2, -1)[..., : self._symbols], doubt.mean(
            axis=1, keepdims=True
        )
