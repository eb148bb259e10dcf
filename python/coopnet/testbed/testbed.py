# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme, the radio's settings and each node's device."""

import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .._native import BurstHeader, BurstReceiver
from ..network.description import Flow
from ..network.round import Round
from ..network.scheme import Scheme, described
from ..network.settings import changed_settings
from ..network.wiring import Wiring
from ..radio.device import DeviceSettings
from ..radio.schedule import RadioSettings, Schedule
from ..radio.slot_clock import MAX_HOPS
from ..radio.virtual_air import VirtualAir, offer_driver

VIRTUAL = "virtual"


def network_number(scheme: Scheme, radio: RadioSettings, beacon: str) -> int:
    """A digest of what all nodes must agree on. It skips defaults, so new settings keep it."""
    changed = changed_settings(scheme)
    text = f"{scheme.name} {sorted(changed.items())} {beacon} {radio.guard} {radio.turnaround:.6g}"
    return zlib.crc32(text.encode()) % BurstHeader.networks


def _best_beacon(round: Round) -> str:
    """Of the nodes whose timing reaches all others, the one that hears the most."""
    pairs = dict.fromkeys((sender, listener) for _, sender, listener in round.links)
    nodes = {node for pair in pairs for node in pair}

    def reach(start: str, hops: int) -> set[str]:
        reached = {start}
        for _ in range(hops):
            reached |= {node for pair in pairs if reached & set(pair) for node in pair}
        return reached

    for node, _ in Counter(listener for _, listener in pairs).most_common():
        if reach(node, MAX_HOPS) == reach(node, len(nodes)):
            return node
    raise ValueError(
        f"on the air, timing travels at most {MAX_HOPS} hops from the beacon, and no node is that "
        f"near all the others; a chain can have up to {2 * MAX_HOPS - 1} relays"
    )


def schedule_of(
    scheme: Scheme, radio: RadioSettings, beacon: str | None = None, network: int | None = None
) -> Schedule:
    """The slots of the scheme's bursts."""
    wiring = Wiring(described(scheme, on_air=True))
    if told := wiring.network.free_knowledge:
        raise ValueError(f"with these settings {scheme.name} runs only in simulation: {told[0]}")
    if radio.max_offset > BurstReceiver.widest_offset:
        least = radio.sample_rate * radio.max_offset / BurstReceiver.widest_offset
        raise ValueError(
            f"oscillators of {radio.oscillator_ppm:g} ppm at {radio.frequency / 1e6:g} MHz need a "
            f"sample_rate of {least:.0f} or more"
        )
    round = wiring.network.round
    beacon = beacon or wiring.network.beacon or _best_beacon(round)
    number = network_number(scheme, radio, beacon) if network is None else network
    return Schedule(beacon, round, wiring.dependencies.needs, replace(radio, network=number))


@dataclass(frozen=True)
class Testbed:
    __test__ = False  # or pytest would collect it from users' test modules

    scheme: Scheme
    schedule: Schedule
    nodes: Mapping[str, DeviceSettings]
    virtual_air: VirtualAir
    air_name: str
    """Nodes share a virtual air if they share this."""

    @property
    def frequency(self) -> float:
        return self.schedule.settings.frequency

    @property
    def sample_rate(self) -> float:
        return self.schedule.settings.sample_rate

    @cached_property
    def flows(self) -> Sequence[Flow]:
        return described(self.scheme, on_air=True).flows

    def flows_from(self, node: str) -> list[Flow]:
        return [flow for flow in self.flows if flow.sender.node == node]

    def flows_to(self, node: str) -> list[Flow]:
        return [flow for flow in self.flows if flow.receiver.node == node]

    def device(self, node: str) -> str:
        """UHD's device arguments for a node."""
        self.schedule.require_node(node)
        if self.nodes[node].device != VIRTUAL:
            return self.nodes[node].device
        offer_driver()
        return self.virtual_air.arguments(self.air_name, node, self.schedule)

    def __str__(self) -> str:
        return f"{self.scheme.name} testbed"  # short enough for the face of a GRC block
