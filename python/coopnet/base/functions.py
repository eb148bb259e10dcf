# SPDX-License-Identifier: GPL-3.0-or-later
"""A NumPy function as a block."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .. import _native
from . import values
from .blame import definition_of, for_block

Items = NDArray[Any]
Stream = tuple[DTypeLike, int]
"""The type of its items, and how many make a frame."""

ITEM_TYPES = [np.dtype(each) for each in (np.uint8, np.float32, np.complex64)]


def as_frames(what: str, given: object, dtype: DTypeLike, frames: int, length: int) -> Items:
    """What a user's code has `given` for `what`, once it is known to fit such a stream."""
    array, wanted = np.asarray(given), np.dtype(dtype)
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{what} must be an array of numbers, not {type(given).__name__}")
    if array.shape != (frames, length) and (array.shape, length) != ((frames,), 1):
        raise ValueError(
            f"{what} must have shape (frames, {length}), which is ({frames}, {length}) here, "
            f"not {array.shape}"
        )
    if array.dtype.kind == "c" and wanted.kind != "c":
        raise ValueError(f"{what} must be real, not complex")
    if wanted.kind == "u" and array.dtype.kind != "b" and array.dtype != wanted:
        wrong = array[~((array >= 0) & (array <= 255) & (array == np.floor(array)))]
        if wrong.size:
            raise ValueError(f"{what} must be bits or bytes, not {wrong[0]}")
    return array.reshape(frames, length)


def as_bit_frames(what: str, given: object, frames: int, length: int) -> Items:
    """Like `as_frames`, for 0s and 1s."""
    array = as_frames(what, given, np.float32, frames, length)
    if array.size and array.dtype.kind != "b" and not (array.dtype.kind == "u" and array.max() < 2):
        wrong = array[(array != 0) & (array != 1)]
        if wrong.size:
            raise ValueError(f"{what} must be 0s and 1s, not {wrong[0]}")
    return array


def _checked(name: str, streams: Sequence[Stream]) -> list[tuple[np.dtype[Any], int]]:
    try:
        read = [(np.dtype(dtype), length) for dtype, length in streams]
    except (TypeError, ValueError):
        read = []
    if not read or any(dtype not in ITEM_TYPES for dtype, _ in read):
        raise ValueError(
            f"{name} must list one or more (type, frame length), where the type is uint8, float32 "
            f"or complex64; not {streams!r}"
        )
    return [(dtype, values.whole_number("a frame length", n, lowest=1)) for dtype, n in read]


def filling_block(
    source: object,
    fill: Callable[[list[Items], list[Items]], None],
    inputs: Sequence[Stream],
    outputs: Sequence[Stream],
) -> _native.frame_block:
    """A block whose `fill` gets its inputs' frames and writes its outputs'.

    Both are views of the streams, which it must not keep. An error is laid at `source`'s door.
    """
    sides = _checked("inputs", inputs), _checked("outputs", outputs)

    def process(*views: list[Items]) -> None:
        fill(
            *(
                [view.view(dtype) for view, (dtype, _) in zip(side, streams, strict=True)]
                for side, streams in zip(views, sides, strict=True)
            )
        )

    in_sizes, out_sizes = ([(dtype.itemsize, n) for dtype, n in streams] for streams in sides)
    name = str(getattr(definition_of(source), "__name__", "function"))
    return _native.python_block(name, in_sizes, out_sizes, for_block(source, process))


def function_block(
    function: Callable[..., Any], inputs: Sequence[Stream], outputs: Sequence[Stream]
) -> _native.frame_block:
    """A block that applies `function` to each batch of frames that is waiting.

    An exception or a wrong shape ends the stream, and is logged with its file and line.

    Args:
        function: It takes a (frames, length) array for each input, and returns one for each
            output: a tuple, if there are several. A frame's result must not depend on its batch.
        inputs: Each one's item type and frame length, such as `[(np.float32, 2000)]`. The types are
            uint8, float32 and complex64.
        outputs: The same.

    Returns:
        The block, with a stream for each of the `inputs` and `outputs`.

    Example:
        >>> import numpy as np
        >>> from gnuradio import blocks, coopnet, gr
        >>> def parity(bits):
        ...     return bits.sum(axis=1, keepdims=True) % 2
        >>> block = coopnet.function_block(parity, [(np.uint8, 3)], [(np.uint8, 1)])
        >>> graph, sink = gr.top_block(), blocks.vector_sink_b()
        >>> graph.connect(blocks.vector_source_b([1, 1, 0, 1, 1, 1]), block, sink)
        >>> graph.run()
        >>> list(sink.data())
        [0, 1]
    """
    if not callable(function):
        raise ValueError(f"function must be a function, not {function!r}")

    def fill(given: list[Items], rooms: list[Items]) -> None:
        result = function(*(each.copy() for each in given))
        results = result if isinstance(result, tuple) else (result,)
        if len(results) != len(rooms):
            raise ValueError(f"it must return {len(rooms)} arrays, not {len(results)}")
        for number, (each, room) in enumerate(zip(results, rooms, strict=True)):
            room[:] = as_frames(f"output {number}", each, room.dtype, *room.shape)

    return filling_block(function, fill, inputs, outputs)
