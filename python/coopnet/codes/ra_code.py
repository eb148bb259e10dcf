# SPDX-License-Identifier: GPL-3.0-or-later
"""The repeat-accumulate code, on NumPy arrays."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .. import _native
from ..base import values
from ..base.arrays import Bits, Llrs, as_llrs, per_frame
from .code import NativeCode, bits_or_none, fec_options

PUNCTURINGS = ("even", "random", "periodic")
INTERLEAVERS = ("spread", "random")


def iteration_limit(iterations: int, early_stop: bool = True) -> _native.Iterations:
    return _native.Iterations(
        values.whole_number("iterations", iterations), values.flag("early_stop", early_stop)
    )


class RaCode(_native.RaCode, NativeCode):
    """A regular repeat-accumulate code with a sum-product decoder.

    Args:
        k: Information bits per frame, 1 to 1,000,000.
        repeat: Copies of each bit, 2 to 64. `k * repeat` is at most 8,000,000.
        systematic: Whether the word starts with the information bits.
        rate: k/n. A systematic code takes 1/(repeat + 1) to 1; None punctures nothing.
        seed: Chooses the interleaver and random puncturing. Both ends need the same.
        puncturing: "even", or "random" as published: with both, a lower rate sends a superset of a
            higher rate's bits. "periodic" gives that up to be exactly even.
        interleaver: "spread", or "random", which has a higher error floor.
        precision: The bits of a message in its decoders: 16, or 8, which is faster on many frames.

    Arrays are (frames, length), and one frame may be 1-D. An LLR is ln P(1)/P(0); NaN is an
    erasure, and magnitudes count up to 42, or to 12.6 in 8 bits.

    Example:
        >>> import numpy as np
        >>> from gnuradio import coopnet
        >>> code, rng = coopnet.RaCode(k=1000, rate=1 / 2), np.random.default_rng(0)
        >>> bits = rng.integers(0, 2, (10, code.k))
        >>> sent = 2.0 * code.encode(bits) - 1
        >>> llr = 4 * (sent + rng.normal(0, 0.5**0.5, sent.shape))  # BPSK at an Es/N0 of 0 dB
        >>> llr.shape, round(float(np.mean(llr * sent < 0)), 2)  # the share that arrives wrong
        ((10, 2000), 0.08)
        >>> np.array_equal(code.decode(llr), bits)
        True
    """

    def __init__(
        self,
        k: int = 2000,
        repeat: int = 3,
        systematic: bool = True,
        rate: float | None = None,
        seed: int = 0,
        puncturing: str = "even",
        interleaver: str = "spread",
        precision: int = 16,
    ) -> None:
        self._arguments = (
            values.whole_number("k", k),
            values.whole_number("repeat", repeat),
            values.flag("systematic", systematic),
            None if rate is None else values.number("rate", rate),
            values.whole_number("seed", seed),
            values.choice("puncturing", puncturing, PUNCTURINGS),
            values.choice("interleaver", interleaver, INTERLEAVERS),
        )
        super().__init__(*self._arguments)
        self._set_precision(values.whole_number("precision", precision))

    def decode(
        self,
        llr: ArrayLike,
        iterations: int = 50,
        early_stop: bool = True,
        precision: int | None = None,
    ) -> Bits:
        """Decodes a batch of frames. Many at once are far faster than one.

        Args:
            llr: (frames, n) soft values, each ln P(1)/P(0), at their true scale.
            iterations: The most per frame, 1 to 10,000.
            early_stop: Whether to end a frame as soon as it satisfies every check.
            precision: 16 or 8, in place of the code's own.

        Returns:
            (frames, k) bits.
        """
        limit, words = iteration_limit(iterations, early_stop), as_llrs(llr, self.n)
        code = self._at(bits_or_none(precision))
        bits = per_frame(lambda frames: code._decode(frames, limit), words)
        self._check_llrs(words, bits)
        return bits

    def decode_soft(
        self,
        llr: ArrayLike,
        iterations: int = 50,
        early_stop: bool = True,
        precision: int | None = None,
    ) -> Llrs:
        """Like `decode`, but gives soft values.

        Args:
            llr, iterations, early_stop, precision: As in `decode`.

        Returns:
            (frames, k) posterior LLRs of the information bits.
        """
        limit, words = iteration_limit(iterations, early_stop), as_llrs(llr, self.n)
        code = self._at(bits_or_none(precision))
        posteriors = per_frame(lambda frames: code._decode_soft(frames, limit), words)
        self._check_llrs(words, posteriors)
        return posteriors

    def decode_reference(self, llr: ArrayLike, iterations: int = 50) -> Llrs:
        """Like `decode_soft` with no early stop, in double precision: slow, for comparisons.

        Args:
            llr, iterations: As in `decode`.

        Returns:
            (frames, k) posterior LLRs of the information bits.
        """
        limit = iteration_limit(iterations)
        return per_frame(lambda frames: self._decode_reference(frames, limit), as_llrs(llr, self.n))

    def fec_decoder(
        self,
        iterations: int = 50,
        early_stop: bool = True,
        pad: bool = False,
        soft_bytes: bool = False,
    ) -> Any:
        """Makes this code's decoder for one of gr-fec's blocks.

        Args:
            iterations, early_stop: As in `decode`.
            pad: As in `fec_encoder`.
            soft_bytes: Lets gr-fec's extended decoders depuncture. They clip values at 2.6.

        Returns:
            A new `fec.generic_decoder`. Each block needs its own.
        """
        return self._fec_decoder(
            iteration_limit(iterations, early_stop), fec_options(pad, soft_bytes, needs_llrs=True)
        )

    def _decoder(self, iterations: int) -> _native.frame_block:
        return _native.ra_decoder(self, iterations)

    def __reduce__(self) -> tuple[Any, ...]:
        return RaCode, (*self._arguments, self.precision)

    def __repr__(self) -> str:
        return (
            "RaCode(k={}, repeat={}, systematic={}, rate={}, seed={}, puncturing={!r}, "
            "interleaver={!r}{})".format(*self._arguments, ", precision=8" * (self.precision == 8))
        )

    def __str__(self) -> str:
        return f"RA({self.n}, {self.k})"  # short enough for the face of a GRC block
