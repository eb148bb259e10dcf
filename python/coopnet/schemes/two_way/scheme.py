# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `two-way`, its rounds and its theory."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...channels.model import ChannelModel
from ...network import Flow, Network, NodeFunction, Slot, Transmission, Wire, setting
from ...network.network import MAX_ANTENNAS
from ...theory import relaying
from ..textbook import QUALITY, Textbook
from . import nodes
from .nodes import ENDS, End
from .sent_gains import sent_gains

LINKS = {"a": "ar", "b": "br"}


@dataclass(frozen=True)
class TwoWay(Textbook):
    """Two ends that cannot hear each other exchange packets through a relay, in 4, 3 or 2 slots."""

    name = "two-way"
    links = {"ar": "a and the relay", "br": "b and the relay"}
    run_snr_db = 15.0

    protocol: str = setting(
        "xor",
        "The relay sends each packet on, their XOR, or their amplified sum.",
        relaying.TWO_WAY_PROTOCOLS,
    )
    relay_antennas: int = setting(
        1,
        f"From 1 to {MAX_ANTENNAS}, but 1 for 'analog'. It listens on all, and sends from the "
        "first.",
    )
    b_antennas: int = setting(1, "The same for the end b.")

    @property
    def _antennas(self) -> dict[str, int]:
        """Of the nodes that have several."""
        given = {"relay": self.relay_antennas, "b": self.b_antennas}
        for node, count in given.items():
            if not 1 <= count <= MAX_ANTENNAS:
                raise ValueError(f"{node}_antennas must be from 1 to {MAX_ANTENNAS}, not {count}")
            if count > 1 and self.protocol == "analog":
                raise ValueError(
                    "an analog relay amplifies one antenna's signal; use xor or routing"
                )
        return {node: count for node, count in given.items() if count > 1}

    @property
    def relay_symbols(self) -> int:
        """Of one frame from the relay, with any gains that it sends on the air."""
        return self.radio_network().round.sent_by("relay")[0].symbols

    def network(self) -> Network:
        return self._network(on_air=False)

    def radio_network(self) -> Network:
        return self._network(on_air=True)

    def _network(self, on_air: bool) -> Network:
        if self.protocol == "analog":
            return self._analog(self._is_told(on_air))
        modem, n = self._modem, self._modem.symbols
        slots = [Transmission(name, n, {"relay": LINKS[name]}) for name in ENDS]
        if self.protocol == "xor":
            slots.append(Transmission("relay", n, LINKS))
            relay = NodeFunction(partial(nodes.xor, modem), ENDS)
            return self._between_ends(End.from_xor, ["relay", "packets"], relay, slots)
        ways = [ENDS, ENDS[::-1]]
        routes = [NodeFunction(partial(nodes.route, modem), [a], [f"to_{b}"]) for a, b in ways]
        slots += [Transmission(f"relay.to_{b}", n, {b: LINKS[b]}) for _, b in ways]
        return self._between_ends(End.from_routed, ["relay"], routes, slots)

    def _analog(self, told: bool) -> Network:
        n = self._modem.symbols
        shared = Slot([Transmission(name, n, {"relay.both": LINKS[name]}) for name in ENDS])
        if not told:
            slots = [shared, Transmission("relay", n + sent_gains(n).length, LINKS, [QUALITY])]
            return self._between_ends(End.from_sum, ["relay", "packets"], nodes.amplify, slots)
        return self._between_ends(
            End.from_sum_told,
            ["relay", "packets", "relayed"],
            NodeFunction(nodes.amplify_told, outputs=["symbols", "uplink_gains"]),
            [shared, Transmission("relay", n, LINKS, [QUALITY])],
            *(Wire("relay.uplink_gains", f"{name}.relayed", 2 * n, np.complex64) for name in ENDS),
        )

    def _between_ends(
        self, receive: Any, inputs: list[str], relay: Any, slots: list[Any], *wires: Wire
    ) -> Network:
        ends = {name: End(self._modem, number) for number, name in enumerate(ENDS)}
        parts = {
            name: [
                NodeFunction(end.send, outputs=["symbols"]),
                NodeFunction(partial(receive, end), inputs, ["packets"]),
            ]
            for name, end in ends.items()
        }
        flows = [Flow("a", "b", self.k), Flow("b", "a", self.k)]
        return Network({**parts, "relay": relay}, flows, slots, wires, self._antennas)

    def predicted(self, links_db: Mapping[str, float], channel: ChannelModel) -> dict[str, float]:
        if self._antennas:
            return {}
        links = self.protocol, links_db["ar"], links_db["br"]
        exact = self.protocol != "analog" or self._is_told(on_air=False)
        if not (self._has_error_theory and exact):
            return {"outage": relaying.two_way_outage(*links, self._bits_per_symbol, channel)}
        rates = relaying.two_way_error_rates(*links, self.k, self.modulation, channel)
        return self._with_throughput(rates, flows=2)
