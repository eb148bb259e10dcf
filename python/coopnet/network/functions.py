# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes that are NumPy functions."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base.blame import blamed, caller, mistake
from ..base.functions import Items, as_bit_frames, as_frames, filling_block
from ..base.values import unknown_name
from .description import LENGTH, HeaderField, Port
from .nodes import Part, numbered
from .round import Round, Stream

Streams = Mapping[str, Stream]


@dataclass(frozen=True)
class Heard:
    """A batch of rounds, as a function's input hears them. What was lost or silent is all zeros.

    Attributes:
        symbols: (frames, symbols), or (frames, antennas, symbols) on several antennas.
        gains: Such that symbols = gains * sent + noise of unit power. (frames, symbols), or with
            several antennas or senders (frames, symbols, antennas, transmissions).
        header: Each field by its name, as (frames,).
    """

    symbols: NDArray[np.complex64]
    gains: NDArray[np.complex64]
    header: Mapping[str, NDArray[np.float32]]

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        """For each frame, whether any of its symbols came."""
        parts = self.gains.reshape(len(self.gains), -1).view(np.float32)
        return np.asarray((parts != 0).any(axis=1))


@dataclass(frozen=True)
class Sent:
    """A batch of rounds, as a function's output sends them. A bare array is its `symbols` alone.

    Args:
        symbols: (frames, symbols), or only the rows that `where` picks. None for a bare header.
        header: Each field by its name, as (frames,) or one number for all.
        where: (frames,), false where the node is silent. Its header is then heard as zeros.
    """

    symbols: ArrayLike | None = None
    header: Mapping[str, ArrayLike] | None = None
    where: ArrayLike | None = None


class NodeFunction:
    """A function as a node, or as a part of one, with ports that its signature does not name.

    Args:
        function: From a batch of rounds on each input to the same rounds on each output. A round's
            result must not depend on its batch.
        inputs: The port for each argument in turn; by default the arguments' own names.
        outputs: The port of each result, if there are several in a tuple. By default it has all
            that the node's other parts leave, and returns a dict if those are several.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        inputs: Sequence[str] | None = None,
        outputs: Sequence[str] | None = None,
    ) -> None:
        origin = caller()
        if not callable(function):
            raise mistake(origin, f"a node is a function, or a NodeBlock; not {function!r}")
        if isinstance(inputs, str) or isinstance(outputs, str):
            raise mistake(origin, "inputs and outputs must be lists of names")
        self._function = function
        self._outputs = None if outputs is None else list(outputs)
        self._by_name = inputs is None
        self._inputs = _arguments(function) if inputs is None else dict.fromkeys(inputs, True)

    def _part(
        self, node: str, round: Round, inputs: Mapping[str, Streams], outputs: Mapping[str, Streams]
    ) -> Part:
        """`inputs` are all of the node's ports, and `outputs` those left for this part."""
        with blamed(self._function):
            needed = [name for name, required in self._inputs.items() if required or name in inputs]
            taken = _chosen(f"input of {node}", needed, inputs)
            given = _chosen(f"output of {node}", self._outputs or list(outputs), outputs)
            if not (taken and given):
                raise ValueError(f"a function of {node} needs an input, and an output that is used")
        fields = {
            name: {f.name: f for each in round.sent_from(Port(node, name)) for f in each.header}
            for name in given
        }

        def fill(views: list[Items], rooms: list[Items]) -> None:
            streams, room = iter(views), iter(rooms)
            arguments = {name: _argument(port, streams) for name, port in taken.items()}
            if self._by_name:
                result = self._function(**arguments)
            else:
                result = self._function(*arguments.values())
            for name, value in _by_port(result, list(given), self._outputs is not None).items():
                _write(name, value, {stream: next(room) for stream in given[name]}, fields[name])

        sizes = (
            [(each.dtype, each.length) for port in side.values() for each in port.values()]
            for side in (taken, given)
        )
        return Part(
            filling_block(self._function, fill, *sizes), numbered(taken), numbered(given), {}
        )


def _arguments(function: Callable[..., Any]) -> dict[str, bool]:
    """Each argument's name, and whether it lacks a default."""
    with blamed(function):
        parameters = inspect.signature(function).parameters.values()
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    return {each.name: each.default is each.empty for each in parameters if each.kind in named}


def _chosen(kind: str, names: Sequence[str], ports: Mapping[str, Streams]) -> dict[str, Streams]:
    for name in names:
        if name not in ports:
            raise unknown_name(kind, name, ports or ["none: the network gives it none"])
    return {name: ports[name] for name in names}


