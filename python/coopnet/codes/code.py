# SPDX-License-Identifier: GPL-3.0-or-later
"""The seam for codes on bits."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from functools import cached_property, wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base import values
from ..base.arrays import Bits, Llrs, as_bits, per_frame
from ..base.blame import blamed, for_block, is_ours
from ..base.functions import Items, as_bit_frames, filling_block

MAX_BITS = 16_000_000


def fec_options(pad: object, soft_bytes: object, needs_llrs: bool) -> _native.FecOptions:
    return _native.FecOptions(
        values.flag("pad", pad), values.flag("soft_bytes", soft_bytes), needs_llrs
    )


def bits_or_none(precision: object) -> int | None:
    return None if precision is None else values.whole_number("precision", precision)


def _answering_no_frames(method: Callable[..., Any], length: str) -> Callable[..., Any]:
    """A relay may have nothing to forward, and `reshape(len(bits), -1)` cannot take that."""

    @wraps(method)
    def answer(code: Code, *arguments: Any, **named: Any) -> Any:
        if len(arguments) == 1 and not named and getattr(arguments[0], "shape", ())[:-1] == (0,):
            return np.zeros((0, getattr(code, length)), np.uint8)
        return method(code, *arguments, **named)

    return answer


class Code:
    """A binary block code. For one of your own, subclass it and write `encode` and `decode`.

    It never changes once it is built, since blocks and their threads share it.

    Args:
        k: Information bits per frame, 1 or more.
        n: Sent bits per frame, from k to 16,000,000.

    Example:
        >>> import numpy as np
        >>> from gnuradio import coopnet
        >>> class Twice(coopnet.Code):
        ...     def __init__(self, k):
        ...         super().__init__(k, 2 * k)
        ...     def encode(self, bits):
        ...         return np.hstack([bits, bits])
        ...     def decode(self, llr):
        ...         return llr[:, : self.k] + llr[:, self.k :] > 0
        >>> Twice(2).encode(np.array([[1, 0]])).tolist()
        [[1, 0, 1, 0]]
        >>> scheme = coopnet.relay.Relay(code=Twice)  # a scheme calls it with its k
    """

    k: int
    n: int

    def __init__(self, k: int, n: int) -> None:
        self.k, self.n = values.whole_number("k", k), values.whole_number("n", n)
        if not 1 <= self.k <= self.n <= MAX_BITS:
            raise ValueError(f"a code needs 1 <= k <= n <= {MAX_BITS}, not k={k} and n={n}")

    def __init_subclass__(cls) -> None:
        for name, length in (("encode", "n"), ("decode", "k")):
            if inspect.isfunction(method := vars(cls).get(name)) and not is_ours(method):
                setattr(cls, name, _answering_no_frames(method, length))

    @cached_property
    def rate(self) -> float:
        """k/n, with any tail counted."""
        return self.k / self.n

    def encode(self, bits: ArrayLike) -> Bits:
        """Encodes a batch of frames.

        Args:
            bits: (frames, k) 0s and 1s.

        Returns:
            (frames, n) bits.
        """
        raise ValueError(f"{type(self).__name__} must have a method encode(self, bits)")

    def decode(self, llr: ArrayLike) -> Bits:
        """Decodes a batch of frames.

        Args:
            llr: (frames, n) soft values, each ln P(1)/P(0).

        Returns:
            (frames, k) bits.
        """
        raise ValueError(f"{type(self).__name__} must have a method decode(self, llr)")

    def fec_encoder(self, pad: bool = False) -> Any:
        """Makes this code's encoder for one of gr-fec's blocks.

        Args:
            pad: Fills each word to whole bytes with zeros, as packed output needs.

        Returns:
            A new `fec.generic_encoder`. Each block needs its own.
        """
        return self._kernel()._fec_encoder(values.flag("pad", pad))

    def __str__(self) -> str:
        sizes = f"({self.n}, {self.k})" if hasattr(self, "n") else ""
        return type(self).__name__ + sizes  # short enough for the face of a GRC block

    def _sizes(self) -> tuple[int, int]:
        if not (hasattr(self, "k") and hasattr(self, "n")):
            raise ValueError(f"{type(self).__name__} must call super().__init__(k=..., n=...)")
        return self.k, self.n

    def _kernel(self) -> _native.Code:
        """What blocks encode with."""

        def fill(bits: Items, words: Items) -> None:
            words[:] = encoded(self, bits & np.uint8(1))

        return _native.PythonCode(*self._sizes(), for_block(self.encode, fill))

    def _decoder(self, iterations: int) -> _native.frame_block:
        def fill(llr: list[Items], bits: list[Items]) -> None:
            bits[0][:] = decoded(self, np.where(np.isnan(llr[0]), np.float32(0), llr[0]))

        k, n = self._sizes()
        return filling_block(self.decode, fill, [(np.float32, n)], [(np.uint8, k)])


_own_llrs = ContextVar("own_llrs", default=False)
"""No user chose them, so none is warned: a sink that trusts a wrong relay is sure and wrong."""


class NativeCode(Code):
    """A code with kernels, which its blocks call without Python. It follows its native base."""

    def encode(self, bits: ArrayLike) -> Bits:
        return per_frame(self._own_kernel._encode, as_bits(bits, self.k))

    @property
    def _own_kernel(self) -> Any:
        return self

    def _kernel(self) -> Any:
        return self._own_kernel if is_ours(self.encode) else Code._kernel(self)

    def _check_llrs(self, llr: Llrs, decided: Bits | Llrs) -> None:
        """For a sum-product decoder's public methods, once they have their bits or posteriors."""
        if _own_llrs.get():
            return
        sample = slice(2**13 // self.n + 1)  # the check looks no further
        bits = np.greater(np.atleast_2d(decided)[sample], 0).view(np.uint8)
        if warning := self._own_kernel._doubt_llrs(np.atleast_2d(llr)[sample], bits):
            warnings.warn(warning, stacklevel=3)


def encoded(code: Code, bits: Bits) -> Items:
    """The words of (frames, k) `bits`. A wrong result is blamed on the code, not on its caller."""
    with blamed(code.encode):
        return as_bit_frames("the result of encode", code.encode(bits), len(bits), code.n)


def decoded(code: Code, llr: Llrs) -> Items:
    """The same for `decode`."""
    before = _own_llrs.set(is_ours(code.decode))
    try:
        with blamed(code.decode):
            return as_bit_frames("the result of decode", code.decode(llr), len(llr), code.k)
    finally:
        _own_llrs.reset(before)


def decoder_for(code: Code, iterations: int = 50) -> _native.frame_block:
    """Makes the decoder block that suits a code.

    Args:
        code: Any `Code`, built-in or your own.
        iterations: The most per frame, 1 to 10,000. Only an `RaCode` uses it.

    Returns:
        A block from float LLRs, `code.n` per frame, to bits, `code.k` per frame.
    """
    if not isinstance(code, Code):
        raise ValueError(f"the code must be a Code, such as an RaCode or a ConvCode; not {code!r}")
    # A subclass's own `decode` comes before its base's kernel.
    return code._decoder(iterations) if is_ours(code.decode) else Code._decoder(code, iterations)


def require_linear(code: Code) -> None:
    """For a network code, in which the XOR of two words must be a word."""
    if code._kernel()._encode(np.zeros((1, code.k), np.uint8)).any():
        raise ValueError(
            f"{code} inverts some of its outputs, so the XOR of two of its words is no word; "
            "network coding needs a code without inversions"
        )
