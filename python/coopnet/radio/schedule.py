# SPDX-License-Identifier: GPL-3.0-or-later
"""Who sends when. All times are in samples."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from .._native import BurstHeader, BurstLayout, BurstModulator
from ..values import unknown_name

MAX_ROUNDS_IN_FLIGHT = 64


@dataclass(frozen=True)
class Slot:
    sender: str
    layout: BurstLayout
    links: Mapping[str, str] = field(default_factory=dict)
    """Each listening node, and the name of the link that it listens over."""
    side_value: bool = False
    # The rest is filled in by the schedule.
    number: int = 0
    offset: int = 0
    """From the start of its round. It may lie beyond the start of the next."""
    answers: bool = False
    """Whether it is made from earlier slots of its round, rather than from a file."""


@dataclass(frozen=True)
class RadioSettings:
    frequency: float
    sample_rate: float
    turnaround: float = 0.015
    """Seconds that a host gets from learning what to send to the start of the burst."""
    guard: int = 400
    roll_call: float = 30.0
    """Seconds that a sender waits for nodes that the beacon has not heard."""
    oscillator_ppm: float = 2.5
    backoff: float = BurstModulator.default_backoff_db
    network: int = 0

    @property
    def max_offset(self) -> float:
        """The widest carrier offset between two nodes, in cycles per sample."""
        return 2e-6 * self.oscillator_ppm * self.frequency / self.sample_rate


class Schedule:
    """Rounds of slots, back to back. Slot 0 of each is the beacon.

    A slot that answers others keeps its place in the round, but is put off by whole rounds until
    its sender has had the turnaround. So the air never waits for a host.
    """

    def __init__(self, beacon: str, slots: Sequence[Slot], settings: RadioSettings) -> None:
        self.beacon = beacon
        self.settings = settings
        self.turnaround = math.ceil(settings.turnaround * settings.sample_rate)
        slots = [Slot(beacon, BurstLayout(0)), *slots]
        if len(slots) > BurstHeader.senders:
            raise ValueError(f"a round has room for {BurstHeader.senders - 1} slots")
        self.period = sum(slot.layout.samples + settings.guard for slot in slots)

        self.slots: list[Slot] = []
        place = 0
        for number, slot in enumerate(slots):
            ends = [heard.offset + heard.layout.samples for heard in self.heard_by(slot.sender)]
            wait = max(ends) + self.turnaround - place if ends else 0
            offset = place + max(0, math.ceil(wait / self.period)) * self.period
            self.slots.append(replace(slot, number=number, offset=offset, answers=bool(ends)))
            place += slot.layout.samples + settings.guard

        self.span = max(slot.offset + slot.layout.samples for slot in self.slots)
        """From the start of a round to the end of its last slot."""
        if self.span > MAX_ROUNDS_IN_FLIGHT * self.period:
            raise ValueError(
                f"a turnaround of {settings.turnaround:g} s spans more than "
                f"{MAX_ROUNDS_IN_FLIGHT} rounds; shorten it, or use longer frames"
            )

    @property
    def nodes(self) -> list[str]:
        return list(dict.fromkeys(n for slot in self.slots for n in (slot.sender, *slot.links)))

    def require_node(self, node: str) -> None:
        if node not in self.nodes:
            raise unknown_name("node", node, self.nodes)

    def heard_by(self, node: str) -> list[Slot]:
        return [slot for slot in self.slots if node in slot.links]

    def sent_by(self, node: str) -> list[Slot]:
        return [slot for slot in self.slots if slot.sender == node]

    def payloads_of(self, node: str) -> list[Slot]:
        return [slot for slot in self.sent_by(node) if slot.layout.symbols]

    def only_relays(self, node: str) -> bool:
        payloads = self.payloads_of(node)
        return bool(payloads) and all(slot.answers for slot in payloads)
