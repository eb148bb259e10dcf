# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes that are made of blocks."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any, NamedTuple

from gnuradio import gr

from .._native import demapper, frame_block, mapper
from ..base.streams import BIT, COMPLEX, FLOAT, Endpoint, join, speed_up_connect, streams
from ..base.values import unknown_name
from ..modulation.modulation import BPSK, Modulation
from .round import antenna_streams

PortType = Mapping[str, int]
"""The names of a port's streams in their order, and the size of each one's items."""
Numbers = Mapping[str, Mapping[str, int]]
"""For each port, the block's number of each stream."""


def packet_port() -> PortType:
    """A port for a flow's packets, with the stream "bits"."""
    return {"bits": BIT}


def sent_port(*fields: str) -> PortType:
    """The type of a `NodeBlock`'s output for a transmission.

    Args:
        fields: The names of its header's fields.

    Returns:
        The item size of each stream by its name, for complex "symbols" and then a float per field.
    """
    return {"symbols": COMPLEX} | dict.fromkeys(fields, FLOAT)


def heard_port(*fields: str, antennas: int = 1) -> PortType:
    """The type of a `NodeBlock`'s input for a transmission.

    Args:
        fields: The names of its header's fields.
        antennas: How many the listener has.

    Returns:
        The item size of each stream by its name. They are complex "symbols", "symbols2" and so on
        for each antenna; complex "gains"; and a float per field.
    """
    heard = dict.fromkeys([*antenna_streams(antennas), "gains"], COMPLEX)
    return heard | dict.fromkeys(fields, FLOAT)


def wire_port(item_size: int = COMPLEX) -> PortType:
    """The type of a `NodeBlock`'s port for a wire, weights or a channel matrix.

    Args:
        item_size: In bytes, such as `gr.sizeof_float`. The default is a complex number's.

    Returns:
        That size, by the name of the port's one stream, "values".
    """
    return {"values": item_size}


def _mapping(modulation: Modulation, frame_length: int | None, parts: int) -> dict[str, Any]:
    scramble = frame_length is not None and modulation.needs_scrambling
    if modulation.bits_per_symbol == 1 and not scramble:
        return {"modulation": modulation}  # it needs no frames
    sizes = {"frame_length": frame_length, "parts": parts}
    return {"modulation": modulation, "scramble": scramble, **sizes}


def packet_mapper(modulation: Modulation, frame_length: int, parts: int = 1) -> mapper:
    """Makes a `mapper` that scrambles if its modulation `needs_scrambling`.

    Args:
        modulation: The constellation.
        frame_length: Bits per frame.
        parts: Equal parts of the frame, which each get symbols of their own.

    Returns:
        The block, from bits to symbols. `NodeBlock.demapped` undoes it.
    """
    return mapper(**_mapping(modulation, frame_length, parts))


class Part(NamedTuple):
    """A block that is a node, or one of several that make a node."""

    block: Any
    inputs: Numbers
    outputs: Numbers
    depends: Mapping[str, Iterable[str]]
    """The inputs that each output is made from; all, for an output that is not listed."""


def numbered(ports: Mapping[str, Iterable[str]]) -> Numbers:
    """Counts through the streams of these ports."""
    numbers = count()
    return {name: {stream: next(numbers) for stream in port} for name, port in ports.items()}


class NodeBlock(gr.hier_block2):
    """A hierarchical block whose streams belong to named ports, in the order given.

    Inputs: the streams of each port in `inputs`. Outputs: those of each port in `outputs`.

    Args:
        name: The block's, for GNU Radio's messages.
        inputs: Each port's type by its name, from `packet_port`, `heard_port` or `wire_port`.
        outputs: The same, with `sent_port`.
        depends: The inputs that an output is made from, if not from all. A node that sends before
            it hears must say so.
    """

    def __init__(
        self,
        name: str,
        inputs: Mapping[str, PortType],
        outputs: Mapping[str, PortType],
        depends: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        sides = (inputs, outputs)
        sizes = ([size for port in side.values() for size in port.values()] for side in sides)
        super().__init__(name, *(streams(*each) for each in sizes))
        speed_up_connect(self)
        self._inputs, self._outputs = map(numbered, sides)
        self._depends = {output: list(needs) for output, needs in (depends or {}).items()}
        for output, needs in self._depends.items():
            self.output(output)
            for each in needs:
                self.input(each)

    def _endpoints(self, side: Numbers, port: str) -> dict[str, Endpoint]:
        if port not in side:
            raise unknown_name("port", port, side)
        return {stream: (self, number) for stream, number in side[port].items()}

    def _endpoint(self, side: Numbers, port: str, stream: str | None) -> Endpoint:
        endpoints = self._endpoints(side, port)
        if stream is not None and stream not in endpoints:
            raise unknown_name("stream", stream, endpoints)
        return endpoints[stream or next(iter(endpoints))]

    def input(self, port: str, stream: str | None = None) -> Endpoint:
        """Finds one of its input streams.

        Args:
            port: A name in `inputs`.
            stream: Such as "gains" or a header field's name; by default the port's first.

        Returns:
            This block and the stream's number, for `connect`.
        """
        return self._endpoint(self._inputs, port, stream)

    def output(self, port: str, stream: str | None = None) -> Endpoint:
        """Finds one of its output streams.

        Args:
            port: A name in `outputs`.
            stream: Such as a header field's name; by default the port's first.

        Returns:
            This block and the stream's number, for `connect`.
        """
        return self._endpoint(self._outputs, port, stream)

    def signal(self, port: str) -> list[Endpoint]:
        """Finds the streams of what an input hears.

        Args:
            port: The name of a `heard_port`.

        Returns:
            Each antenna's symbols and then their gains, each as from `input`.
        """
        endpoints = self._endpoints(self._inputs, port).items()
        return [each for stream, each in endpoints if stream.startswith(("symbols", "gains"))]

    def demapped(
        self,
        port: str,
        modulation: Modulation = BPSK,
        frame_length: int | None = None,
        parts: int = 1,
    ) -> frame_block:
        """Connects a new `demapper` to an input, to undo `packet_mapper`.

        Args:
            port: The name of a `heard_port`.
            modulation, frame_length, parts: As the sender gave them to `packet_mapper`.

        Returns:
            The block, whose output is LLRs.
        """
        block = demapper(**_mapping(modulation, frame_length, parts))
        join(self, self.signal(port), block)
        return block

    def _part(self) -> Part:
        return Part(self, self._inputs, self._outputs, self._depends)
