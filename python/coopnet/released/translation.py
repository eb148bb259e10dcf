# SPDX-License-Identifier: GPL-3.0-or-later
"""From release 0.1's description of a network to today's. A port is named after its number."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..network import description as new
from ..network.network import Network
from ..network.nodes import Part
from ..network.round import antenna_streams
from . import network as old

SIDES = {
    "": [],
    "value": [new.HeaderField("side", signed=True, step=1 / 256)],
    "mask": [new.HeaderField("side")],
}
Ports = dict[str, dict[str, dict[str, int]]]
"""For each node and port, the block's number of each stream."""


def _named(ports: Ports, port: old.Port, streams: Iterable[str]) -> new.Port:
    numbers = ports[port.node].setdefault(str(port.number), {})
    numbers.update({stream: port.number + step for step, stream in enumerate(streams)})
    return new.Port(port.node, str(port.number))


class _Translation:
    def __init__(self, given: old.Network) -> None:
        self._given, self.antennas = given, dict(given.antennas)
        self._inputs: Ports = {node: {} for node in given.nodes}
        self._outputs: Ports = {node: {} for node in given.nodes}
        self._answers: set[new.Port] = set()
        self.flows = [
            new.Flow(
                _named(self._inputs, flow.sender, ["bits"]),
                _named(self._outputs, flow.receiver, ["bits"]),
                flow.k,
            )
            for flow in given.flows
        ]
        self.slots = [*self._burst_slots(), *(s for m in given.mimo for s in self._mimo_slots(m))]
        self.wires = [self._wire(*wire) for wire in given.wires]

    def _sent(self, burst: old.Burst, band: int, lag: int = 0) -> new.Transmission:
        side = [field.name for field in SIDES[burst.side]]
        listeners = {}
        for port, link in burst.listeners.items():
            symbols = antenna_streams(self.antennas.get(port.node, 1)) if burst.symbols else []
            listeners[_named(self._inputs, port, [*symbols, "gains", *side])] = link
        sender = new.Port(burst.sender.node, "")
        if burst.symbols:
            sender = _named(self._outputs, burst.sender, ["symbols", *side])
        if burst.answers or lag:
            self._answers.add(sender)
        weights = getattr(burst, "weights", None)
        return new.Transmission(
            sender,
            burst.symbols,
            listeners,
            SIDES[burst.side],
            band=band,
            antenna=getattr(burst, "antenna", 0),
            weights=weights and _named(self._outputs, weights, ["values"]),
            power=0 if lag else 1,
            lag=lag,
            fading=new.Fading(burst.fades, burst.coherence),
        )

    def _burst_slots(self) -> list[new.Slot]:
        groups: list[list[old.Burst]] = []
        for burst in self._given.bursts:
            if not (burst.shares_slot and groups):
                groups.append([])
            groups[-1].append(burst)
        slots = []
        for group in groups:
            sent = []
            for number, burst in enumerate(group):
                band = 0 if getattr(group[0], "overlaps", False) else number
                sent.append(self._sent(burst, band))
                if burst.rider:
                    rider = replace(burst.rider, fades=burst.fades, coherence=burst.coherence)
                    sent.append(self._sent(rider, band, lag=1))
            slots.append(new.Slot(sent, bool(group[0].interleaved)))
        return slots

    def _mimo_slots(self, mimo: old.MimoSlots) -> Iterable[new.Slot]:
        for ports in (mimo.senders, mimo.listeners):
            self.antennas |= Counter(port.node for port in ports)
        heard = {}
        for node in dict.fromkeys(port.node for port in mimo.listeners):
            own = [port for port in mimo.listeners if port.node == node]
            streams = zip(antenna_streams(len(own)), own, strict=True)
            self._inputs[node][str(own[0].number)] = {name: port.number for name, port in streams}
            heard[new.Port(node, str(own[0].number))] = mimo.listeners.index(own[0])
        for slot in range(mimo.slot_count):
            sent = [
                new.Transmission(
                    _named(self._outputs, port, ["symbols"]),
                    mimo.symbols,
                    {
                        listener: mimo.links[first if mimo.slots else column]
                        for listener, first in heard.items()
                        if not mimo.slots or mimo.slots[first] == slot
                    },
                    antenna=[p for p in mimo.senders if p.node == port.node].index(port),
                    start=slot * mimo.symbols,
                    power=mimo.power / mimo.slot_count / len(mimo.senders),
                )
                for column, port in enumerate(mimo.senders)
            ]
            told = None if slot else _named(self._inputs, mimo.informed, ["values"])
            yield new.Slot(sent, informed=told)

    def _wire(self, start: old.Port, end: old.Port) -> new.Wire:
        size = self._given.nodes[start.node].output_signature().sizeof_stream_item(start.number)
        source = new.Port(start.node, f"wire {start.number}")  # the stream may be sent as well
        self._outputs[start.node][source.name] = {"values": start.number}
        return new.Wire(
            source,
            _named(self._inputs, end, ["values"]),
            dtype={1: np.uint8, 4: np.float32}.get(size, np.complex64),
        )

    def node(self, name: str) -> Part:
        """An answer is made from all that its node has heard by then, and the rest from packets."""
        packets = [flow.sender.name for flow in self.flows if flow.sender.node == name]
        depends: dict[str, list[str]] = {port: [] for port in self._outputs[name]}
        heard: list[str] = []
        for lagging in (False, True):
            for slot in self.slots:
                now = [each for each in slot.transmissions if bool(each.lag) == lagging]
                for port in (t.sender for t in now if t.sender.node == name and t.symbols):
                    first = depends[port.name]
                    depends[port.name] = first or packets + heard * (port in self._answers)
                heard += [port.name for t in now for port in t.listeners if port.node == name]
        return Part(self._given.nodes[name], self._inputs[name], self._outputs[name], depends)


def translated(given: old.Network) -> Network:
    """The same network as `given`, on the same blocks."""
    made = _Translation(given)
    nodes = {name: made.node(name) for name in given.nodes}
    return Network(nodes, made.flows, made.slots, made.wires, made.antennas, given.unscored_bits)