def _argument(port: Streams, views: Iterator[Items]) -> Items | Heard:
    arrays = {name: next(views).reshape(-1, *each.shape).copy() for name, each in port.items()}
    if "bits" in arrays or "values" in arrays:
        return next(iter(arrays.values()))
    nothing = np.zeros((len(next(iter(arrays.values()))), 0), np.complex64)
    antennas = [arrays.pop(name) for name in port if name.startswith("symbols")] or [nothing]
    gains = arrays.pop("gains", nothing)
    header = {name: values[:, 0] for name, values in arrays.items()}
    if LENGTH in header:
        unsent = np.arange(antennas[0].shape[1]) >= header[LENGTH][:, None]
        for each in (*antennas, gains):
            each[unsent] = 0
    return Heard(antennas[0] if len(antennas) == 1 else np.stack(antennas, axis=1), gains, header)


def _by_port(result: object, names: Sequence[str], in_order: bool) -> dict[str, object]:
    if isinstance(result, Mapping):
        if set(result) != set(names):
            raise ValueError(f"it must return the ports {names}, not {list(result)}")
        return {name: result[name] for name in names}
    if len(names) == 1:
        return {names[0]: result}
    if not (in_order and isinstance(result, tuple) and len(result) == len(names)):
        form = "a tuple" if in_order else "a dict"
        raise ValueError(f"it must return {form} of its outputs {', '.join(names)}")
    return dict(zip(names, result, strict=True))


def _write(
    port: str, value: object, rooms: Mapping[str, Items], fields: Mapping[str, HeaderField]
) -> None:
    what = f"the output {port!r}"
    if "bits" in rooms:
        rooms["bits"][:] = as_bit_frames(what, value, *rooms["bits"].shape)
    elif "values" in rooms:
        room = rooms["values"]
        flat = np.reshape(value, (len(room), -1)) if np.ndim(value) > 2 else value  # type: ignore[arg-type,call-overload]
        room[:] = as_frames(what, flat, room.dtype, *room.shape)
    else:
        _send(what, value if isinstance(value, Sent) else Sent(value), rooms, fields)  # type: ignore[arg-type]


def _send(
    what: str, sent: Sent, rooms: Mapping[str, Items], fields: Mapping[str, HeaderField]
) -> None:
    frames, symbols = len(next(iter(rooms.values()))), rooms.get("symbols")
    where = np.ones(frames, bool)
    if sent.where is not None:
        where = as_bit_frames(f"`where` of {what}", sent.where, frames, 1)[:, 0].astype(bool)
    header = dict(sent.header or {})
    if symbols is not None and LENGTH in fields:
        header.setdefault(LENGTH, symbols.shape[1])
    if set(header) != set(fields):
        raise ValueError(
            f"{what} must be a Sent with the header fields {list(fields)}, not {list(header)}"
        )
    for name, field in fields.items():
        rooms[name][:, 0] = _as_sent(f"{name!r} of {what}", field, header[name], where)
    if symbols is None:
        if np.size(sent.symbols) and sent.symbols is not None:  # type: ignore[arg-type]
            raise ValueError(f"{what} is a bare header, so it takes no symbols")
        return
    picked = not where.all() and np.shape(sent.symbols)[:1] == (where.sum(),)  # type: ignore[arg-type]
    rows = int(where.sum()) if picked else frames
    symbols[where if picked else slice(None)] = as_frames(
        what, sent.symbols, np.complex64, rows, symbols.shape[1]
    )
    symbols[~where] = 0
    if LENGTH in fields:
        if (rooms[LENGTH] > symbols.shape[1]).any():
            raise ValueError(f"the length of {what} must be at most {symbols.shape[1]}")
        symbols[np.arange(symbols.shape[1]) >= rooms[LENGTH]] = 0


def _as_sent(what: str, field: HeaderField, given: ArrayLike, where: Items) -> Items:
    """As the air would carry it, so that a simulation is no kinder."""
    each = np.full(len(where), given) if np.ndim(given) == 0 else given
    values = np.where(where, as_frames(what, each, np.float32, len(where), 1)[:, 0], 0)
    counts, lowest, highest = np.rint(values / field.step), field.counts[0], field.counts[-1]
    wrong = values[~((lowest <= counts) & (counts <= highest) & (counts == values))]
    if field.step == 1 and wrong.size:
        raise ValueError(
            f"{what} must be a whole number from {lowest} to {highest}, not {wrong[0]}"
        )
    return np.asarray(np.clip(np.nan_to_num(counts), lowest, highest) * field.step)
