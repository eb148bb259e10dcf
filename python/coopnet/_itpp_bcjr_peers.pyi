# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from numpy.typing import NDArray

from ._native import RscCode

class BcjrPeer:
    def __init__(self, code: RscCode, bcjr: str) -> None: ...
    def decode_soft(self, llr: NDArray[np.float32]) -> NDArray[np.float32]: ...
