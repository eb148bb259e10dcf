# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from numpy.typing import NDArray

from ._native import ConvCode, RaCode

class LdpcPeer:
    def __init__(self, code: RaCode, iterations: int) -> None: ...
    def decode(self, llr: NDArray[np.float32]) -> NDArray[np.uint8]: ...

def viterbi(code: ConvCode, llr: NDArray[np.float32]) -> NDArray[np.uint8]: ...
