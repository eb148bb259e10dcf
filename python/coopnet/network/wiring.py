# SPDX-License-Identifier: GPL-3.0-or-later
"""A network's nodes as blocks, checked against its description and ready to be connected."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from gnuradio import blocks

from .._native import delay_line
from ..base.blame import blamed, mistake
from ..base.streams import Endpoint
from ..base.values import unknown_name
from .adaptive import AdaptiveNetwork
from .dependencies import Dependencies
from .description import Port
from .functions import NodeFunction
from .network import Network
from .nodes import NodeBlock, Part
from .round import Stream


class _Side:
    """The inputs or the outputs that a description names, with their streams."""

    def __init__(self, kind: str, nodes: Mapping[str, Any]) -> None:
        self.kind, self._nodes = kind, nodes
        self.streams: dict[Port, dict[str, Stream]] = {}
        self.origins: dict[Port, str] = {}

    def require_node(self, origin: str, port: Port) -> None:
        if port.node not in self._nodes:
            raise mistake(origin, str(unknown_name("node", port.node, self._nodes)))

    def add_once(self, origin: str, port: Port, streams: Mapping[str, Stream]) -> None:
        if port in self.streams:
            raise mistake(origin, f"the {self.kind} {port} is fed twice; give each its own port")
        self.add(origin, port, streams)

    def add(self, origin: str, port: Port, streams: Mapping[str, Stream]) -> None:
        self.require_node(origin, port)
        if self.streams.setdefault(port, dict(streams)) != streams:
            raise mistake(origin, f"the {self.kind} {port} is already used for something else")
        self.origins.setdefault(port, origin)

    def of(self, node: str) -> dict[str, dict[str, Stream]]:
        return {port.name: each for port, each in self.streams.items() if port.node == node}


class Wiring:
    """The blocks of a `network`. They can be put into one flowgraph, once."""

    def __init__(self, network: Network) -> None:
        if isinstance(network, AdaptiveNetwork):
            raise ValueError(
                "an adaptive network has no fixed slots, so its nodes have no streams of symbols: "
                "use simulated_network or radio_node"
            )
        self.network = network
        self._inputs, self._outputs = _Side("input", network.nodes), _Side("output", network.nodes)
        self._name_packets_and_slots()
        self._name_wires()
        self.parts = {node: list(self._parts_of(node)) for node in network.nodes}
        self._check_inputs()
        self._check_outputs()
        self.dependencies = Dependencies(network, self.parts)
        self._used: set[tuple[Port, str]] = set()

    def _name_packets_and_slots(self) -> None:
        network, round = self.network, self.network.round
        for flow in network.flows:
            packets = {"bits": Stream(np.uint8, (flow.k,))}
            self._inputs.add_once(flow.origin, flow.sender, packets)
            self._outputs.add(flow.origin, flow.receiver, packets)
        for sent in round.transmissions:
            self._outputs.require_node(sent.origin, sent.sender)
            if not sent.sounds:
                self._outputs.add(sent.origin, sent.sender, round.record(sent.sender))
            if sent.weights:
                weights = Stream(np.complex64, round.first_weights(sent.weights).shape)
                self._outputs.add(sent.origin, sent.weights, {"values": weights})
        for port, reception in round.receptions.items():
            self._inputs.add_once(reception.first.origin, port, reception.streams)
        for number, slot in enumerate(network.slots):
            if slot.informed:
                matrix = Stream(np.complex64, network.matrices.shape_in(number))
                self._inputs.add_once(network.origin, slot.informed, {"values": matrix})

    def _name_wires(self) -> None:
        for wire in self.network.wires:
            stream = Stream(wire.dtype.type, (wire.length,))
            known = self._outputs.streams.get(wire.start, {"values": stream})
            first = next(iter(known.values()))
            if (np.dtype(first.dtype), first.length) != (wire.dtype, wire.length):
                given = f"{first.length} of {np.dtype(first.dtype)}"
                raise mistake(
                    wire.origin, f"{wire.start} gives {given} a round; say so in the wire"
                )
            self._outputs.add(wire.origin, wire.start, known)
            if wire.stream == "values" or wire.end not in self._inputs.streams:
                self._inputs.add_once(wire.origin, wire.end, {wire.stream: stream})
            else:
                self._inputs.streams[wire.end][wire.stream] = stream

    def _parts_of(self, node: str) -> Iterator[Part]:
        given = self.network.nodes[node]
        functions, left = [], self._outputs.of(node)
        for each in given if isinstance(given, list) else [given]:
            if isinstance(each, NodeBlock | Part):
                part = each._part() if isinstance(each, NodeBlock) else each
                left = {name: port for name, port in left.items() if name not in part.outputs}
                yield part
            elif isinstance(each, NodeFunction) or callable(each):
                functions.append(each if isinstance(each, NodeFunction) else NodeFunction(each))
            else:
                raise mistake(
                    self.network.origin,
                    f"the node {node} must be a function or a NodeBlock, or a list of them; "
                    f"not {type(each).__name__}",
                )
        for function in sorted(functions, key=lambda each: each._outputs is None):
            if function._outputs is None and sum(f._outputs is None for f in functions) > 1:
                with blamed(function._function):
                    raise ValueError(
                        f"{node} has several functions, so each must name its ports, as in "
                        "NodeFunction(function, outputs=['symbols'])"
                    )
            part = function._part(node, self.network.round, self._inputs.of(node), left)
            left = {name: port for name, port in left.items() if name not in part.outputs}
            yield part

    def _check_inputs(self) -> None:
        for port, origin in self._inputs.origins.items():
            known = [name for part in self.parts[port.node] for name in part.inputs]
            if port.name not in known:
                wrong = unknown_name(f"{port.node} input", port.name, known or ["none"])
                raise mistake(origin, str(wrong))
        for node, parts in self.parts.items():
            for part in parts:
                for name, numbers in part.inputs.items():
                    port = Port(node, name)
                    if port not in self._inputs.streams:
                        raise mistake(self.network.origin, f"nothing feeds the input {port}")
                    given = self._inputs.streams[port]
                    self._check_streams(self._inputs, port, "takes", set(numbers) - set(given))
                    self._check_sizes(self._inputs, port, part.block.input_signature(), numbers)

    def _check_outputs(self) -> None:
        for port, streams in self._outputs.streams.items():
            owners = [part for part in self.parts[port.node] if port.name in part.outputs]
            if len(owners) != 1:
                known = [name for part in self.parts[port.node] for name in part.outputs]
                wrong = unknown_name(f"{port.node} output", port.name, known or ["none"])
                twice = f"two parts have the output {port}"
                raise mistake(self._outputs.origins[port], twice if owners else str(wrong))
            numbers = owners[0].outputs[port.name]
            self._check_streams(self._outputs, port, "lacks", set(streams) - set(numbers))
            self._check_sizes(self._outputs, port, owners[0].block.output_signature(), numbers)

    @staticmethod
    def _check_streams(side: _Side, port: Port, verb: str, odd: set[str]) -> None:
        if odd:
            raise mistake(
                side.origins[port],
                f"the {side.kind} {port} {verb} the stream {min(odd)!r}, where the network has "
                f"{', '.join(side.streams[port])}",
            )

    @staticmethod
    def _check_sizes(side: _Side, port: Port, signature: Any, numbers: Mapping[str, int]) -> None:
        for name, stream in side.streams[port].items():
            dtype = np.dtype(stream.dtype)
            if name in numbers and signature.sizeof_stream_item(numbers[name]) != dtype.itemsize:
                raise mistake(
                    side.origins[port], f"the {name} of the {side.kind} {port} must be {dtype}"
                )

    def source(self, port: Port, stream: str) -> Endpoint:
        """One stream of an output, which the caller must connect."""
        (part,) = (each for each in self.parts[port.node] if port.name in each.outputs)
        self._used.add((port, stream))
        return part.block, part.outputs[port.name][stream]

    def sinks(self, port: Port, stream: str) -> list[Endpoint]:
        """The same of an input, in each part that takes it."""
        parts = self.parts[port.node]
        numbers = ((part.block, part.inputs.get(port.name, {})) for part in parts)
        return [(block, each[stream]) for block, each in numbers if stream in each]

    def wants(self, port: Port, stream: str) -> bool:
        """Whether a part takes this stream of an input, and no wire gives it."""
        wired = any((wire.end, wire.stream) == (port, stream) for wire in self.network.wires)
        return not wired and bool(self.sinks(port, stream))

    def feed(self, graph: Any, source: Any, port: Port, stream: str, delay: int = 0) -> None:
        """Connects `source` to a stream of an input, `delay` frames later."""
        described = self._inputs.streams[port][stream]
        item_size = np.dtype(described.dtype).itemsize
        sinks = self.sinks(port, stream)
        if delay and sinks:
            into, later = delay_line(item_size, described.length, delay)
            graph.connect(source, into)
            source = later
        for sink in sinks or [blocks.null_sink(item_size)]:
            graph.connect(source, sink)

    def finish(self, graph: Any, nodes: list[str], conversations: int) -> None:
        """Connects the wires that end in these nodes, and drops the outputs that nothing takes."""
        for wire in self.network.wires:
            if wire.end.node in nodes:
                source = self.source(wire.start, next(iter(self._outputs.streams[wire.start])))
                self.feed(graph, source, wire.end, wire.stream, wire.delay * conversations)
        self._used |= {(flow.receiver, "bits") for flow in self.network.flows}
        for node in nodes:
            for part in self.parts[node]:
                signature = part.block.output_signature()
                for name, numbers in part.outputs.items():
                    for stream, number in numbers.items():
                        if (Port(node, name), stream) not in self._used:
                            drop = blocks.null_sink(signature.sizeof_stream_item(number))
                            graph.connect((part.block, number), drop)
