# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ._native import frame_block

min_sources: int
max_sources: int

def decode(
    parities: Sequence[int], llr: NDArray[np.float32], method: str, /
) -> NDArray[np.float32]: ...
def nearest_sum(wanted: int, known: Sequence[int], /) -> int: ...

class source_role:
    def __init__(
        self,
        sources: int,
        own: int,
        parity: int,
        peers: Sequence[int],
        hears_parities: bool,
        relayed: bool,
        /,
    ) -> None: ...

class parity_former(frame_block):
    def __init__(self, role: source_role, k: int, n: int | None, /) -> None: ...

class network_decoder(frame_block):
    def __init__(
        self, sources: int, frame_length: int, decoder: str = "auto", soft: bool = False
    ) -> None: ...
