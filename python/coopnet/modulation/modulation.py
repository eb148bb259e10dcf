# SPDX-License-Identifier: GPL-3.0-or-later
"""The seam for modulations."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..base import values
from ..base.arrays import Llrs, as_bits, as_llrs, per_frame
from ..base.blame import blamed
from ..base.references import Reference, built_in_or_own
from .constellations import POINTS, is_constellation, points_of

Symbols = NDArray[np.complex64]

MODULATIONS = tuple(POINTS)


def _frames_of(name: str, given: ArrayLike) -> NDArray[Any]:
    array = np.asarray(given)
    if array.dtype.kind not in "biufc" or array.ndim not in (1, 2) or array.shape[-1] == 0:
        raise ValueError(f"{name} must be numbers of shape (frames, length), not {array.shape}")
    return array


@lru_cache(maxsize=16)
def _scrambling(length: int) -> tuple[_native.Scrambler, NDArray[np.intp], NDArray[np.uint8]]:
    """With the bit that it puts at each place, and what that is XORed with."""
    made = _native.Scrambler(length, 1)
    return made, np.array(made.order(), np.intp), np.array(made.flips(), np.uint8)


def _moments(points: Symbols, ones: NDArray[np.float32]) -> list[NDArray[Any]]:
    """The mean of `points` and of their power, given each bit's chance of a 1 on the last axis."""
    moments: list[NDArray[Any]] = [points, np.abs(points) ** 2]
    for bit in range(ones.shape[-1]):
        halves = (np.split(each, 2, axis=-1) for each in moments)
        moments = [low + (high - low) * ones[..., bit, None] for low, high in halves]
    return [each[..., 0] for each in moments]


class Modulation(_native.Modulation):
    """A constellation, which it scales to unit mean power.

    Args:
        points: 2, 4, 8 and so on up to 1024 of them. Point i carries the bits of i, the most
            significant first. Or a `digital.constellation`.

    Arrays are (frames, length), and one frame may be 1-D. A frame that does not fill its last
    symbol repeats its last bit.

    Example:
        >>> from gnuradio import coopnet
        >>> pam = coopnet.Modulation([-3, -1, 3, 1])  # for 00, 01, 10 and 11
        >>> symbols = pam.map([0, 0, 1, 1])
        >>> (symbols.real * 5**0.5).round().tolist()  # the points had a mean power of 5
        [-3.0, 1.0]
        >>> (pam.demap(10 * symbols, gains=10) > 0).tolist()
        [False, False, True, True]
    """

    def __init__(self, points: ArrayLike) -> None:
        given = np.asarray(points_of(points) if is_constellation(points) else points)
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
    def named(name: object) -> Modulation:
        """Makes a modulation from its name. The built-in ones have Gray labels.

        Args:
            name: "bpsk", "qpsk", "8psk", "16qam" or "64qam"; or a `modulation_setting`'s value.

        Returns:
            The `Modulation`.
        """
        if isinstance(name, Modulation):
            return name
        if is_constellation(name):
            return Modulation(points_of(name))
        chosen = read_modulation("modulation", name)
        return _own(chosen) if isinstance(chosen, Reference) else Modulation(POINTS[chosen])

    @property
    def points(self) -> Symbols:
        """The complex points at unit mean power, in the order of their labels."""
        return self._points.copy()

    def symbols_for(self, bits: int) -> int:
        """The length of a frame once it is mapped.

        Args:
            bits: Per frame, 0 or more.

        Returns:
            Its symbols, rounded up.
        """
        return -(-values.whole_number("bits", bits, lowest=0) // self.bits_per_symbol)

    @property
    def needs_scrambling(self) -> bool:
        """Whether a packet's bits, which are far from uniform, would bias its power or errors.

        Schemes pass this as `scramble`. It is false for BPSK and QPSK alone.
        """
        return not any(np.array_equal(self._points, each._points) for each in (BPSK, QPSK))

    def map(self, bits: ArrayLike, scramble: bool = False) -> Symbols:
        """Turns bits into symbols.

        Args:
            bits: (frames, length) 0s and 1s.
            scramble: Whether to interleave and scramble each frame first.

        Returns:
            (frames, symbols_for(length)) complex symbols.
        """
        length = _frames_of("bits", bits).shape[-1]
        sent = as_bits(bits, length)
        if scramble:
            _, order, flips = _scrambling(length)
            sent = sent.take(order, axis=-1) ^ flips
        return per_frame(lambda frames: self._map(frames, length), sent)

    def soft_map(
        self, llr: ArrayLike, scramble: bool = False
    ) -> tuple[Symbols, NDArray[np.float32]]:
        """Like `map`, for bits that are independent and not known for sure.

        Args:
            llr: (frames, length) soft values, each ln P(1)/P(0). NaN is an erasure.
            scramble: As in `map`.

        Returns:
            Each symbol's mean, and its variance; both (frames, symbols_for(length)).
        """
        length = _frames_of("llr", llr).shape[-1]
        signs = np.tanh(np.nan_to_num(as_llrs(llr, length)) / 2)
        if scramble:
            _, order, flips = _scrambling(length)
            signs = signs.take(order, axis=-1) * (1 - 2 * flips.astype(np.float32))
        whole, left = divmod(length, self.bits_per_symbol)
        ones = (1 + signs) / 2
        by_symbol = ones[..., : length - left].reshape(
            *ones.shape[:-1], whole, self.bits_per_symbol
        )
        parts = [_moments(self._points, by_symbol)]
        if left:
            labels = np.arange(2**left)[:, None] >> np.arange(left)[::-1] & 1
            parts.append(_moments(self.map(labels)[:, 0], ones[..., None, -left:]))
        mean, power = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
        return mean, np.maximum(power - np.abs(mean) ** 2, 0)

    def demap(
        self,
        symbols: ArrayLike,
        gains: ArrayLike = 1,
        bits: int | None = None,
        scramble: bool = False,
        max_log: bool = False,
    ) -> Llrs:
        """Exact soft values of the bits in received symbols.

        Args:
            symbols: (frames, length), received as `gains * sent` plus noise of unit power.
            gains: The channel, broadcast against `symbols`. Zero erases a symbol.
            bits: Per frame, if the last symbol was padded.
            scramble: As it was for `map`.
            max_log: Takes only the nearest point with each value of a bit, which is faster.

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
        how = bool(max_log), _scrambling(length)[0] if scramble else None
        return per_frame(lambda frames: self._demap(frames, each, length, *how), received)

    def __reduce__(self) -> tuple[Any, ...]:
        return Modulation, (self._given,)

    def __repr__(self) -> str:
        return f"Modulation({self._given.tolist()})"

    def __str__(self) -> str:
        return f"{len(self._points)} points"  # short enough for the face of a GRC block


def _own(reference: Reference) -> Modulation:
    with blamed(reference.value):
        made = reference.value() if isinstance(reference.value, type) else reference.value
        if is_constellation(made) or isinstance(made, list | tuple | np.ndarray):
            return Modulation(made)
    if not isinstance(made, Modulation):
        raise ValueError(
            f"{reference} must be points or a coopnet.Modulation, not {values.brief(made)}"
        )
    return made


def read_modulation(name: str, given: object) -> str:
    """A built-in name, or a reference to the user's own."""
    chosen = Modulation.named(given) if is_constellation(given) else given
    return built_in_or_own(MODULATIONS, _own)(name, chosen)


BPSK, QPSK = Modulation.named("bpsk"), Modulation.named("qpsk")
