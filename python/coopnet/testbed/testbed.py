# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme, the radio's settings and each node's device."""

import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .._native import BurstHeader, BurstReceiver
from ..modulation.modulation import Modulation
from ..network.adaptive import AdaptiveNetwork
from ..network.dependencies import Need
from ..network.description import Flow, Transmission
from ..network.scheme import Scheme, described
from ..network.settings import changed_settings, values_naming
from ..network.wiring import Wiring
from ..radio.device import DeviceSettings
from ..radio.schedule import RadioSettings, Schedule
from ..radio.timing_tree import choose_beacon
from ..radio.virtual_air import VirtualAir, offer_driver
from .settling import pad_for

VIRTUAL = "virtual"


def network_number(scheme: Scheme, radio: RadioSettings, beacon: str) -> int:
    """A digest of what all nodes must agree on. It skips defaults, so new settings keep it."""
    changed = changed_settings(scheme)
    text = f"{scheme.name} {sorted(changed.items())} {beacon} {radio.guard} {radio.turnaround:.6g}"
    if (radio.air_format or 1) > 1:
        text += f" {radio.burst} {radio.beacon_every}"
    return zlib.crc32(text.encode()) % BurstHeader.networks


def _usual_burst(scheme: Scheme, version: int) -> str:
    """Compact above QPSK, whose links are strong enough for it."""
    modulations = map(Modulation.named, values_naming(scheme, "modulation"))
    dense = min((each.bits_per_symbol for each in modulations), default=1) > 2
    return "compact" if dense and version > 1 else "robust"


def schedule_of(
    scheme: Scheme, radio: RadioSettings, beacon: str | None = None, network: int | None = None
) -> Schedule:
    """The slots of the scheme's bursts."""
    on_air = described(scheme, on_air=True)
    if told := on_air.free_knowledge:
        raise ValueError(f"with these settings {scheme.name} runs only in simulation: {told[0]}")
    if radio.max_offset > BurstReceiver.widest_offset:
        least = radio.sample_rate * radio.max_offset / BurstReceiver.widest_offset
        raise ValueError(
            f"oscillators of {radio.oscillator_ppm:g} ppm at {radio.frequency / 1e6:g} MHz need a "
            f"sample_rate of {least:.0f} or more"
        )
    round, version = on_air.round, radio.air_format or scheme.air_format
    needs: Mapping[Transmission, Collection[Need]] = {}
    if not isinstance(on_air, AdaptiveNetwork):
        needs = Wiring(on_air).dependencies.needs
    elif version < 2 or radio.burst or radio.beacon_every or beacon not in (None, on_air.beacon):
        raise ValueError(
            f"{scheme.name} needs air_format 2, and chooses its own burst, beacon and beacon_every"
        )
    radio = replace(radio, air_format=version, burst=radio.burst or _usual_burst(scheme, version))
    beacon = beacon or choose_beacon(round, on_air.beacon, version)
    number = network_number(scheme, radio, beacon) if network is None else network
    return Schedule(beacon, round, needs, replace(radio, network=number))


@dataclass(frozen=True)
class Testbed:
    """A scheme, the radio's settings and each node's device. `load_testbed` makes one from a file.

    Attributes:
        scheme: With its settings.
        schedule: When each burst is sent, and in `settings` what all radios share.
        nodes: Each node's device, gains and antennas, by its name.
        virtual_air: The links between the nodes whose device is "virtual".
        air_name: Nodes share a virtual air if they share this.
    """

    __test__ = False  # or pytest would collect it from users' test modules

    scheme: Scheme
    schedule: Schedule
    nodes: Mapping[str, DeviceSettings]
    virtual_air: VirtualAir
    air_name: str

    @property
    def frequency(self) -> float:
        """Of the carrier, in Hz."""
        return self.schedule.settings.frequency

    @property
    def sample_rate(self) -> float:
        """In samples per second."""
        return self.schedule.settings.sample_rate

    @cached_property
    def flows(self) -> Sequence[Flow]:
        """Each `Flow` of its scheme. These carry files."""
        return described(self.scheme, on_air=True).flows

    @cached_property
    def is_adaptive(self) -> bool:
        """Whether its nodes decide on their slots as they go. Its `schedule` is then nominal."""
        return isinstance(described(self.scheme, on_air=True), AdaptiveNetwork)

    def flows_from(self, node: str) -> list[Flow]:
        """What a node sends.

        Args:
            node: Its name.

        Returns:
            Each `Flow`, in the order of a `radio_node`'s inputs.
        """
        return [flow for flow in self.flows if flow.sender.node == node]

    def flows_to(self, node: str) -> list[Flow]:
        """What a node receives.

        Args:
            node: Its name.

        Returns:
            Each `Flow`, in the order of a `radio_node`'s outputs.
        """
        return [flow for flow in self.flows if flow.receiver.node == node]

    @cached_property
    def message_flows(self) -> Sequence[Flow]:
        """The flows that can carry messages. An adaptive network may have more than `flows`."""
        return described(self.scheme, on_air=True).message_flows

    def receivers_of(self, node: str) -> list[str]:
        """The nodes to which one can send messages.

        Args:
            node: The sender's name.

        Returns:
            Their names, in the order of a `message_node`'s "send" ports.
        """
        return [flow.receiver.node for flow in self.message_flows if flow.sender.node == node]

    def senders_to(self, node: str) -> list[str]:
        """The nodes from which one can receive messages.

        Args:
            node: The receiver's name.

        Returns:
            Their names, in the order of a `message_node`'s "received" ports.
        """
        return [flow.sender.node for flow in self.message_flows if flow.receiver.node == node]

    def device(self, node: str) -> str:
        """The address of a node's radio, real or virtual.

        Args:
            node: Its name.

        Returns:
            UHD's device arguments, for a USRP Source or Sink.
        """
        self.schedule.require_node(node)
        if self.schedule.transmits(node):
            self.nodes[node].require_timed_sending()
        if self.nodes[node].device != VIRTUAL:
            return self.nodes[node].device
        offer_driver()
        return self.virtual_air.arguments(self.air_name, node, self.schedule)

    def has_ideal_device(self, node: str) -> bool:
        """Whether a node's radio is a virtual one without flaws.

        Args:
            node: Its name.

        Returns:
            False for real hardware, and for a virtual radio with any flaw.
        """
        return self.nodes[node].device == VIRTUAL and self.virtual_air.hardware_of(node).is_ideal

    def pad(self, node: str) -> int:
        """The zeros that lead each of a node's bursts, while its transmitter settles.

        Args:
            node: Its name.

        Returns:
            How many samples.
        """
        settling = self.nodes[node].settling
        return pad_for(settling, self.has_ideal_device(node), self.schedule.settings)

    def __str__(self) -> str:
        return f"{self.scheme.name} testbed"  # short enough for the face of a GRC block
