# SPDX-License-Identifier: GPL-3.0-or-later
"""From a node's frames to timed bursts for a radio."""

import math
from collections.abc import Callable

import numpy as np
import pmt

from .._native import BurstHeader, BurstModulator
from .radio_block import TICK, TICK_PORT, FrameReader, Items, OutputQueue, radio_block, time_of
from .schedule import Schedule
from .send_queue import SendQueue

LENGTH_TAG = "packet_len"
PADDING = 32
"""Zeros at each end of a burst, in which the radio's amplifier settles and its filters empty."""
LONGEST_WRITE = 1 << 17


class radio_transmitter(radio_block):
    """Inputs: the receiver's ticks; each transmission's symbols; any weights; the header fields.

    Outputs: each antenna's bursts, with tx_time and length tags on the first. Every transmission
    takes one frame in each round, and a frame of zeros leaves its burst a bare header. Of the
    weights, the newest that are not all zeros apply. In a shared slot it sends `advance` samples
    early.
    """

    def __init__(self, schedule: Schedule, node: str, advance: int = 0) -> None:
        schedule.require_node(node)
        self._streams, self._antennas = len(schedule.streams_out(node)), schedule.antennas(node)
        fields = [np.float32] * len(schedule.fields_out(node))
        ports = [TICK_PORT, *[np.complex64] * self._streams, *fields]
        super().__init__("radio_transmitter", ports, [np.complex64] * self._antennas)
        self._schedule, self._node, self._advance = schedule, node, advance
        self._modulator = BurstModulator(schedule.settings.backoff)
        # With room for whole bursts, the radio never waits on Python in the middle of one.
        self.want_room(min(1 << schedule.period.bit_length(), LONGEST_WRITE))
        self.has_finished: Callable[[], bool] = lambda: False
        """Whoever knows when the node's files end can have its bursts say so."""
        self.reset()

    def reset(self) -> None:
        round, sent = self._schedule.round, self._schedule.sent_by(self._node)
        inputs = {
            (each, "symbols"): FrameReader(port, round.record(each.sender)["symbols"].length)
            for port, each in enumerate((each for each in sent if each.symbols), start=1)
        }
        fields = [(each, field.name) for each in sent for field in each.header]
        inputs |= {key: FrameReader(port, 1) for port, key in enumerate(fields, 1 + self._streams)}
        self._queues = [
            SendQueue(slot, self._node, inputs)
            for slot in self._schedule.slots
            if self._node in slot.senders
        ]
        port = next((each.weights for each in sent if each.weights), None)
        self._weighted = round.weighted_by(port) if port else []
        self._weights = round.first_weights(port) if port else np.zeros(0, np.complex64)
        self._new_weights = FrameReader(self._streams, self._weights.size) if port else None
        self._samples = [OutputQueue() for _ in range(self._antennas)]
        self._next_round = 0
        self._earliest = 0
        self._awaited: list[int] = [0]
        self.rounds_since_finished = 0

    @property
    def frames_sent(self) -> int:
        """In the slot that has carried the most."""
        return max((queue.frames_sent for queue in self._queues), default=0)

    def forecast(self, _room: int, ports: int) -> list[int]:
        return [int(port in self._awaited and not self._samples[0]) for port in range(ports)]

    def step(self, inputs: list[Items], outputs: list[Items]) -> int:
        while self._new_weights and self._new_weights.fill(self, inputs):
            if (weights := self._new_weights.take()).any():
                self._weights = weights.reshape(self._weights.shape)
        if not self._samples[0]:
            self._take_ticks(inputs[0])
            self._awaited = self._send_next(inputs)
        return max(map(OutputQueue.drain, self._samples, outputs))

    def _take_ticks(self, items: Items) -> None:
        for tick in items.copy().view(TICK).ravel():
            self._next_round = int(tick["start"]) + self._schedule.period
            self._earliest = int(tick["earliest"])
            self.rounds_since_finished += bool(tick["finished"]) or self.has_finished()
            for queue in self._queues:
                queue.ticks.append(tick)
        self.consume(0, len(items))

    def _time_of_next(self, queue: SendQueue) -> int:
        if not queue.ticks:
            return self._next_round + queue.slot.offset
        tick = queue.ticks[0]
        return self._schedule.later(int(tick["start"]), queue.slot.offset, float(tick["offset"]))

    def _send_next(self, inputs: list[Items]) -> list[int]:
        """Queues the earliest burst, since a radio sends in order. Returns the ports awaited."""
        queue = min(self._queues, key=self._time_of_next, default=None)
        if queue is None or not queue.ticks:
            return [0]
        if lacking := [each.port for each in queue.due().values() if not each.fill(self, inputs)]:
            return lacking
        time, tick = self._time_of_next(queue), queue.ticks.popleft()
        payloads, sides = queue.take(int(tick["sequence"]))
        # Without the beacon's frequency, it would jam those that it shares the slot with.
        if time >= self._earliest and not (queue.slot.shared and math.isnan(tick["offset"])):
            self._send(
                self._burst(queue, tick, payloads, sides), time - self._advance * queue.slot.shared
            )
            queue.frames_sent += bool(payloads)
        return []

    def _burst(
        self, queue: SendQueue, tick: np.void, payloads: dict[int, Items], sides: dict[int, float]
    ) -> Items:
        """(antennas, samples)."""
        slot = queue.slot
        offset = float(tick["offset"]) if slot.shared else 0.0
        parts = []
        for stream in queue.streams:
            header = BurstHeader(
                network=self._schedule.settings.network,
                sender=slot.number,
                sequence=int(tick["sequence"]),
                side=sides.get(stream, 0),
                hops=int(tick["hops"]),
                ready=bool(tick["ready"]),
                finished=bool(tick["finished"]) or self.has_finished(),
            )
            sent = slot.streams[stream][0]
            beams: dict[int, Items | None] = {sent.antenna: None}
            if sent.weights:
                beams = dict(enumerate(self._weights[self._weighted.index(sent)]))
            contents = (slot.layout, header, payloads.get(stream), stream)
            for antenna, weights in beams.items():
                samples = self._modulator.modulate(
                    *contents, offset, self._schedule.clock_drift(offset), weights
                )
                parts.append((antenna, samples))
        burst = np.zeros(
            (self._antennas, max(len(s) for _, s in parts) + 2 * PADDING), np.complex64
        )
        for antenna, samples in parts:
            burst[antenna, PADDING : PADDING + len(samples)] += samples
        if len(parts) > 1:
            np.clip(burst.view(np.float32), -0.999, 0.999, out=burst.view(np.float32))
        return burst

    def _send(self, burst: Items, time: int) -> None:
        first = self._samples[0].queued
        self.add_item_tag(0, first, pmt.intern(LENGTH_TAG), pmt.from_long(burst.shape[1]))
        start = time_of(time - PADDING, self._schedule.settings.sample_rate)
        self.add_item_tag(0, first, pmt.intern("tx_time"), start)
        for output, samples in zip(self._samples, burst, strict=True):
            output.add(samples)
