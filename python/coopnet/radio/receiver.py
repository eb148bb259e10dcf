# SPDX-License-Identifier: GPL-3.0-or-later
"""From a radio's samples to one frame per round on each link that a node listens to."""

import math

import numpy as np

from .._native import (
    BurstHeader,
    BurstReceiver,
    KnownSender,
    ReceivedBurst,
    StreamReception,
    receiving_block,
)
from ..base.streams import COMPLEX, FLOAT
from .link_quality import LinkQuality
from .radio_block import TICK, radio_block
from .receive_queue import ReceiveQueue
from .schedule import Schedule
from .slot_clock import RoundStart, SlotClock
from .slots import TimedSlot
from .strangers import Strangers

LONGEST_FILLED_GAP = 1 << 16
SPARE_ITEMS = 1 << 15
"""In each output's buffer, since the scheduler offers all of them the room of the smallest."""
NEVER = 2**62
OVERFLOW = "overflow", "samples were lost: the host did not keep up with the radio"
FEWEST_SAMPLES_PER_STEP = 4000
TOLERANCE_GUARDS = 3
"""How far from its slot a burst may start. Each hop of timing adds the radios' own delays."""


def samples_per_step(schedule: Schedule) -> int:
    """Some radios send tiny packets. Gathering them costs a quarter of the turnaround."""
    return min(max(schedule.turnaround // 4, 1), FEWEST_SAMPLES_PER_STEP)


class radio_receiver(radio_block, receiving_block):
    """Inputs: each antenna's samples, with UHD's rx_time tags.

    Outputs: a tick per round for the transmitter; for each reception, each antenna's symbols and
    then their gains, as an (antennas, streams) matrix per symbol; then the fields of their headers.
    A lost burst gives a frame of zeros.
    """

    def __init__(self, schedule: Schedule, node: str, passive: bool = False) -> None:
        schedule.require_node(node)
        settings, antennas = schedule.settings, schedule.antennas(node)
        wanted = {schedule.slot_of(each.first) for each in schedule.heard_by(node)}
        senders = {s.number: KnownSender(s.layout, s in wanted) for s in schedule.slots}
        carrier = settings.frequency / settings.sample_rate
        bursts = BurstReceiver(settings.network, senders, settings.max_offset, carrier, antennas)
        streams, fields = schedule.streams_in(node), schedule.fields_in(node)
        ports = [TICK.itemsize, *[COMPLEX] * len(streams), *[FLOAT] * len(fields)]
        least = samples_per_step(schedule)
        super().__init__("radio_receiver", antennas, ports, settings.sample_rate, least, bursts)
        self._schedule, self._node, self._passive, self._bursts = schedule, node, passive, bursts
        self._tolerance = TOLERANCE_GUARDS * settings.guard
        self._shared = [slot for slot in schedule.slots if slot.shared and slot in wanted]
        self._own = [s for s in schedule.slots if set(s.senders) == {node} and not passive]
        self._timing_only = {slot.number for slot in schedule.slots if slot not in wanted}
        self._tick = np.zeros(1, TICK)
        self._only_relays = schedule.only_relays(node)
        self.reset()
        # A frame waits for the rest of its round, and a full output would stop all the others.
        frames = schedule.span // schedule.period + 2
        lengths = [schedule.round.receptions[port].streams[name].length for port, name in streams]
        for number, length in enumerate([0, *lengths, *[0] * len(fields)]):
            self.set_min_output_buffer(number, frames * length + SPARE_ITEMS)

    def reset(self) -> None:
        schedule = self._schedule
        self.clock = SlotClock(schedule, self._node, self._passive)
        self.quality = {sender: LinkQuality() for slot in schedule.slots for sender in slot.senders}
        self.quality.pop(self._node, None)
        self._strangers = Strangers(schedule, len(schedule.slots), self.report)
        self.rounds = 0
        """Those begun so far."""
        self.finished_at: dict[str, int] = {}
        """The nodes that have said that they are done, and the rounds begun by then."""
        self.heard_at: dict[str, int] = {}
        """The rounds begun when each node was last heard."""
        self._samples_at_contact, self._holds_back = 0, False
        outputs = schedule.streams_in(self._node) + schedule.fields_in(self._node)
        self._queues = [
            ReceiveQueue(
                heard,
                schedule.slot_of(heard.first),
                {name: n for n, (port, name) in enumerate(outputs, 1) if port == heard.port},
                self.quality,
            )
            for heard in schedule.heard_by(self._node)
        ]

    @property
    def samples_without_contact(self) -> int:
        return self.samples - self._samples_at_contact

    def set_time(self, time: int, _in_hand: int) -> None:
        before = self._bursts.position
        gap = time - before
        if self.samples == 0:
            self._bursts.restart(time)
        elif abs(gap) > 1:  # UHD tags a retune too, and the time may then round the other way
            self.wake_at(-NEVER, -NEVER)
            self.take_silence(0)  # for the bursts that were held back
            self.report(*OVERFLOW)
            self.clock.jump(before, time)
            if 0 < gap <= LONGEST_FILLED_GAP:  # a burst may survive a hole
                self.take_silence(gap)
            else:
                self._bursts.restart(time)
                for queue in self._queues:
                    queue.erase_before(self, time if gap > 0 else math.inf)
        self.wake_at(-NEVER, -NEVER)

    def hear(self, bursts: list[ReceivedBurst]) -> None:
        contact, now = self.clock.last_contact, self._bursts.position
        for burst in bursts:
            self._hear(burst, now)
        if now >= self.clock.next_due or not self.clock.locked:
            self._begin_rounds(now)
        overdue = self._bursts.settled - self._tolerance
        for queue in self._queues:
            queue.erase_before(self, overdue)
        if self.clock.last_contact != contact:
            self._samples_at_contact = self.samples
        if self._holds_back != self.clock.locked:
            # What only corrects the clock can wait for the next round, which saves a call.
            self._holds_back = self.clock.locked
            slots = self._timing_only if self._holds_back else set()
            self.hold_back(self._schedule.settings.network, slots)
        next_owed = min((queue.owed[0][1] for queue in self._queues if queue.owed), default=NEVER)
        self.wake_at(self.clock.next_due, next_owed + self._tolerance + 1)

    def _slot_of(self, header: BurstHeader) -> TimedSlot | None:
        slots = self._schedule.slots
        return slots[header.slot] if self._strangers.is_ours(header) else None

    def _hear(self, burst: ReceivedBurst, now: int) -> None:
        streams, start = burst.streams, burst.start
        heard = [(number, each, each.header) for number, each in enumerate(streams) if each]
        first, _, header = heard[0]
        slot = self._slot_of(header)
        if slot is None or len(streams) != len(slot.streams):
            return
        if slot.senders[0] == self._node and not self._passive:
            return  # a radio also hears itself
        if slot.shared:  # a sender counts once, whatever its antennas
            heard = list({slot.senders[each[0]]: each for each in heard}.values())
        for stream, reception, own in heard:
            self.clock.hear(slot, own, start, now, reception.offset, stream)
            if now >= self.clock.next_due:
                self._begin_rounds(now)
            self._note(slot, slot.senders[stream], reception, own)

        queues, taken = [each for each in self._queues if each.slot is slot], False
        for queue in queues:
            taken |= queue.offer(self, streams, header.sequence, start, self._tolerance)
        if queues and not taken and header.has_payload and self.clock.locked:
            self.report("out of slot", f"a burst from {slot.senders[first]} came outside its slot")

    def _note(
        self, slot: TimedSlot, sender: str, reception: StreamReception, header: BurstHeader
    ) -> None:
        self.heard_at[sender] = self.rounds
        if quality := self.quality.get(sender):
            offset_hz = reception.offset * self._schedule.settings.sample_rate
            quality.update(reception.snr, offset_hz, header.has_payload)
            if slot.shared:
                quality.time(reception.lateness)
        if header.finished:
            self.finished_at.setdefault(sender, self.rounds)
        else:
            self.finished_at.pop(sender, None)

    def _has_gone(self, sender: str) -> bool:
        """Only its one listener can tell. Any other sender may just be out of our reach."""
        sent = self._schedule.sent_by(sender)
        silence = self.rounds - self.heard_at.get(sender, 0)
        return silence > self._schedule.timeout_rounds and all(len(t.listeners) == 1 for t in sent)

    def _all_relayed(self) -> bool:
        """Whether a relay can pass the word on, to those who cannot hear the senders."""
        if not (self.finished_at and self._only_relays):
            return False
        return all(
            sender in self.finished_at or self._has_gone(sender)
            for each in self._queues
            for sender in each.reception.senders
            # One that only gives feedback waits for us in turn.
            if any(sent.symbols for sent in self._schedule.sent_by(sender))
        )

    def _begin_rounds(self, now: int) -> None:
        clock = self.clock
        for begun in clock.due(now):
            timing = (begun.start, clock.earliest, begun.sequence, clock.offset, clock.hops)
            self._tick[0] = (*timing, clock.ready, not clock.awaited, self._all_relayed())
            self.push(0, self._tick)
            self.rounds += 1
            for queue in self._queues:
                start = self._start_of(queue.slot, begun, queue.lag)
                queue.owed.append((begun.sequence + queue.lag, start))
            for slot in self._shared if math.isfinite(clock.offset) else ():
                self._bursts.expect(slot.number, self._start_of(slot, begun), clock.offset)
            # A node that has lost its timing must find it anywhere.
            for slot in self._own if clock.is_sure(now) else ():
                if self._schedule.is_sent(slot, begun.sequence):
                    start = self._start_of(slot, begun)
                    self._bursts.skip(start, start + slot.layout.samples)

    def _start_of(self, slot: TimedSlot, begun: RoundStart, lag: int = 0) -> int:
        samples = self._schedule.offset_of(slot, begun.sequence, lag)
        return self._schedule.later(begun.start, samples, self.clock.offset)
