# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes that a setting can name."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..base import values
from ..base.arrays import Bits, as_bits, as_llrs
from ..base.blame import blamed
from ..base.references import Reference, built_in_or_own
from .code import Code, decoded, encoded
from .conv_code import ConvCode
from .ra_code import RaCode

CODES = ("none", "ra", "conv")


class Uncoded(Code):
    """Sends `k` bits as they are."""

    def __init__(self, k: int) -> None:
        super().__init__(k, k)

    def encode(self, bits: ArrayLike) -> Bits:
        return as_bits(bits, self.k)

    def decode(self, llr: ArrayLike) -> Bits:
        return (as_llrs(llr, self.n) > 0).view(np.uint8)


def require_code_maker(reference: Reference) -> None:
    if not callable(reference.value):
        raise ValueError(f"{reference} must be a class or a function that takes k, to make a Code")


read_code = built_in_or_own(CODES, require_code_maker)


def _own_code(reference: Reference, k: int) -> Code:
    with blamed(reference.value):
        code = reference.value(k)
        if not isinstance(code, Code):
            raise ValueError(f"{reference} must make a coopnet.Code, not {values.brief(code)}")
        if code._sizes()[0] != k:
            raise ValueError(f"{reference} was asked for k={k}, but its code has k={code.k}")
        # Here a wrong result is the code's fault. Later it would look like its caller's.
        words = encoded(code, np.random.default_rng(0).integers(0, 2, (2, k), np.uint8))
        decoded(code, np.where(words, 9, -9).astype(np.float32))
    return code


def make_code(
    code: object, k: int, rate: float | None = None, precision: int | None = None
) -> Code:
    """Makes the code that a `code_setting` names.

    Args:
        code: "none", "ra" or "conv"; or a class or function that makes a `Code` from k.
        k: Information bits per frame.
        rate: 1/4 to 1 for "ra"; 1/2, 3/4 or 7/8 for "conv". It is 1/2 unless given.
        precision: As in `RaCode` or `ConvCode`, whose default it is unless given.

    Returns:
        The `Code`.
    """
    chosen, k = read_code("code", code), values.whole_number("k", k)
    for name, given in (("rate", rate), ("precision", precision)):
        if given is not None and (isinstance(chosen, Reference) or chosen == "none"):
            raise ValueError(f"only the codes ra and conv take a {name}, not {chosen}")
    if isinstance(chosen, Reference):
        return _own_code(chosen, k)
    if chosen == "none":
        return Uncoded(k)
    if chosen == "conv":
        return ConvCode(k, rate=rate, precision=32 if precision is None else precision)
    return RaCode(
        k, rate=0.5 if rate is None else rate, precision=16 if precision is None else precision
    )
