# SPDX-License-Identifier: GPL-3.0-or-later
"""What every code on bits does alike."""

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .arrays import Bits, as_bits, per_frame

# pybind11 allows a class only one native base, so this one has none at run time.
if TYPE_CHECKING:
    from ._native import Code as Base
else:
    Base = object


class BinaryCode(Base):
    """Goes after a native `Code` in a class's bases."""

    @property
    def rate(self) -> float:
        """k/n, with any tail counted."""
        return self.k / self.n

    def encode(self, bits: ArrayLike) -> Bits:
        """(frames, k) bits to (frames, n) bits."""
        return per_frame(self._encode, as_bits(bits, self.k))
