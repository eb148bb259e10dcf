# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns whatever arrays users pass into the contiguous frames that the kernels take."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bits = NDArray[np.uint8]
Llrs = NDArray[np.float32]

In = TypeVar("In", bound=np.generic)
Out = TypeVar("Out", bound=np.generic)


def _real_frames(name: str, values: ArrayLike, length: int, kinds: str) -> NDArray[Any]:
    array = np.frombuffer(values, np.uint8) if isinstance(values, bytes) else np.asarray(values)
    if array.dtype.kind not in kinds:
        raise ValueError(f"{name} cannot be of type {array.dtype}")
    if array.ndim not in (1, 2) or array.shape[-1] != length:
        raise ValueError(
            f"{name} must have shape ({length},) or (frames, {length}), not {array.shape}"
        )
    return array


def as_bits(values: ArrayLike, length: int) -> Bits:
    array = _real_frames("bits", values, length, kinds="biuf")
    wrong = array[(array != 0) & (array != 1)]
    if wrong.size:
        raise ValueError(f"bits must be 0 or 1, not {wrong[0]}; unpack bytes with numpy.unpackbits")
    return np.ascontiguousarray(array, dtype=np.uint8)


def as_symbols(values: ArrayLike, length: int, bits: int) -> NDArray[np.uint8]:
    array = _real_frames("symbols", values, length, kinds="biuf")
    whole = array.dtype.kind != "f" or np.array_equal(array, np.trunc(array))
    if not whole or (array.size and not 0 <= array.min() <= array.max() < 1 << bits):
        raise ValueError(f"symbols must be whole numbers from 0 to {(1 << bits) - 1}")
    return np.ascontiguousarray(array, dtype=np.uint8)


def as_llrs(values: ArrayLike, length: int) -> Llrs:
    # Unsigned values are refused: they are bits, which would read as erasures and faint ones.
    array = _real_frames("llr (signed, real soft values)", values, length, kinds="if")
    with np.errstate(over="ignore"):  # too large for float32 is certainty, like infinity
        return np.ascontiguousarray(array, dtype=np.float32)


def per_frame(kernel: Callable[[NDArray[In]], NDArray[Out]], frames: NDArray[In]) -> NDArray[Out]:
    """Applies a kernel to (frames, length). One frame may be 1-D, and then so is its result."""
    result = kernel(np.atleast_2d(frames))
    return result.reshape(-1) if frames.ndim == 1 else result
