# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes that are NumPy functions."""

import inspect
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.blame import blamed, caller, mistake
from ..base.functions import Items, as_bit_frames, as_frames, filling_block
from ..base.values import unknown_name
from .description import HeaderField, Port
from .nodes import Part, numbered
from .records import Heard, HeardStreams, Sent, write_sent
from .round import Round, Stream

Streams = Mapping[str, Stream]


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
            taken = _chosen(f"{node} input", needed, inputs)
            given = _chosen(f"{node} output", self._outputs or list(outputs), outputs)
            if not (taken and given):
                raise ValueError(f"a function of {node} needs an input, and an output that is used")
        fields = {
            name: {f.name: f for each in round.sent_from(Port(node, name)) for f in each.header}
            for name in given
        }

        def call(arguments: dict[str, Any], rooms: Iterator[Items]) -> None:
            if self._by_name:
                result = self._function(**arguments)
            else:
                result = self._function(*arguments.values())
            for name, value in _by_port(result, list(given), self._outputs is not None).items():
                _write(name, value, {stream: next(rooms) for stream in given[name]}, fields[name])

        def fill(views: list[Items], rooms: list[Items]) -> None:
            streams = iter(views)
            arguments = {name: _argument(port, streams) for name, port in taken.items()}
            heard = [weakref.ref(a) for a in arguments.values() if isinstance(a, HeardStreams)]
            try:
                call(arguments, iter(rooms))
            finally:
                arguments.clear()
                for kept in filter(None, (each() for each in heard)):
                    kept.detach()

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
    arrays = {name: next(views).reshape(-1, *each.shape) for name, each in port.items()}
    if "bits" in arrays or "values" in arrays:
        return next(iter(arrays.values())).copy()
    return HeardStreams.of(arrays)


def _by_port(result: object, names: Sequence[str], in_order: bool) -> dict[str, object]:
    if isinstance(result, Mapping):
        if set(result) != set(names):
            raise ValueError(f"it must return the ports {names}, not {list(result)}")
        return {name: result[name] for name in names}
    if len(names) == 1:
        if isinstance(result, tuple) and len(result) > 1:
            raise ValueError(
                f"it must return its one output {names[0]}, not a tuple; a header or silence "
                "goes in Sent(symbols, header, where)"
            )
        return {names[0]: result[0] if isinstance(result, tuple) else result}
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
        write_sent(what, value if isinstance(value, Sent) else Sent(value), rooms, fields)  # type: ignore[arg-type]
