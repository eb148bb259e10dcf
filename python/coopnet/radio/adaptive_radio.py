# SPDX-License-Identifier: GPL-3.0-or-later
"""One adaptive node on a radio."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._native import (
    BurstHeader,
    BurstModulator,
    BurstReceiver,
    KnownSender,
    ReceivedBurst,
    receiving_block,
)
from ..base.streams import BIT, COMPLEX
from ..network.adaptive import AdaptiveNetwork, Arrival, Timing
from ..network.bursts import HEADS, Burst, layout_of
from ..network.feeders import Feeder, MessageFeeder, inlet
from ..packets.message_packing import Unpacker, holds_messages
from ..packets.message_queue import MessageQueue
from ..packets.messages import Delivered, Outcome
from .link_quality import LinkQuality
from .radio_block import radio_block
from .receiver import LONGEST_FILLED_GAP, NEVER, OVERFLOW, samples_per_step
from .schedule import Schedule
from .strangers import Strangers
from .traffic_meter import TrafficMeter
from .transmitter import LARGEST_BUFFER, PADDING


class adaptive_radio(radio_block, receiving_block):
    """Input: a radio's samples, with UHD's rx_time tags.

    Outputs: bursts, as from `radio_transmitter`; then the bytes that come from each of `senders`.

    Attributes:
        feeders: By the names of their receivers.
        take: Gets what becomes of the packets of files for this node, in the block's thread.
        unpackers: For the senders whose messages it takes, by their names.
        tell: Gets the node's `status` whenever that is renewed.
    """

    def __init__(
        self,
        network: AdaptiveNetwork,
        schedule: Schedule,
        name: str,
        pad: int,
        senders: Sequence[str] = (),
    ) -> None:
        settings, self._names = schedule.settings, list(network.nodes)
        self._network, self._schedule, self._name, self._pad = network, schedule, name, pad
        self.payload_bytes = network.payload_bytes
        self._number = self._names.index(name)
        known = {
            node * len(HEADS) + kind: KnownSender(layout_of(head), node != self._number)
            for node in range(len(self._names))
            for kind, head in enumerate(HEADS)
        }
        carrier = settings.frequency / settings.sample_rate
        self._bursts = BurstReceiver(settings.network, known, settings.max_offset, carrier)
        least = samples_per_step(schedule)
        ports = [COMPLEX, *[BIT] * len(senders)]
        super().__init__("adaptive_radio", 1, ports, settings.sample_rate, least, self._bursts)
        self.set_min_output_buffer(0, LARGEST_BUFFER)
        self._ports = {sender: port for port, sender in enumerate(senders, 1)}
        self._modulator = BurstModulator(settings.backoff)
        self._strangers = Strangers(schedule, len(known), self.report)
        self.feeders: dict[str, Feeder | MessageFeeder] = {}
        self.unpackers: dict[str, Unpacker] = {}
        self._queues: dict[str, MessageQueue] = {}
        self.tell: Callable[[dict[str, Any]], None] = lambda status: None
        self._inlets: dict[str, inlet] = {}
        self.take: Callable[[Outcome], None] = self._put_out
        self.reset()

    def feed_from(self, receiver: str, stream: inlet) -> None:
        """Each start of the flowgraph begins a new file for that `receiver`."""
        self._inlets[receiver] = stream

    def carry_messages(
        self, queues: Mapping[str, MessageQueue], unpackers: Mapping[str, Unpacker]
    ) -> None:
        """From the `queues` and to the `unpackers`, each by the name of the other node."""
        self._queues, self.unpackers = dict(queues), dict(unpackers)
        self.reset()

    def reset(self) -> None:
        schedule, settings = self._schedule, self._schedule.settings
        for receiver, stream in self._inlets.items():
            self.feeders[receiver] = Feeder(stream.read, self.payload_bytes)
        for receiver, queue in self._queues.items():
            self.feeders[receiver] = MessageFeeder(queue, self.payload_bytes, settings.sample_rate)
        self._sends_messages = dict.fromkeys(self.unpackers, True)
        """By the sender, as its last packet showed."""
        timing = Timing(
            settings.sample_rate, schedule.turnaround, settings.guard, settings.roll_call
        )
        # Each start must differ from the last, or it could be taken for that.
        self.node = self._network.make(self._name, timing, np.random.default_rng())
        self.quality = {name: LinkQuality() for name in self._names if name != self._name}
        self.status = self.node.status()
        self.is_needed = True
        self._epochs: dict[str, int] = {}
        self._samples_at_contact = self._status_at = 0
        self.meter = TrafficMeter(settings.sample_rate)

    def fail(self, message: str) -> None:
        super().fail(message)
        for stream in self._inlets.values():
            stream.give_up()

    @property
    def samples_without_contact(self) -> int:
        return self.samples - self._samples_at_contact

    def set_time(self, time: int, _in_hand: int) -> None:
        gap = time - self._bursts.position
        if self.samples and abs(gap) > 1:  # UHD tags a retune too, and the time may then round
            self.report(*OVERFLOW)
        if self.samples and 1 < gap <= LONGEST_FILLED_GAP:
            self.wake_at(NEVER, NEVER)
            self.take_silence(gap)
        elif not self.samples or abs(gap) > 1:
            self._bursts.restart(time)
        self.wake_at(-NEVER, NEVER)

    def _arrival(self, burst: ReceivedBurst) -> Arrival | None:
        heard = burst.reception
        header, sender = heard.header, heard.header.slot // len(HEADS)
        if not self._strangers.is_ours(header) or sender == self._number:
            return None
        offset_hz = heard.offset * self._schedule.settings.sample_rate
        self.quality[self._names[sender]].update(heard.snr, offset_hz, header.has_payload)
        if not len(symbols := heard.symbols):
            self.node.faults["absurd header"] += 1
            return None
        payload = symbols, heard.gains
        return Arrival(
            sender, burst.start, len(symbols), header.sequence, heard.snr, lambda: payload
        )

    def hear(self, bursts: list[ReceivedBurst]) -> None:
        node, now, contact = self.node, self._bursts.position, self.node.contact_at
        heard = [arrival for arrival in map(self._arrival, bursts) if arrival]
        for receiver, feeder in self.feeders.items():
            feeder.fill(node.outboxes[receiver], now)
        for burst in self._network.step(self._name, node, heard, now, now):
            self._send(burst)
        for outcome in node.outcomes:
            self._sort(outcome)
            self.meter.note_outcome()
        node.outcomes.clear()
        if node.contact_at != contact or (contact is None and heard):
            self._samples_at_contact = self.samples
        self._note_progress(now)
        self.wake_at(math.ceil(min(node.due, now + self._schedule.turnaround)), NEVER)

    def _note_progress(self, now: int) -> None:
        """For other threads, which must not ask the node."""
        node = self.node
        for receiver, feeder in self.feeders.items():
            self.meter.note_flow(receiver, node.outboxes[receiver], feeder.packets, now)
        self.is_needed = node.is_needed(now)
        if self.samples - self._status_at > self._schedule.settings.sample_rate / 10:
            self.status, self._status_at = node.status(), self.samples
            self.tell(self.status)

    def _sort(self, outcome: Outcome) -> None:
        sender, unpacker = outcome.sender, self.unpackers.get(outcome.sender)
        if isinstance(outcome, Delivered):
            self._sends_messages[sender] = holds_messages(outcome.packet)
        if not self._sends_messages.get(sender):
            if unpacker:
                self.report("wrong traffic", f"{sender} sends a file, where messages were expected")
            self.take(outcome)
        elif unpacker:
            unpacker.take_outcome(outcome)
        else:
            self.report(
                "wrong traffic", f"dropped messages of {sender}, for which there is no output"
            )

    def _put_out(self, outcome: Outcome) -> None:
        if self._epochs.setdefault(outcome.sender, outcome.epoch) != outcome.epoch:
            self._epochs[outcome.sender] = outcome.epoch
            self.report("restart", f"{outcome.sender} has restarted, so its bytes begin anew")
        if not isinstance(outcome, Delivered):
            self.report("lost", f"packets of {outcome.sender} were lost, so its bytes have a gap")
        elif outcome.sender in self._ports:
            self.push(self._ports[outcome.sender], np.frombuffer(outcome.packet.data, np.uint8))

    def _send(self, burst: Burst) -> None:
        settings, slot = (
            self._schedule.settings,
            self._number * len(HEADS) + HEADS.index(burst.head),
        )
        header = BurstHeader(settings.network, slot, burst.label)
        samples = self._modulator.modulate(layout_of(burst.head), header, burst.symbols)
        padded = np.zeros(self._pad + len(samples) + PADDING, np.complex64)
        padded[self._pad : -PADDING] = samples
        self.tag_burst(len(padded), burst.start - self._pad, settings.sample_rate)
        self.push(0, padded)
        self._bursts.skip(burst.start, burst.end)
        self.meter.note_burst(burst)
