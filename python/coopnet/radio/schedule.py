# SPDX-License-Identifier: GPL-3.0-or-later
"""Who sends when. All times are in samples."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from .._native import BurstHeader, BurstLayout, BurstModulator
from ..base.values import unknown_name
from .slots import Intake, Outlet, Signal, Slot

MAX_ROUNDS_IN_FLIGHT = 64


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

    def __init__(
        self,
        beacon: str,
        slots: Sequence[Slot],
        settings: RadioSettings,
        antennas: Mapping[str, int] | None = None,
    ) -> None:
        self.beacon = beacon
        self.settings = settings
        self.turnaround = math.ceil(settings.turnaround * settings.sample_rate)
        self._antennas = antennas or {}
        slots = [Slot([Signal(beacon)], BurstLayout(0)), *slots]
        if len(slots) > BurstHeader.senders:
            raise ValueError(f"a round has room for {BurstHeader.senders - 1} slots")
        self.period: int = sum(slot.layout.samples + settings.guard for slot in slots)

        self.slots: list[Slot] = []
        place = 0
        for number, slot in enumerate(slots):
            answering = [signal.sender for signal in slot.signals if signal.answers]
            offset = place + self._rounds_to_wait(answering, place) * self.period
            self.slots.append(replace(slot, number=number, offset=offset))
            place += slot.layout.samples + settings.guard
        for slot in self.slots:
            if riding := [signal.sender for signal in slot.signals if signal.rider]:
                lag = max(self._rounds_to_wait(riding, slot.offset), 1)
                self.slots[slot.number] = replace(slot, lag=lag)

        self.span: int = max(s.offset + s.lag * self.period + s.layout.samples for s in self.slots)
        """From the start of a round to the end of the last that is sent of it."""
        if self.span > MAX_ROUNDS_IN_FLIGHT * self.period:
            raise ValueError(
                f"a turnaround of {settings.turnaround:g} s spans more than "
                f"{MAX_ROUNDS_IN_FLIGHT} rounds; shorten it, or use longer frames"
            )

    def _rounds_to_wait(self, nodes: Sequence[str], start: int) -> int:
        """Until these nodes have had the turnaround, after all that is scheduled so far."""
        ends = [
            heard.slot.offset + heard.lag * self.period + heard.slot.layout.samples
            for node in nodes
            for heard in self.heard_by(node)
        ]
        return max(0, math.ceil((max(ends) + self.turnaround - start) / self.period)) if ends else 0

    def stretch(self, offset: float) -> float:
        """How much longer the samples last of a node that is heard at this carrier offset."""
        return (
            0
            if math.isnan(offset)
            else -offset * self.settings.sample_rate / self.settings.frequency
        )

    def later(self, start: int, samples: int, offset: float) -> int:
        """`samples` of the beacon's after `start`, for a node that hears it at `offset`."""
        return start + samples + round(samples * self.stretch(offset))

    @property
    def nodes(self) -> list[str]:
        signals = [signal for slot in self.slots for signal in slot.signals]
        return list(dict.fromkeys(n for signal in signals for n in (signal.sender, *signal.links)))

    @property
    def patience(self) -> float:
        """The rounds of silence after which a sender counts as gone."""
        roll_call = self.settings.roll_call * self.settings.sample_rate / self.period
        return max(roll_call, MAX_ROUNDS_IN_FLIGHT)

    def antennas(self, node: str) -> int:
        return self._antennas.get(node, 1)

    def require_node(self, node: str) -> None:
        if node not in self.nodes:
            raise unknown_name("node", node, self.nodes)

    def heard_by(self, node: str) -> list[Intake]:
        return [intake for slot in self.slots for intake in slot.intakes(node)]

    def sent_by(self, node: str) -> list[Outlet]:
        """Apart from the beacon."""
        return [outlet for slot in self.slots[1:] for outlet in slot.outlets(node)]

    def only_relays(self, node: str) -> bool:
        outlets = self.sent_by(node)
        return bool(outlets) and all(outlet.signal.answers for outlet in outlets)

    def streams_in(self, node: str) -> list[int]:
        """The node's ports that the receiver feeds: each intake's antennas, and then its gains."""
        return [
            intake.signal.ports.get(node, 0) + step
            for intake in self.heard_by(node)
            for step in range(self.antennas(node) * (not intake.slot.sounds) + 1)
        ]

    def sides_in(self, node: str) -> list[int]:
        signals = [intake.signal for intake in self.heard_by(node)]
        return [s.ports.get(node, 0) + self.antennas(node) + 1 for s in signals if s.side]

    def streams_out(self, node: str) -> list[int]:
        """The node's ports that feed the transmitter: each outlet's symbols, then any weights."""
        outlets = [outlet for outlet in self.sent_by(node) if not outlet.slot.sounds]
        weights = {o.signal.weights for o in outlets if o.signal.weights is not None}
        return [*(outlet.signal.ports.get(node, 0) for outlet in outlets), *weights]

    def sides_out(self, node: str) -> list[int]:
        return [o.signal.ports.get(node, 0) + 1 for o in self.sent_by(node) if o.signal.side]
