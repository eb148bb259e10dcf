# SPDX-License-Identifier: GPL-3.0-or-later
"""The seam for modulations."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..base import values
from ..base.arrays import Llrs, as_bits, per_frame
from ..base.blame import blamed
from ..base.references import Reference, built_in_or_own

Symbols = NDArray[np.complex64]

POINTS: dict[str, list[complex]] = {"bpsk": [-1, 1], "qpsk": [-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j]}
MODULATIONS = tuple(POINTS)


def _frames_of(name: str, given: ArrayLike) -> NDArray[Any]:
    array = np.asarray(given)
    if array.dtype.kind not in "biufc" or array.ndim not in (1, 2) or array.shape[-1] == 0:
        raise ValueError(f"{name} must be numbers of shape (frames, length), not {array.shape}")
    return array


class Modulation(_native.Modulation):
    """A constellation, which it scales to unit mean power.

    Args:
        points: 2, 4, 8 and so on up to 1024 of them. Point i carries the bits of i, the most
            significant first.

    Arrays are (frames, length), and one frame may be 1-D. A frame that does not fill its last
    symbol repeats its last bit.
    """

    def __init__(self, points: ArrayLike) -> None:
        given = np.asarray(points)
        if given.dtype.kind not in "iufc" or given.ndim != 1 or not np.isfinite(given).all():
            raise ValueError(f"points must be a list of finite numbers, not {values.brief(points)}")
        largest = np.abs(given).max(initial=0) or 1
        if len(np.unique(np.round(given / largest, 6))) < max(len(given), 2):
            raise ValueError("a modulation needs two or more points, and no two the same")
        self._given = given.astype(complex)
        scaled = self._given / np.abs(self._given).max()
        self._points: Symbols = (scaled / np.sqrt(np.mean(np.abs(scaled) ** 2))).astype("c8")
        super().__init__(self._points.tolist())

    @staticmethod
    def named(name: object) -> "Modulation":
        """The modulation of this `name`: "bpsk", "qpsk", or the value of a `modulation_setting`."""
        if isinstance(name, Modulation):
            return name
        chosen = read_modulation("modulation", name)
        return _own(chosen) if isinstance(chosen, Reference) else Modulation(POINTS[chosen])

    @property
    def points(self) -> Symbols:
        """In the order of their labels."""
        return self._points.copy()

    def symbols_for(self, bits: int) -> int:
        """The symbols that a frame of so many `bits` takes."""
        return -(-values.whole_number("bits", bits, lowest=0) // self.bits_per_symbol)

    def map(self, bits: ArrayLike) -> Symbols:
        """(frames, length) `bits` to (frames, symbols_for(length)) symbols."""
        length = _frames_of("bits", bits).shape[-1]
        return per_frame(lambda frames: self._map(frames, length), as_bits(bits, length))

    def demap(self, symbols: ArrayLike, gains: ArrayLike = 1, bits: int | None = None) -> Llrs:
        """Exact soft values of the bits in received symbols.

        Args:
            symbols: (frames, length), received as gains * sent + noise of unit power.
            gains: The channel, broadcast against `symbols`. Zero erases a symbol.
            bits: Per frame, if the last symbol was padded.

        Returns:
            (frames, bits) LLRs, ln P(1)/P(0).
        """
        received = np.ascontiguousarray(_frames_of("symbols", symbols), np.complex64)
        count = received.shape[-1]
        length = count * self.bits_per_symbol if bits is None else values.whole_number("bits", bits)
        if self.symbols_for(length) != count:
            raise ValueError(f"{length} bits take {self.symbols_for(length)} symbols, not {count}")
        try:
            each = np.ascontiguousarray(np.broadcast_to(gains, received.shape), np.complex64)
        except ValueError:
            raise ValueError(
                f"gains of shape {np.shape(gains)} do not fit symbols of shape {received.shape}"
            ) from None
        return per_frame(lambda frames: self._demap(frames, each, length), received)

    def __reduce__(self) -> tuple[Any, ...]:
        return Modulation, (self._given,)

    def __repr__(self) -> str:
        return f"Modulation({self._given.tolist()})"

    def __str__(self) -> str:
        return f"{len(self._points)} points"  # short enough for the face of a GRC block


def _own(reference: Reference) -> Modulation:
    with blamed(reference.value):
        made = reference.value() if isinstance(reference.value, type) else reference.value
    if not isinstance(made, Modulation):
        raise ValueError(f"{reference} must be a coopnet.Modulation, not {values.brief(made)}")
    return made


read_modulation = built_in_or_own(MODULATIONS, _own)
BPSK = Modulation.named("bpsk")
