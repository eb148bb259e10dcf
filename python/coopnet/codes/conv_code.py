# SPDX-License-Identifier: GPL-3.0-or-later
"""Convolutional codes, on NumPy arrays."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base import values
from ..base.arrays import Bits, as_llrs, per_frame
from .code import NativeCode, bits_or_none, fec_options
from .combining import XOR_RULES

TERMINATIONS = ("terminated", "truncated")
DEFAULT_GENERATORS = (0o23, 0o35)
NAMED_RATES = {"3/4": "101/110", "7/8": "1010011/1101100"}
"""The best puncturing of the default generators."""

_FAMOUS_IN_OCTAL = [{23, 35}, {53, 75}, {133, 171}, {247, 371}, {133, 165, 171}, {133, 145, 175}]
_GR_FEC_DEFAULTS = {79, 109}
_FROM_GR_FEC = "gr-fec's polynomials are bit-reversed from generators, so use ConvCode.from_gr_fec"


def read_generators(name: str, given: object) -> tuple[int, ...]:
    """From numbers, or from text in octal such as "23,35"."""
    if isinstance(given, str):
        parts = re.split(r"[\s,]+", given.strip("()[] \t").lower().replace("0o", ""))
        if not all(re.fullmatch("[0-7]{1,9}", part) for part in parts):
            advice = f". {_FROM_GR_FEC}" * ({part.lstrip("-") for part in parts} == {"79", "109"})
            raise ValueError(f"{name} must be octal numbers, such as 23,35; not {given!r}{advice}")
        return tuple(int(part, 8) for part in parts)
    if not isinstance(given, Iterable):
        raise ValueError(f"{name} must be several numbers, such as (0o23, 0o35); not {given!r}")
    generators = tuple(values.whole_number(name, generator) for generator in given)
    if set(generators) in _FAMOUS_IN_OCTAL:
        meant = ",".join(map(str, generators))
        warnings.warn(
            f"{name} {generators} are read as decimal; for the well-known code write {meant!r}",
            stacklevel=3,
        )
    if set(generators) == _GR_FEC_DEFAULTS:
        warnings.warn(f"{name} {generators} are not gr-fec's code: {_FROM_GR_FEC}", stacklevel=3)
    return generators


def octal_generators(name: str, given: object) -> str:
    return ",".join(f"{generator:o}" for generator in read_generators(name, given))


def read_puncturing(name: str, given: object) -> str:
    """From text such as "101/110", or from rows of 0s and 1s."""
    if given is None or isinstance(given, str):
        return "/".join((given or "").replace("/", " ").split())
    try:
        rows: Any = given
        return "/".join(
            row if isinstance(row, str) else "".join(f"{bit:g}" for bit in np.asarray(row, float))
            for row in rows
        )
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be rows of 0s and 1s, such as '101/110'") from None


def _pattern_for(rate: float, generators: tuple[int, ...]) -> str:
    if abs(rate * len(generators) - 1) < 1e-3:
        return ""
    for name, pattern in NAMED_RATES.items():
        if generators == DEFAULT_GENERATORS and abs(rate - values.number("rate", name)) < 1e-3:
            return pattern
    raise ValueError(
        f"rate {rate:g} has no pattern built in: generators 23,35 have 1/2, 3/4 and 7/8; "
        "for any other, give the puncturing"
    )


def _termination_of(mode: object) -> str:
    """From one of gr-fec's modes, or its name."""
    name = str(getattr(mode, "name", mode)).lower().removeprefix("cc_").replace("-", "")
    if name in ("streaming", "tailbiting"):
        raise ValueError(
            "streaming and tail-biting words are not supported; set gr-fec's encoder to "
            "CC_TERMINATED or CC_TRUNCATED"
        )
    return values.choice("mode", name, TERMINATIONS)


