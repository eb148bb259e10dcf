# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon and BCH codes, on NumPy arrays."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..base import values
from ..base.arrays import Bits, Llrs, as_llrs, as_symbols, per_frame
from .code import NativeCode, fec_options

PASSES = 20
DAMPING = 0.1


def _abp(passes: int, damping: float) -> _native.AbpSettings:
    return _native.AbpSettings(
        values.whole_number("passes", passes), values.number("damping", damping)
    )


class AlgebraicCode(_native.AlgebraicCode, NativeCode):
    """A `BchCode`, or a `ReedSolomon`'s `binary`: a code on bits, with a soft decoder.

    That decoder is adaptive belief propagation (ABP), with Berlekamp-Massey after each pass.
    A word is `[data | parity]`. Arrays are (frames, length), and one frame may be 1-D. An LLR is
    ln P(1)/P(0), at its true scale; magnitudes beyond 100 count as 100. NaN or 0 is an erasure,
    and Berlekamp-Massey is also tried with the symbols that have one erased.
    """

    def decode(self, llr: ArrayLike, passes: int = PASSES, damping: float = DAMPING) -> Bits:
        """Decodes a batch of words.

        Args:
            llr: (frames, n) soft values, each ln P(1)/P(0).
            passes: The most per word, up to 1000; 0 makes a hard decoder.
            damping: The share of each pass's extrinsic values that is added; above 0, up to 1.

        Returns:
            (frames, k) bits.
        """
        words = as_llrs(llr, self.n)
        bits = self.decode_with_evidence(words, passes, damping)[0]
        if passes:
            self._check_llrs(words, bits)
        return bits

    def decode_with_evidence(
        self, llr: ArrayLike, passes: int = PASSES, damping: float = DAMPING
    ) -> tuple[Bits, Llrs]:
        """Like `decode`, and says how sure it is of each word.

        Args:
            llr, passes, damping: As in `decode`.

        Returns:
            (frames, k) bits, and (frames,) logs of the odds that each word is right. That is -inf
            where no codeword was found.
        """
        words = as_llrs(llr, self.n)
        bits, evidence = self._decode(np.atleast_2d(words), _abp(passes, damping))
        return (bits, evidence) if words.ndim == 2 else (bits[0], evidence[0])

    def extrinsics(self, llr: ArrayLike, reference: bool = False) -> Llrs:
        """What one pass says of each bit, from the other bits.

        Args:
            llr: (frames, n) soft values, each ln P(1)/P(0).
            reference: Whether to work in double precision, which is slow.

        Returns:
            (frames, n) extrinsic LLRs, without damping.
        """
        settings = _abp(1, 1)
        settings.reference = values.flag("reference", reference)
        return per_frame(lambda words: self._extrinsics(words, settings), as_llrs(llr, self.n))

    def fec_decoder(
        self,
        passes: int = PASSES,
        damping: float = DAMPING,
        pad: bool = False,
        soft_bytes: bool = False,
    ) -> Any:
        """Makes this code's decoder for one of gr-fec's blocks.

        Args:
            passes, damping: As in `decode`.
            pad: As in `fec_encoder`.
            soft_bytes: Lets gr-fec's extended decoders depuncture. They clip values at 2.6.

        Returns:
            A new `fec.generic_decoder`. Each block needs its own.
        """
        return self._fec_decoder(
            _abp(passes, damping), fec_options(pad, soft_bytes, needs_llrs=bool(passes))
        )

    def _decoder(self, iterations: int) -> _native.frame_block:
        return _native.abp_decoder(self)


class BchCode(AlgebraicCode):
    """A narrow-sense binary BCH code. `AlgebraicCode` explains its words and its decoder.

    Args:
        n: Bits per word: 7, 15, 31, 63, 127 or 255.
        k: Data bits per word, such as 11, 7 or 5 for n = 15. A wrong one's error lists the choices.
    """

    def __init__(self, n: int = 15, k: int = 7) -> None:
        super().__init__(values.whole_number("n", n), values.whole_number("k", k))

    def __reduce__(self) -> tuple[Any, ...]:
        return BchCode, (self.n, self.k)

    def __repr__(self) -> str:
        return f"BchCode(n={self.n}, k={self.k})"

    def __str__(self) -> str:
        return f"BCH({self.n}, {self.k})"  # short enough for the face of a GRC block


