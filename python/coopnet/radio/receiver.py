# SPDX-License-Identifier: GPL-3.0-or-later
"""From a radio's samples to one frame per round on each link that a node listens to."""

import math

import numpy as np

from .._native import BurstHeader, BurstReceiver, KnownSender, ReceivedBurst
from .link_quality import LinkQuality
from .radio_block import PRODUCED, TICK, TICK_PORT, Items, OutputQueue, radio_block
from .receive_queue import ReceiveQueue
from .schedule import Schedule
from .slot_clock import RoundStart, SlotClock
from .slots import TimedSlot

LONGEST_FILLED_GAP = 1 << 16
SAMPLES_PER_STEP = 1 << 14
FEWEST_SAMPLES_PER_STEP = 4000
TOLERANCE_GUARDS = 3
"""How far from its slot a burst may start. Each hop of timing adds the radios' own delays."""


class radio_receiver(radio_block):
    """Inputs: each antenna's samples, with UHD's rx_time tags.

    Outputs: a tick per round for the transmitter; for each reception, each antenna's symbols and
    then their gains, as an (antennas, streams) matrix per symbol; then the fields of their headers.
    A lost burst gives a frame of zeros.
    """

    def __init__(self, schedule: Schedule, node: str, passive: bool = False) -> None:
        schedule.require_node(node)
        self._antennas = schedule.antennas(node)
        streams, fields = schedule.streams_in(node), schedule.fields_in(node)
        ports = [TICK_PORT, *[np.complex64] * len(streams), *[np.float32] * len(fields)]
        super().__init__("radio_receiver", [np.complex64] * self._antennas, ports)
        self.want_room(SAMPLES_PER_STEP)
        self._schedule, self._node, self._passive = schedule, node, passive
        settings = schedule.settings
        self._tolerance = TOLERANCE_GUARDS * settings.guard
        wanted = {schedule.slot_of(each.first) for each in schedule.heard_by(node)}
        senders = {s.number: KnownSender(s.layout, s in wanted) for s in schedule.slots}
        self._shared = [slot for slot in schedule.slots if slot.shared and slot in wanted]
        carrier = settings.frequency / settings.sample_rate
        self._bursts = BurstReceiver(
            settings.network, senders, settings.max_offset, carrier, self._antennas
        )
        self.reset()
        # A frame waits for the rest of its round, and a full output would stop all the others.
        frames = schedule.span // schedule.period + 2
        for number, (port, stream) in enumerate(streams, start=1):
            length = schedule.round.receptions[port].streams[stream].length
            self.set_min_output_buffer(number, frames * length + 2 * SAMPLES_PER_STEP)

    def reset(self) -> None:
        schedule = self._schedule
        self._bursts.restart(0)
        self.clock = SlotClock(schedule, self._node, self._passive)
        self.quality = {sender: LinkQuality() for slot in schedule.slots for sender in slot.senders}
        self.quality.pop(self._node, None)
        self.finished_at: dict[str, int] = {}
        """The nodes that have said that they are done, and the rounds begun by then."""
        self.samples = 0
        self.samples_without_contact = 0
        queues = {
            heard.port: ReceiveQueue(heard, schedule.slot_of(heard.first), self.quality)
            for heard in schedule.heard_by(self._node)
        }
        self._queues = list(queues.values())
        self.heard_at: dict[str, int] = {}
        """The rounds begun when each node was last heard."""
        self._ticks = OutputQueue()
        streams = schedule.streams_in(self._node) + schedule.fields_in(self._node)
        self._outputs = [self._ticks, *(queues[port].outputs[stream] for port, stream in streams)]

    @property
    def rounds(self) -> int:
        return self._ticks.queued

    def forecast(self, _room: int, ports: int) -> list[int]:
        # Some radios send tiny packets. Gathering them costs a quarter of the turnaround.
        least = min(max(self._schedule.turnaround // 4, 1), FEWEST_SAMPLES_PER_STEP)
        return [0 if any(self._outputs) else least] * ports

    def step(self, inputs: list[Items], outputs: list[Items]) -> int:
        if not any(self._outputs):
            samples = self.together(inputs, SAMPLES_PER_STEP)
            for time, piece in self.timed_pieces(samples, self._schedule.settings.sample_rate):
                if time is not None:
                    self._set_time(time)
                self._receive(piece)
            self.consume_each(samples.shape[1])
        for port, queue in enumerate(self._outputs):
            if queue:
                self.produce(port, queue.drain(outputs[port]))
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
                self._receive(np.zeros((self._antennas, gap), np.complex64))
            else:
                self._bursts.restart(time)
                for queue in self._queues:
                    queue.erase_before(time if gap > 0 else math.inf)

    def _receive(self, samples: Items) -> None:
        contact = self.clock.last_contact
        for burst in self._bursts.receive(samples):
            self._hear(burst)
        self._begin_rounds()
        for queue in self._queues:
            queue.erase_before(self._bursts.settled - self._tolerance)
        self.samples += samples.shape[1]
        in_touch = self.clock.last_contact != contact
        self.samples_without_contact = (
            0 if in_touch else self.samples_without_contact + samples.shape[1]
        )

    def _slot_of(self, header: BurstHeader) -> TimedSlot | None:
        schedule = self._schedule
        if header.version != BurstHeader.current_version:
            ours = BurstHeader.current_version
            self.report("other version", f"heard air format {header.version}; ours is {ours}")
        elif header.network != schedule.settings.network or header.slot >= len(schedule.slots):
            self.report("other network", "heard a node with other settings; do all use one file?")
        else:
            return schedule.slots[header.slot]
        return None

    def _hear(self, burst: ReceivedBurst) -> None:
        header, streams = burst.reception.header, burst.streams
        slot = self._slot_of(header)
        if slot is None or len(streams) != len(slot.streams):
            return
        if slot.senders[0] == self._node and not self._passive:
            return  # a radio also hears itself
        by_sender = {slot.senders[i]: (i, each) for i, each in enumerate(streams) if each}
        for sender, (stream, reception) in by_sender.items():
            now = self._bursts.position
            self.clock.hear(slot, reception.header, burst.start, now, reception.offset, stream)
            self._begin_rounds()
            self.heard_at[sender] = self.rounds
            if sender in self.quality:
                self.quality[sender].update(reception, self._schedule.settings.sample_rate)
                if slot.shared:
                    self.quality[sender].time(reception.lateness)
            if reception.header.finished:
                self.finished_at.setdefault(sender, self.rounds)
            else:
                self.finished_at.pop(sender, None)

        taken = [
            each.offer(streams, header.sequence, burst.start, self._tolerance)
            for each in self._queues
            if each.slot is slot
        ]
        if taken and not any(taken) and header.has_payload and self.clock.locked:
            self.report(
                "out of slot", f"a burst from {next(iter(by_sender))} came outside its slot"
            )

    def _has_gone(self, sender: str) -> bool:
        """Only its one listener can tell. Any other sender may just be out of our reach."""
        sent = self._schedule.sent_by(sender)
        silence = self.rounds - self.heard_at.get(sender, 0)
        return silence > self._schedule.timeout_rounds and all(len(t.listeners) == 1 for t in sent)

    def _all_relayed(self) -> bool:
        """Whether a relay can pass the word on, to those who cannot hear the senders."""
        if not (self.finished_at and self._schedule.only_relays(self._node)):
            return False
        return all(
            sender in self.finished_at or self._has_gone(sender)
            for each in self._queues
            for sender in each.reception.senders
            # One that only gives feedback waits for us in turn.
            if any(sent.symbols for sent in self._schedule.sent_by(sender))
        )

    def _begin_rounds(self) -> None:
        clock = self.clock
        for begun in clock.due(self._bursts.position):
            finished = self._all_relayed()
            timing = (begun.start, clock.earliest, begun.sequence, clock.offset, clock.hops)
            tick = np.array([(*timing, clock.ready, finished)], TICK)
            self._ticks.add(tick.view(np.uint8).reshape(1, -1))
            for queue in self._queues:
                slot, lag = queue.slot, queue.slot.lag_of(queue.reception.first)
                queue.owed.append((begun.sequence + lag, self._start_of(slot, begun, lag)))
            for slot in self._shared if math.isfinite(clock.offset) else ():
                self._bursts.expect(slot.number, self._start_of(slot, begun), clock.offset)

    def _start_of(self, slot: TimedSlot, begun: RoundStart, lag: int = 0) -> int:
        samples = slot.offset + lag * self._schedule.period
        return self._schedule.later(begun.start, samples, self.clock.offset)
