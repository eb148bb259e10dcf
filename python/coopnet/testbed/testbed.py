# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme, the radio's settings and each node's device."""

import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property

from .._native import BurstHeader, BurstLayout, BurstReceiver
from ..network.network import AntennaBurst, Burst, Flow, Network
from ..radio.device import DeviceSettings
from ..radio.schedule import RadioSettings, Schedule
from ..radio.slots import Signal, Slot
from ..radio.virtual_air import VirtualAir, offer_driver
from ..schemes import Scheme

VIRTUAL = "virtual"


def network_number(scheme: Scheme, radio: RadioSettings, beacon: str) -> int:
    """A digest of what all nodes must agree on. It skips defaults, so new settings keep it."""
    changed = {k: v for k, v in asdict(scheme).items() if v != getattr(type(scheme), k)}
    text = f"{scheme.name} {sorted(changed.items())} {beacon} {radio.guard} {radio.turnaround:.6g}"
    return zlib.crc32(text.encode()) % BurstHeader.networks


def _signal(burst: Burst) -> Signal:
    on_antennas = burst if isinstance(burst, AntennaBurst) else AntennaBurst(burst.sender, 0, {})
    return Signal(
        burst.sender.node,
        {port.node: link for port, link in burst.listeners.items()},
        burst.side,
        burst.answers,
        _signal(replace(burst.rider, answers=True)) if burst.rider else None,
        on_antennas.antenna,
        on_antennas.weights.number if on_antennas.weights else None,
        dict([burst.sender, *burst.listeners]),
    )


def _slots(network: Network) -> list[Slot]:
    groups: list[list[Burst]] = []
    for burst in network.bursts:
        if not burst.shares_slot:
            groups.append([])
        groups[-1].append(burst)
    slots = []
    for group in groups:
        first = group[0]
        overlapping = isinstance(first, AntennaBurst) and first.overlaps
        layout = BurstLayout(first.symbols, len(group), disjoint=not overlapping)
        slots.append(Slot(list(map(_signal, group)), layout, overlapping, first.interleaved))
    return slots


def schedule_of(
    scheme: Scheme, radio: RadioSettings, beacon: str | None = None, network: int | None = None
) -> Schedule:
    """The slots of the scheme's bursts. The node that hears the most others sends the beacon."""
    wiring = scheme.radio_network()
    if wiring.mimo or wiring.wires:
        raise ValueError(f"with these settings {scheme.name} runs only in simulation")
    if radio.max_offset > BurstReceiver.widest_offset:
        least = radio.sample_rate * radio.max_offset / BurstReceiver.widest_offset
        raise ValueError(
            f"oscillators of {radio.oscillator_ppm:g} ppm at {radio.frequency / 1e6:g} MHz need a "
            f"sample_rate of {least:.0f} or more"
        )
    pairs = dict.fromkeys((b.sender.node, port.node) for b in wiring.bursts for port in b.listeners)
    beacon = beacon or Counter(listener for _, listener in pairs).most_common(1)[0][0]
    number = network_number(scheme, radio, beacon) if network is None else network
    return Schedule(beacon, _slots(wiring), replace(radio, network=number), wiring.antennas)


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
        return self.scheme.radio_network().flows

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
