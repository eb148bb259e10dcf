# SPDX-License-Identifier: GPL-3.0-or-later
"""Today's networks seen in release 0.1's terms, for programs that took a built-in one apart."""

from functools import wraps
from typing import Any

from ..base.streams import Endpoint
from ..network import description as new
from ..network.network import Network
from ..network.wiring import Wiring
from . import network as old


def _number(network: Network, port: new.Port, side: str, stream: str | None = None) -> old.Port:
    numbers = getattr(network.nodes[port.node]._part(), side)[port.name]
    return old.Port(port.node, numbers[stream or next(iter(numbers))])


def _flow(network: Network, flow: new.Flow) -> old.Flow:
    ends = _number(network, flow.sender, "inputs"), _number(network, flow.receiver, "outputs")
    return old.Flow(*ends, flow.k)


def _burst(network: Network, slot: new.Slot, sent: new.Transmission, answers: Any) -> old.Burst:
    riders = [t for t in slot.transmissions if t.lag and not sent.lag and t.band == sent.band]
    sender = sent.sender
    fields = (
        old.Port(sender.node) if sent.sounds else _number(network, sender, "outputs"),
        sent.symbols,
        {_number(network, port, "inputs"): link for port, link in sent.listeners.items()},
        "".join("value" if field.signed else "mask" for field in sent.header),
        answers[sent],
        sent is not slot.transmissions[0] and not sent.lag,
        _burst(network, slot, riders[0], answers) if riders else None,
        slot.interleaved,
        *sent.fading,
    )
    if not network.antennas:
        return old.Burst(*fields)  # type: ignore[arg-type]
    weights = sent.weights and _number(network, sent.weights, "outputs")
    return old.AntennaBurst(*fields, sent.antenna, len(slot.transmissions) > 1, weights)  # type: ignore[arg-type]


def bursts(network: Network) -> list[old.Burst]:
    """Each transmission as release 0.1's `Burst`. New programs use `slots`."""
    if any(slot.informed for slot in network.slots):
        return []
    needs = Wiring(network).dependencies.needs
    answers = {
        t: any(n.port in network.round.receptions for n in each) for t, each in needs.items()
    }
    slots = network.slots
    return [_burst(network, s, t, answers) for s in slots for t in s.transmissions if not t.lag]


def mimo(network: Network) -> list[old.MimoSlots]:
    """Its informed slots as release 0.1's `MimoSlots`. New programs use `slots`."""
    groups: list[list[new.Slot]] = []
    for slot in network.slots:
        if slot.informed:
            groups.append([])
        if groups:
            groups[-1].append(slot)
    made = []
    for slots in groups:
        sent = slots[0].transmissions
        heard = [
            (number, _number(network, port, "inputs", stream), link)
            for number, slot in enumerate(slots)
            for port, link in slot.transmissions[0].listeners.items()
            for stream in network.round.receptions[port].streams
            if stream != "gains"
        ]
        numbers, listeners, links = map(list, zip(*heard, strict=True))
        hub_sends = len({each.sender.node for each in sent}) == 1
        made.append(
            old.MimoSlots(
                sent[0].symbols,
                [_number(network, each.sender, "outputs") for each in sent],
                listeners,
                links if hub_sends else [link for each in sent for link in each.listeners.values()],
                _number(network, slots[0].informed, "inputs"),  # type: ignore[arg-type]
                sum(each.power for slot in slots for each in slot.transmissions),
                numbers if hub_sends else (),
            )
        )
    return made


def endpoint(network: Network, port: Any) -> Endpoint:
    """Finds a stream of a node that is a block, as in release 0.1.

    Args:
        network: The one that it is called on.
        port: A flow's `sender` or `receiver`, or one of release 0.1's numbered ports.

    Returns:
        The node's block and the stream's number, for `connect`.
    """
    if isinstance(port, new.Port):
        enters = any(port is flow.sender for flow in network.flows)
        port = _number(network, port, "inputs" if enters else "outputs")
    return network.nodes[port.node], port.number


_make = Network.__init__


@wraps(_make)
def _make_either(network: Network, *arguments: Any, **named: Any) -> None:
    """For `dataclasses.replace(network, bursts=...)`, and the same with `mimo`."""
    changed = {name: named.pop(name) for name in ("bursts", "mimo") if name in named}
    _make(network, *arguments, **named)
    if changed:
        wires = [
            (_number(network, w.start, "outputs"), _number(network, w.end, "inputs", w.stream))
            for w in network.wires
        ]
        given: dict[str, Any] = {
            "bursts": bursts(network),
            "mimo": mimo(network),
            "wires": wires,
        } | changed
        flows = [_flow(network, flow) for flow in network.flows]
        given |= {"unscored_bits": network.unscored_bits, "antennas": network.antennas}
        vars(network).update(vars(old.Network(network.nodes, flows, **given)._described()))


for _name, _member in {
    "bursts": property(bursts),
    "mimo": property(mimo),
    "endpoint": endpoint,
    "__init__": _make_either,
}.items():
    setattr(Network, _name, _member)
