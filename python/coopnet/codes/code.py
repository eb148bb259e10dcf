# SPDX-License-Identifier: GPL-3.0-or-later
"""What every code on bits does alike."""

import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._native import Code, FecOptions
from ..base import values
from ..base.arrays import Bits, Llrs, as_bits, per_frame

# pybind11 allows a class only one native base, so this one has none at run time.
if TYPE_CHECKING:
    Base = Code
else:
    Base = object


def fec_options(pad: object, soft_bytes: object, needs_llrs: bool) -> FecOptions:
    return FecOptions(values.flag("pad", pad), values.flag("soft_bytes", soft_bytes), needs_llrs)


def require_linear(code: Code) -> None:
    """For a network code, in which the XOR of two words must be a word."""
    if code._encode(np.zeros((1, code.k), np.uint8)).any():
        raise ValueError(
            f"{code} inverts some of its outputs, so the XOR of two of its words is no word; "
            "network coding needs a code without inversions"
        )


class BinaryCode(Base):
    """Goes after a native `Code` in a class's bases."""

    @property
    def rate(self) -> float:
        """k/n, with any tail counted."""
        return self.k / self.n

    def encode(self, bits: ArrayLike) -> Bits:
        """(frames, k) bits to (frames, n) bits."""
        return per_frame(self._encode, as_bits(bits, self.k))

    def _check_llrs(self, llr: Llrs, decided: Bits | Llrs) -> None:
        """For a sum-product decoder's public methods, once they have their bits or posteriors."""
        sample = slice(2**13 // self.n + 1)  # the check looks no further
        bits = np.greater(np.atleast_2d(decided)[sample], 0).view(np.uint8)
        if warning := self._doubt_llrs(np.atleast_2d(llr)[sample], bits):
            warnings.warn(warning, stacklevel=3)
