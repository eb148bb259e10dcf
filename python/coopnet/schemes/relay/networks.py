# SPDX-License-Identifier: GPL-3.0-or-later
"""The rounds of the one-way protocols."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ...network import Flow, Network, NodeFunction, Transmission, Wire
from ..textbook import QUALITY, Modem
from .nodes import ACK, CHOICE, OFFER, Forwarder, Sink, acknowledge, choose, choose_if_wrong

FREE_FEEDBACK = "the sink's feedback to the relays is free and never wrong"
FREE_SELECTION = "relay selection is free, and made from this round's channels"


def numbered(name: str, relays: int) -> list[str]:
    """A lone relay and its links have no number."""
    return [name] if relays == 1 else [f"{name}{number}" for number in range(1, relays + 1)]


def chain_links(relays: int) -> list[str]:
    """Between relays, "rr1" leaves the first."""
    between = [f"rr{number}" for number in range(1, relays)]
    return [numbered("sr", relays)[0], *between, numbered("rd", relays)[-1]] if relays else ["sd"]


def chain(modem: Modem, relays: int) -> Network:
    """Each node hears only the one before."""
    names = ["source", *numbered("relay", relays), "sink"]
    nodes: dict[str, Any] = {"source": modem.send}
    for before, name in pairwise(names):
        work: Any = Sink(modem).decode if name == "sink" else Forwarder(modem, "df").hop
        nodes[name] = NodeFunction(work, [before])
    slots = [
        Transmission(sender, modem.symbols, {listener: link})
        for (sender, listener), link in zip(pairwise(names), chain_links(relays), strict=True)
    ]
    # The sink sends nothing else, so only as the beacon can it make the source wait for it.
    return Network(nodes, [Flow("source", "sink", modem.code.k)], slots, beacon="sink")


class Diamond:
    """Relays side by side, which each hear the source and are heard by the sink."""

    def __init__(self, modem: Modem, protocol: str, relays: int, told: bool) -> None:
        self._modem, self._sink = modem, Sink(modem)
        self._relay = Forwarder(modem, protocol, told)
        self._names = numbered("relay", relays)
        self._rd = dict(zip(self._names, numbered("rd", relays), strict=True))
        self._nodes: dict[str, list[NodeFunction]] = {
            n: [] for n in ("source", *self._names, "sink")
        }
        self._wires: list[Wire] = []
        self._add("source", modem.send, ["packets"], "symbols")
        heard_by = dict(zip(self._names, numbered("sr", relays), strict=True))
        self._slots = [Transmission("source", modem.symbols, {"sink": "sd", **heard_by})]

    def _add(self, node: str, function: Any, inputs: list[str], *outputs: str) -> None:
        self._nodes[node].append(NodeFunction(function, inputs, outputs))

    def _forwards(self, name: str, function: Any, inputs: list[str], power: float = 1) -> None:
        symbols, told = self._modem.symbols, self._relay.told
        self._add(name, function, inputs, "symbols", *["noise"] * told)
        self._slots.append(
            Transmission(name, symbols, {"sink": self._rd[name]}, [QUALITY], power=power)
        )
        self._wires += [Wire(f"{name}.noise", f"sink.noise_{name}", symbols)] * told

    def _decodes_once(self) -> None:
        told = self._relay.told
        inputs = ["source", *self._names, *[f"noise_{name}" for name in self._names] * told]
        self._add("sink", self._sink.decode_told if told else self._sink.decode, inputs, "packets")

    def _decodes_so_far(self, function: Any, inputs: list[str], output: str) -> None:
        self._add("sink", function, inputs, output)
        if output != "packets":
            self._wires.append(
                Wire(f"sink.{output}", f"sink.{output}", self._modem.code.k, np.uint8)
            )

    def _network(self, *assumptions: str) -> Network:
        flows = [Flow("source", "sink", self._modem.code.k)]
        return Network(self._nodes, flows, self._slots, self._wires, assumptions=assumptions)

    def in_turn(self) -> Network:
        for name in self._names:
            self._forwards(name, self._relay.forward, ["source"])
        self._decodes_once()
        return self._network()

    def on_request(self) -> Network:
        """The sink answers before each relay's turn."""
        tries = [*(f"before_{name}" for name in self._names), "packets"]
        self._decodes_so_far(self._sink.decode, ["source"], tries[0])
        for turn, name in enumerate(self._names):
            self._add("sink", acknowledge, [tries[turn]], f"ack_{name}")
            self._slots.append(Transmission(f"sink.ack_{name}", 0, {name: self._rd[name]}, [ACK]))
            self._forwards(name, self._relay.forward_unless_acknowledged, ["source", "sink"])
            inputs = [tries[turn], "source", *self._names[: turn + 1]]
            self._decodes_so_far(self._sink.decode_again, inputs, tries[turn + 1])
        return self._network(FREE_FEEDBACK)

    def best(self, on_request: bool) -> Network:
        """The sink sounds the relays, each makes an offer, and the sink names one."""
        names, offers = self._names, [f"offer_{name}" for name in self._names]
        self._slots.append(
            Transmission("sink.sounding", 0, {f"{n}.sounding": self._rd[n] for n in names})
        )
        for name, offer in zip(names, offers, strict=True):
            self._add(name, self._relay.offer, ["source", "sounding"], "offer")
            self._slots.append(
                Transmission(f"{name}.offer", 0, {f"sink.{offer}": self._rd[name]}, [OFFER])
            )
        self._slots.append(Transmission("sink.choice", 0, self._rd, [CHOICE]))
        for number, name in enumerate(names, start=1):
            forward = partial(self._relay.forward_if_chosen, number)
            self._forwards(name, forward, ["source", "sink"], power=1 / len(names))
        if not on_request:
            self._add("sink", choose, offers, "choice")
            self._decodes_once()
            return self._network(FREE_SELECTION)
        self._decodes_so_far(self._sink.decode, ["source"], "first")
        self._add("sink", choose_if_wrong, ["first", *offers], "choice")
        self._decodes_so_far(self._sink.decode_again, ["first", "source", *names], "packets")
        return self._network(FREE_FEEDBACK, FREE_SELECTION)
