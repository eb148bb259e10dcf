# SPDX-License-Identifier: GPL-3.0-or-later
"""From a radio's samples to one frame per round on each link that a node listens to."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from .._native import BurstHeader, BurstReceiver, KnownSender, ReceivedBurst, StreamReception
from .radio_block import PRODUCED, TICK, TICK_PORT, Backlog, Items, radio_block
from .schedule import Schedule, Slot
from .slot_clock import Round, SlotClock

LONGEST_FILLED_GAP = 1 << 16
SAMPLES_PER_STEP = 1 << 14
FEWEST_SAMPLES_PER_STEP = 4000
TOLERANCE_GUARDS = 3
"""How far from its slot a burst may start. Each hop of timing adds the radios' own delays."""


@dataclass
class Hearing:
    """How well one sender is coming in."""

    bursts: int = 0
    frames: int = 0
    """Bursts with a payload."""
    missed: int = 0
    """Slots of a link, since its first burst, in which nothing was heard."""
    snr_db: float | None = None
    offset_hz: float | None = None

    def update(self, reception: StreamReception, sample_rate: float) -> None:
        self.bursts += 1
        self.frames += reception.header.has_payload
        weight = max(1 / self.bursts, 0.05)
        snr = 10 ** ((self.snr_db or 0) / 10)
        self.snr_db = 10 * math.log10(max(snr + weight * (reception.snr - snr), 1e-10))
        offset = self.offset_hz or 0
        self.offset_hz = offset + weight * (reception.offset * sample_rate - offset)


class _Listener:
    """One link's outputs, and the rounds that still owe them a frame."""

    def __init__(self, slot: Slot, hearing: Hearing) -> None:
        self.slot, self._hearing = slot, hearing
        self.symbols, self.gains, self.sides = Backlog(), Backlog(), Backlog()
        self.owed: deque[Round] = deque()
        self._erasure = np.zeros(slot.layout.symbols, np.complex64)

    def deliver(self, reception: StreamReception | None) -> None:
        self.owed.popleft()
        self._hearing.missed += reception is None and self._hearing.bursts > 0
        heard = reception if reception and reception.header.has_payload else None
        self.symbols.add(heard.symbols if heard else self._erasure)
        self.gains.add(heard.gains if heard else self._erasure)
        if self.slot.side_value:
            self.sides.add(np.array([heard.header.side if heard else 0], np.float32))

    def erase_before(self, time: float) -> None:
        while self.owed and self.owed[0].start + self.slot.offset < time:
            self.deliver(None)