class ConvCode(_native.ConvCode, NativeCode):
    """A rate-1/n convolutional code with a soft Viterbi decoder.

    Args:
        k: Information bits per frame, 1 to 1,000,000.
        generators: 2 to 8 of them, of constraint length 3 to 9. The most significant bit taps the
            current input. Write them in octal: `(0o23, 0o35)` or "23,35".
        termination: "terminated" adds a tail that ends in state 0; "truncated" adds none.
        rate: 3/4 or 7/8 picks the puncturing of the default generators.
        puncturing: A row for each generator, as in "101/110", of up to 256 steps; 1 is sent.
        inverted: The places among the generators, from 0, of those whose output is inverted.
        precision: The bits of a path's cost: 32, which is exact, or 16, which is faster.

    Arrays are (frames, length), and one frame may be 1-D. An LLR is ln P(1)/P(0), at any scale;
    NaN is an erasure. A catastrophic code or pattern is refused.

    Example:
        A single 1 brings out the taps of the generators, 111 and 101, in turns:

        >>> from gnuradio import coopnet
        >>> code = coopnet.ConvCode(k=3, generators="7,5")
        >>> word = code.encode([1, 0, 0])
        >>> word.tolist()
        [1, 1, 1, 0, 1, 1, 0, 0, 0, 0]
        >>> llr = 2.0 * word - 1
        >>> llr[:2] *= -1  # two errors
        >>> code.decode(llr).tolist()
        [1, 0, 0]
    """

    def __init__(
        self,
        k: int = 200,
        generators: Iterable[int] | str = DEFAULT_GENERATORS,
        termination: str = "terminated",
        rate: float | None = None,
        puncturing: str | Iterable[Any] | None = None,
        inverted: Iterable[int] = (),
        precision: int = 32,
    ) -> None:
        self._generators = read_generators("generators", generators)
        self._termination = values.choice("termination", termination, TERMINATIONS)
        self._puncturing = read_puncturing("puncturing", puncturing)
        if rate is not None:
            if self._puncturing:
                raise ValueError("give a rate or a puncturing, not both")
            self._puncturing = _pattern_for(values.number("rate", rate), self._generators)
        places = range(len(self._generators))
        given: list[object] = list(inverted) if isinstance(inverted, Iterable) else [inverted]
        if any(place not in places for place in given):
            raise ValueError(f"inverted must list places from 0 to {len(places) - 1}, not {given}")
        self._inverted = tuple(place for place in places if place in given)
        k, mask = values.whole_number("k", k), sum(1 << place for place in self._inverted[:8])
        super().__init__(k, self._generators, self._termination, self._puncturing, False, mask)
        self._set_precision(values.whole_number("precision", precision))

    @staticmethod
    def from_gr_fec(
        frame_size: int,
        polys: Iterable[int] = (109, 79),
        constraint_length: int = 7,
        mode: object = "terminated",
    ) -> ConvCode:
        """The code of gr-fec's CC Encoder Definition, with a start state of 0.

        Args:
            frame_size: Information bits per frame.
            polys: As in gr-fec: the least significant bit taps the current input, and a negative
                polynomial's output is inverted.
            constraint_length: gr-fec's K, 3 to 9.
            mode: `fec.CC_TERMINATED` or `fec.CC_TRUNCATED`, or their names.

        Returns:
            The `ConvCode` with the same words.
        """
        length = values.whole_number("constraint_length", constraint_length)
        if not 3 <= length <= 9:
            raise ValueError(f"constraint_length must be from 3 to 9, not {length}")
        if isinstance(polys, str) or not isinstance(polys, Iterable):
            raise ValueError(f"polys must be several numbers, such as [109, 79]; not {polys!r}")
        signed = [values.whole_number("polys", poly) for poly in polys]
        if not all(0 < abs(poly) < 2**length for poly in signed) or not any(p % 2 for p in signed):
            raise ValueError(
                f"polys must be of 1 to {length} bits, and at least one of them odd; not {signed}"
            )
        generators = ",".join(f"{int(f'{abs(poly):0{length}b}'[::-1], 2):o}" for poly in signed)
        inverted = [place for place, poly in enumerate(signed) if poly < 0]
        size = values.whole_number("frame_size", frame_size)
        return ConvCode(size, generators, _termination_of(mode), inverted=inverted)

    @property
    def generators(self) -> tuple[int, ...]:
        """As numbers; `oct` shows them as they are usually written."""
        return self._generators

    def decode(self, llr: ArrayLike, precision: int | None = None) -> Bits:
        """Finds each frame's most likely message. Many frames at once are faster.

        Args:
            llr: (frames, n) soft values, each ln P(1)/P(0), at any scale.
            precision: 32 or 16, in place of the code's own.

        Returns:
            (frames, k) bits.
        """
        return per_frame(self._at(bits_or_none(precision))._decode, as_llrs(llr, self.n))

    def decode_xor(self, llr_a: ArrayLike, llr_b: ArrayLike, rule: str = "exact") -> Bits:
        """Decodes the XOR of two messages, as `decode` of `soft_xor` would, but in one pass.

        Args:
            llr_a, llr_b: (frames, n) soft values of the two words, each ln P(1)/P(0).
            rule: "exact", "min" or "hard", as in `soft_xor`.

        Returns:
            (frames, k) bits.
        """
        rule, b = values.choice("rule", rule, XOR_RULES), np.atleast_2d(as_llrs(llr_b, self.n))
        # Both words have the same inversions, so their XOR has none.
        code = ConvCode(*self._arguments()[:-1])._at(self.precision) if self._inverted else self
        return per_frame(lambda a: code._decode_xor(a, b, rule), as_llrs(llr_a, self.n))

    def fec_decoder(self, pad: bool = False, soft_bytes: bool = False) -> Any:
        """Makes this code's decoder for one of gr-fec's blocks.

        Args:
            pad: As in `fec_encoder`.
            soft_bytes: Lets gr-fec's extended decoders depuncture. They clip values at 2.6.

        Returns:
            A new `fec.generic_decoder`. Each block needs its own.
        """
        return self._fec_decoder(fec_options(pad, soft_bytes, needs_llrs=False))

    def _decoder(self, iterations: int) -> _native.frame_block:
        return _native.viterbi_decoder(self)

    def _arguments(self) -> tuple[Any, ...]:
        generators = octal_generators("generators", self._generators)
        return self.k, generators, self._termination, None, self._puncturing, self._inverted

    def __reduce__(self) -> tuple[Any, ...]:
        return ConvCode, (*self._arguments(), self.precision)

    def __repr__(self) -> str:
        inverted = f", inverted={self._inverted}" * bool(self._inverted)
        precision = ", precision=16" * (self.precision == 16)
        return (
            f"ConvCode(k={self.k}, generators={self._arguments()[1]!r}, "
            f"termination={self._termination!r}, puncturing={self._puncturing!r}"
            f"{inverted}{precision})"
        )

    def __str__(self) -> str:
        return f"Conv({self.n}, {self.k})"  # short enough for the face of a GRC block
