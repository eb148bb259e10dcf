# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from numpy.typing import NDArray

class RsPeer:
    def __init__(
        self, n: int, k: int, symbol_bits: int, field_poly: int, first_root: int, root_step: int, /
    ) -> None: ...
    def encode(self, data: NDArray[np.uint8]) -> NDArray[np.uint8]: ...
    def decode(
        self, words: NDArray[np.uint8], erasures: NDArray[np.uint8] | None = None
    ) -> tuple[NDArray[np.uint8], NDArray[np.int32]]: ...