class radio_receiver(radio_block):
    """Input: a radio's samples, with UHD's rx_time tags.

    Outputs: a tick per round for the transmitter; symbols and gains for each link that the node
    listens to; then the side values of those that have one. A lost burst gives a frame of zeros.
    """

    def __init__(self, schedule: Schedule, node: str, passive: bool = False) -> None:
        schedule.require_node(node)
        heard = schedule.heard_by(node)
        sides = [np.float32 for slot in heard if slot.side_value]
        ports = [TICK_PORT, *[np.complex64] * 2 * len(heard), *sides]
        super().__init__("radio_receiver", [np.complex64], ports)
        self.want_room(SAMPLES_PER_STEP)
        self._schedule, self._node, self._passive = schedule, node, passive
        settings = schedule.settings
        senders = {s.number: KnownSender(s.layout, node in s.links) for s in schedule.slots}
        carrier = settings.frequency / settings.sample_rate
        self._bursts = BurstReceiver(settings.network, senders, settings.max_offset, carrier)
        self.reset()

    def reset(self) -> None:
        schedule = self._schedule
        self._bursts.restart(0)
        self.clock = SlotClock(schedule, self._node, self._passive)
        self.hearing = {slot.sender: Hearing() for slot in schedule.slots}
        self.hearing.pop(self._node, None)
        self.finished_at: dict[str, int] = {}
        """The nodes that have said that they are done, and the rounds begun by then."""
        self.samples = 0
        self.samples_without_contact = 0
        self._listeners = {
            slot.number: _Listener(slot, self.hearing[slot.sender])
            for slot in schedule.heard_by(self._node)
        }
        self._ticks = Backlog()
        listeners = self._listeners.values()
        self._backlogs = [
            self._ticks,
            *(backlog for each in listeners for backlog in (each.symbols, each.gains)),
            *(each.sides for each in listeners if each.slot.side_value),
        ]

    @property
    def rounds(self) -> int:
        return self._ticks.queued

    def forecast(self, _room: int, _ports: int) -> list[int]:
        # Some radios send tiny packets. Gathering them costs a quarter of the turnaround.
        least = min(max(self._schedule.turnaround // 4, 1), FEWEST_SAMPLES_PER_STEP)
        return [0 if any(self._backlogs) else least]

    def step(self, inputs: list[Items], outputs: list[Items]) -> int:
        if not any(self._backlogs):
            samples = inputs[0][:SAMPLES_PER_STEP]
            for time, stretch in self.stretches(samples, self._schedule.settings.sample_rate):
                if time is not None:
                    self._set_time(time)
                self._receive(stretch)
            self.consume(0, len(samples))
        for port, backlog in enumerate(self._backlogs):
            if backlog:
                self.produce(port, backlog.drain(outputs[port]))
        return PRODUCED

    def _set_time(self, time: int) -> None:
        before = self._bursts.position
        gap = time - before
        if self.samples == 0:
            self._bursts.restart(time)
        elif abs(gap) > 1:  # UHD tags a retune too, and the time may then round the other way
            self.report("overflow", "samples were lost: the host did not keep up with the radio")
            self.clock.jump(before, time)
            if 0 < gap <= LONGEST_FILLED_GAP:  # a burst may survive a hole
                self._receive(np.zeros(gap, np.complex64))
            else:
                self._bursts.restart(time)
                for listener in self._listeners.values():
                    listener.erase_before(time if gap > 0 else math.inf)

    def _receive(self, samples: Items) -> None:
        contact = self.clock.last_contact
        for burst in self._bursts.receive(samples):
            self._hear(burst)
        self._begin_rounds()
        tolerance = TOLERANCE_GUARDS * self._schedule.settings.guard
        for listener in self._listeners.values():
            listener.erase_before(self._bursts.settled - tolerance)
        self.samples += len(samples)
        in_touch = self.clock.last_contact != contact
        self.samples_without_contact = (
            0 if in_touch else self.samples_without_contact + len(samples)
        )

    def _slot_of(self, header: BurstHeader) -> Slot | None:
        schedule = self._schedule
        if header.version != BurstHeader.current_version:
            ours = BurstHeader.current_version
            self.report("other version", f"heard air format {header.version}; ours is {ours}")
        elif header.network != schedule.settings.network or header.sender >= len(schedule.slots):
            self.report("other network", "heard a node with other settings; do all use one file?")
        else:
            return schedule.slots[header.sender]
        return None

    def _hear(self, burst: ReceivedBurst) -> None:
        reception = burst.reception
        header = reception.header
        slot = self._slot_of(header)
        if slot is None or (slot.sender == self._node and not self._passive):
            return  # a radio also hears itself
        self.clock.hear(slot, header, burst.start, self._bursts.position)
        self._begin_rounds()
        if slot.sender in self.hearing:
            self.hearing[slot.sender].update(reception, self._schedule.settings.sample_rate)
        if header.finished:
            self.finished_at.setdefault(slot.sender, self.rounds)
        else:
            self.finished_at.pop(slot.sender, None)

        if listener := self._listeners.get(slot.number):
            tolerance = TOLERANCE_GUARDS * self._schedule.settings.guard
            for index, owed in enumerate(listener.owed):
                on_time = abs(owed.start + slot.offset - burst.start) <= tolerance
                if on_time and owed.sequence == header.sequence:
                    for _ in range(index):
                        listener.deliver(None)
                    listener.deliver(reception)
                    return
            if header.has_payload and self.clock.locked:
                self.report("out of slot", f"a burst from {slot.sender} came outside its slot")

    def _begin_rounds(self) -> None:
        clock = self.clock
        for begun in clock.due(self._bursts.position):
            # A relay passes the word on, for those who cannot hear the source.
            finished = self._schedule.only_relays(self._node) and all(
                each.slot.sender in self.finished_at for each in self._listeners.values()
            )
            tick = (begun.start, clock.earliest, begun.sequence, clock.hops, clock.ready, finished)
            self._ticks.add(np.array([tick], TICK).view(np.uint8).reshape(1, -1))
            for listener in self._listeners.values():
                listener.owed.append(begun)
