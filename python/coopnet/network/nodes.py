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
    """An output to send: "symbols", then a float for each of the header's `fields`."""
    return {"symbols": COMPLEX} | dict.fromkeys(fields, FLOAT)


def heard_port(*fields: str, antennas: int = 1) -> PortType:
    """An input for a transmission.

    Its streams are "symbols", "symbols2" and so on for each of the `antennas`; "gains"; and a float
    for each of the header's `fields`.
    """
    heard = dict.fromkeys([*antenna_streams(antennas), "gains"], COMPLEX)
    return heard | dict.fromkeys(fields, FLOAT)


def wire_port(item_size: int = COMPLEX) -> PortType:
    """A port for a wire, weights or a channel matrix, with "values" of this `item_size`."""
    return {"values": item_size}


def _mapping(modulation: Modulation, frame_length: int | None, parts: int) -> dict[str, Any]:
    scramble = frame_length is not None and modulation.needs_scrambling
    if modulation.bits_per_symbol == 1 and not scramble:
        return {"modulation": modulation}  # it needs no frames
    sizes = {"frame_length": frame_length, "parts": parts}
    return {"modulation": modulation, "scramble": scramble, **sizes}


def packet_mapper(modulation: Modulation, frame_length: int, parts: int = 1) -> mapper:
    """A `mapper` of `frame_length` bits in so many `parts`; it scrambles if `modulation` must."""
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

    Args:
        name: The block's, for GNU Radio's messages.
        inputs: Each port's type, from `packet_port`, `heard_port` or `wire_port`.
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
        """For `connect`: this `stream` of an input `port`, or its first."""
        return self._endpoint(self._inputs, port, stream)

    def output(self, port: str, stream: str | None = None) -> Endpoint:
        """For `connect`: this `stream` of an output `port`, or its first."""
        return self._endpoint(self._outputs, port, stream)

    def signal(self, port: str) -> list[Endpoint]:
        """Each antenna's symbols on an input `port`, and then their gains."""
        endpoints = self._endpoints(self._inputs, port).items()
        return [each for stream, each in endpoints if stream.startswith(("symbols", "gains"))]

    def demapped(
        self,
        port: str,
        modulation: Modulation = BPSK,
        frame_length: int | None = None,
        parts: int = 1,
    ) -> frame_block:
        """A connected `demapper` for an input `port`, which undoes `packet_mapper`.

        `modulation`, `frame_length` and `parts` are that function's.
        """
        block = demapper(**_mapping(modulation, frame_length, parts))
        join(self, self.signal(port), block)
        return block

    def _part(self) -> Part:
        return Part(self, self._inputs, self._outputs, self._depends)