class _BinaryImage(AlgebraicCode):
    def __init__(self, code: ReedSolomon) -> None:
        super().__init__(code)
        self._names = repr(code), str(code)
        self._arguments = code.__reduce__()[1]

    def __reduce__(self) -> tuple[Any, ...]:
        return _BinaryImage, (ReedSolomon(*self._arguments),)

    def __repr__(self) -> str:
        return f"{self._names[0]}.binary"

    def __str__(self) -> str:
        return f"{self._names[1]} bits"


class ReedSolomon(_native.ReedSolomon):
    """A Reed-Solomon code over GF(2^m), for m from 3 to 8, on symbols of one uint8 each.

    Args:
        n: Symbols per word, up to 2^m - 1. A smaller n shortens the code.
        k: Data symbols per word, 1 to n - 1.
        field_poly: A primitive polynomial of degree m. None takes the smallest field that holds
            n: 0xB, 0x13, 0x25, 0x43, 0x89 or 0x11D.
        first_root, root_step: The generator's roots are `alpha^(root_step * (first_root + j))`.

    A word is `[data | parity]`, highest degree first. Arrays are (frames, length), and one frame
    may be 1-D, or `bytes`. `binary` is the same code on bits, for blocks and for soft decoding.

    CCSDS has field_poly 0x187 and root_step 11, with first_root 112 for (255, 223) and 120 for
    (255, 239). Symbols here are in the conventional basis, not in its dual basis.

    Example:
        Four parity symbols correct two errors:

        >>> from gnuradio import coopnet
        >>> code = coopnet.ReedSolomon(n=7, k=3)
        >>> word = code.encode([1, 2, 3])
        >>> word[:2] = 7
        >>> data, changed = code.decode(word)
        >>> data.tolist(), int(changed)
        ([1, 2, 3], 2)
    """

    def __init__(
        self,
        n: int = 15,
        k: int = 11,
        field_poly: int | None = None,
        first_root: int = 1,
        root_step: int = 1,
    ) -> None:
        self._arguments = (
            values.whole_number("n", n),
            values.whole_number("k", k),
            None if field_poly is None else values.whole_number("field_poly", field_poly),
            values.whole_number("first_root", first_root),
            values.whole_number("root_step", root_step),
        )
        super().__init__(*self._arguments)

    @property
    def rate(self) -> float:
        """k/n."""
        return self.k / self.n

    @cached_property
    def binary(self) -> AlgebraicCode:
        """The code on each symbol's bits, the most significant first."""
        return _BinaryImage(self)

    def encode(self, symbols: ArrayLike) -> NDArray[np.uint8]:
        """Adds parity to a batch of frames.

        Args:
            symbols: (frames, k) whole numbers, 0 to 2^m - 1.

        Returns:
            (frames, n) symbols.
        """
        return per_frame(self._encode, as_symbols(symbols, self.k, self.symbol_bits))

    def decode(
        self, symbols: ArrayLike, erasures: ArrayLike | None = None
    ) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
        """Corrects e errors and f erasures, if 2e + f is at most n - k, by Berlekamp-Massey.

        Args:
            symbols: (frames, n) whole numbers, 0 to 2^m - 1.
            erasures: In the same shape, true where a symbol is unknown.

        Returns:
            (frames, k) data symbols, and (frames,) counts of the symbols that were changed. A count
            is -1 on failure, and the data is then as it came.
        """
        words = as_symbols(symbols, self.n, self.symbol_bits)
        erased = None
        if erasures is not None:
            flags = np.asarray(erasures)
            if flags.shape != words.shape or not np.isin(flags, (0, 1)).all():
                raise ValueError(
                    f"erasures must be true or false for each of {words.shape} symbols"
                )
            erased = np.ascontiguousarray(np.atleast_2d(flags), np.uint8)
        data, corrected = self._decode(np.atleast_2d(words), erased)
        return (data, corrected) if words.ndim == 2 else (data[0], corrected[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return ReedSolomon, self._arguments

    def __repr__(self) -> str:
        return (
            f"ReedSolomon(n={self.n}, k={self.k}, field_poly={self.field_poly:#x}, "
            f"first_root={self._arguments[3]}, root_step={self._arguments[4]})"
        )

    def __str__(self) -> str:
        return f"RS({self.n}, {self.k})"  # short enough for the face of a GRC block
