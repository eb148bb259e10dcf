# SPDX-License-Identifier: GPL-3.0-or-later
"""Recursive systematic convolutional codes, on NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from .. import _native
from ..base import values
from ..base.arrays import Bits, Llrs, as_llrs, per_frame
from .code import NativeCode, bits_or_none, fec_options
from .conv_code import TERMINATIONS, octal_generators, read_generators

BCJRS = ("log-map", "max-log")


class RscCode(_native.RscCode, NativeCode):
    """A recursive systematic convolutional code of rate 1/2, with a BCJR decoder.

    Args:
        k: Information bits per frame, 1 to 250,000.
        generators: The parity's and then the feedback's, of constraint length 2 to 7. The most
            significant bit taps the current input. Write them in octal: `(0o5, 0o7)` or "5,7".
        puncturing: Repeats along the steps, with a 1 where the parity is sent; "01" is rate 2/3.
        termination: "terminated" adds a tail that ends in state 0; "truncated" adds none.
        precision: The bits of a path's metric: 32, or 16, which is faster and needs "max-log".

    Each step sends its input bit, then its parity bit if that is kept. Arrays are (frames, length),
    and one frame may be 1-D. An LLR is ln P(1)/P(0); NaN is an erasure. Magnitudes count up to 20
    in "log-map", and up to 1000 in "max-log".

    Example:
        >>> from gnuradio import coopnet
        >>> code = coopnet.RscCode(k=4)
        >>> word = code.encode([1, 0, 1, 1])
        >>> word[::2].tolist()  # every other bit is the message's own
        [1, 0, 1, 1]
        >>> llr = 8.0 * word - 4
        >>> llr[0] = 0  # an erasure
        >>> code.decode(llr).tolist()
        [1, 0, 1, 1]
    """

    def __init__(
        self,
        k: int = 1024,
        generators: Iterable[int] | str = (0o5, 0o7),
        puncturing: str = "1",
        termination: str = "truncated",
        precision: int = 32,
    ) -> None:
        self._arguments = (
            values.whole_number("k", k),
            read_generators("generators", generators),
            str(puncturing).strip(),
            values.choice("termination", termination, TERMINATIONS),
        )
        super().__init__(*self._arguments)
        self._set_precision(values.whole_number("precision", precision))

    @property
    def generators(self) -> tuple[int, ...]:
        """The parity's and the feedback's; `oct` shows them as they are usually written."""
        return self._arguments[1]

    def decode(self, llr: ArrayLike, bcjr: str = "log-map", precision: int | None = None) -> Bits:
        """Decides each information bit. Many frames at once are far faster than one.

        Args:
            llr: (frames, n) soft values, each ln P(1)/P(0).
            bcjr: "log-map", which needs their true scale, or its approximation "max-log".
            precision: 32 or 16, in place of the code's own.

        Returns:
            (frames, k) bits.
        """
        name, words = values.choice("bcjr", bcjr, BCJRS), as_llrs(llr, self.n)
        code = self._at(bits_or_none(precision))
        bits = per_frame(lambda frames: code._decode(frames, name), words)
        if name == "log-map":
            self._check_llrs(words, bits)
        return bits

    def decode_soft(
        self, llr: ArrayLike, bcjr: str = "log-map", precision: int | None = None
    ) -> Llrs:
        """Like `decode`, but gives soft values. To give a bit a prior, add that to its LLR.

        Args:
            llr, bcjr, precision: As in `decode`.

        Returns:
            (frames, k) posterior LLRs of the information bits.
        """
        name, words = values.choice("bcjr", bcjr, BCJRS), as_llrs(llr, self.n)
        code = self._at(bits_or_none(precision))
        posteriors = per_frame(lambda frames: code._decode_soft(frames, name), words)
        if name == "log-map":
            self._check_llrs(words, posteriors)
        return posteriors

    def fec_decoder(
        self, bcjr: str = "log-map", pad: bool = False, soft_bytes: bool = False
    ) -> Any:
        """Makes this code's decoder for one of gr-fec's blocks.

        Args:
            bcjr: "log-map" or "max-log".
            pad: As in `fec_encoder`.
            soft_bytes: Lets gr-fec's extended decoders depuncture. They clip values at 2.6.

        Returns:
            A new `fec.generic_decoder`. Each block needs its own.
        """
        name = values.choice("bcjr", bcjr, BCJRS)
        return self._fec_decoder(name, fec_options(pad, soft_bytes, needs_llrs=name == "log-map"))

    def _decoder(self, iterations: int) -> _native.frame_block:
        return _native.bcjr_decoder(self, "max-log" if self.precision == 16 else "log-map")

    def __reduce__(self) -> tuple[Any, ...]:
        return RscCode, (*self._arguments, self.precision)

    def __repr__(self) -> str:
        return (
            f"RscCode(k={self.k}, generators={octal_generators('', self.generators)!r}, "
            f"puncturing={self._arguments[2]!r}, termination={self._arguments[3]!r}"
            f"{', precision=16' * (self.precision == 16)})"
        )

    def __str__(self) -> str:
        return f"RSC({self.n}, {self.k})"  # short enough for the face of a GRC block
