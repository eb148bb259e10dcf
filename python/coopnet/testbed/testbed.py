# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme, the radio's settings and each node's device."""

import zlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from .._native import BurstHeader, BurstLayout, BurstReceiver
from ..radio.device import DeviceSettings
from ..radio.schedule import RadioSettings, Schedule, Slot
from ..radio.virtual_air import VirtualAir, offer_driver
from ..schemes import Scheme

VIRTUAL = "virtual"


def network_number(scheme: Scheme, radio: RadioSettings, beacon: str) -> int:
    """A digest of what all nodes must agree on. It skips defaults, so new settings keep it."""
    changed = {k: v for k, v in asdict(scheme).items() if v != getattr(type(scheme), k)}
    text = f"{scheme.name} {sorted(changed.items())} {beacon} {radio.guard} {radio.turnaround:.6g}"
    return zlib.crc32(text.encode()) % BurstHeader.networks


def schedule_of(
    scheme: Scheme, radio: RadioSettings, beacon: str | None = None, network: int | None = None
) -> Schedule:
    """A slot for each of the scheme's bursts. The node that hears the most sends the beacon."""
    if scheme.network().mimo:
        raise ValueError(f"{scheme.name} does not run on radios yet, only in simulation")
    if radio.max_offset > BurstReceiver.widest_offset:
        least = radio.sample_rate * radio.max_offset / BurstReceiver.widest_offset
        raise ValueError(
            f"oscillators of {radio.oscillator_ppm:g} ppm at {radio.frequency / 1e6:g} MHz need a "
            f"sample_rate of {least:.0f} or more"
        )
    slots = [
        Slot(
            burst.sender.node,
            BurstLayout(burst.symbols),
            {port.node: link for port, link in burst.listeners.items()},
            bool(burst.side),
        )
        for burst in scheme.network().bursts
    ]
    beacon = beacon or Counter(node for slot in slots for node in slot.links).most_common(1)[0][0]
    number = network_number(scheme, radio, beacon) if network is None else network
    return Schedule(beacon, slots, replace(radio, network=number))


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

    def device(self, node: str) -> str:
        """UHD's device arguments for a node."""
        self.schedule.require_node(node)
        if self.nodes[node].device != VIRTUAL:
            return self.nodes[node].device
        offer_driver()
        return self.virtual_air.arguments(self.air_name, node, self.schedule)

    def __str__(self) -> str:
        return f"{self.scheme.name} testbed"  # short enough for the face of a GRC block
