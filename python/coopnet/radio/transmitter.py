# SPDX-License-Identifier: GPL-3.0-or-later
"""From a node's frames to timed bursts for a radio."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np
import pmt

from .._native import BurstHeader, BurstModulator
from .radio_block import TICK, TICK_PORT, Backlog, Gatherer, Items, radio_block, time_of
from .schedule import Schedule
from .slots import Outlet, Slot, side_to_header, unweighted

LENGTH_TAG = "packet_len"
PADDING = 32
"""Zeros at each end of a burst, in which the radio's amplifier settles and its filters empty."""
LONGEST_WRITE = 1 << 17


class _Feed:
    """An outlet's inputs."""

    def __init__(self, outlet: Outlet, ports: Iterator[int], side_ports: Iterator[int]) -> None:
        self.outlet = outlet
        self.symbols = Gatherer(next(ports), outlet.slot.layout.symbols)
        self.side = Gatherer(next(side_ports), 1) if outlet.signal.side else None

    def take(self) -> tuple[Items, float]:
        side = float(self.side.take()[0]) if self.side else 0.0
        return self.symbols.take(), side_to_header(self.outlet.signal.side, side)


class _Outbox:
    """One slot's rounds to come."""

    def __init__(self, slot: Slot, node: str, feeds: Sequence[_Feed]) -> None:
        self.slot, self._feeds = slot, feeds
        self.streams = [i for i, signal in enumerate(slot.signals) if signal.sender == node]
        self.ticks: deque[np.void] = deque()
        self.frames_sent = 0
        self._past: deque[int] = deque(maxlen=slot.lag)
        self._cells = slot.cells()

    def _due(self) -> list[_Feed]:
        return [feed for feed in self._feeds if feed.outlet.lag <= len(self._past)]

    def gatherers(self) -> list[Gatherer]:
        return [each for feed in self._due() for each in (feed.symbols, feed.side) if each]

    def take(self, sequence: int) -> tuple[dict[int, Items], dict[int, float]]:
        """Each stream's payload, unless it is all zeros, and its side value."""
        payloads = {
            stream: np.zeros(self.slot.layout.symbols, np.complex64) for stream in self.streams
        }
        sides = {}
        for feed in self._due():
            symbols, side = feed.take()
            lag, stream = feed.outlet.lag, feed.outlet.stream
            # After a break in the rounds, a rider would be taken for another round's.
            if lag == 0 or (self._past[0] + lag) % BurstHeader.sequences == sequence:
                payloads[stream][self._cells] += symbols
                sides[stream] = side
        self._past.append(sequence)
        return {i: each for i, each in payloads.items() if each.any() or self.slot.sounds}, sides


class radio_transmitter(radio_block):
    """Inputs: the receiver's ticks; symbols for each outlet; any weights; then the side values.

    Outputs: each antenna's bursts, with tx_time and length tags on the first. Every outlet takes
    one frame in each round, and a frame of zeros leaves its burst a bare header. Of the weights,
    the newest apply. In a shared slot it sends `advance` samples early.
    """

    def __init__(self, schedule: Schedule, node: str, advance: int = 0) -> None:
        schedule.require_node(node)
        self._streams, self._antennas = len(schedule.streams_out(node)), schedule.antennas(node)
        sides = [np.float32] * len(schedule.sides_out(node))
        ports = [TICK_PORT, *[np.complex64] * self._streams, *sides]
        super().__init__("radio_transmitter", ports, [np.complex64] * self._antennas)
        self._schedule, self._node, self._advance = schedule, node, advance
        self._modulator = BurstModulator(schedule.settings.backoff)
        # With room for whole bursts, the radio never waits on Python in the middle of one.
        self.want_room(min(1 << schedule.period.bit_length(), LONGEST_WRITE))
        self.has_finished: Callable[[], bool] = lambda: False
        """Whoever knows when the node's files end can have its bursts say so."""
        self.reset()

    def reset(self) -> None:
        ports, side_ports = count(1), count(1 + self._streams)
        outlets = [each for each in self._schedule.sent_by(self._node) if not each.slot.sounds]
        feeds = [_Feed(outlet, ports, side_ports) for outlet in outlets]
        self._outboxes = [
            _Outbox(slot, self._node, [feed for feed in feeds if feed.outlet.slot is slot])
            for slot in self._schedule.slots
            if slot.outlets(self._node)
        ]
        weighted = sum(outlet.signal.weights is not None for outlet in outlets)
        self._weights = unweighted(weighted, self._antennas)
        self._new_weights = Gatherer(self._streams, self._weights.size) if weighted else None
        self._samples = [Backlog() for _ in range(self._antennas)]
        self._next_round = 0
        self._earliest = 0
        self._awaited: list[int] = [0]
        self.rounds_since_finished = 0

    @property
    def frames_sent(self) -> int:
        """In the slot that has carried the most."""
        return max((box.frames_sent for box in self._outboxes), default=0)

    def forecast(self, _room: int, ports: int) -> list[int]:
        return [int(port in self._awaited and not self._samples[0]) for port in range(ports)]

    def step(self, inputs: list[Items], outputs: list[Items]) -> int:
        while self._new_weights and self._new_weights.fill(self, inputs):
            self._weights = self._new_weights.take().reshape(self._weights.shape)
        if not self._samples[0]:
            self._take_ticks(inputs[0])
            self._awaited = self._send_next(inputs)
        return max(map(Backlog.drain, self._samples, outputs))

    def _take_ticks(self, items: Items) -> None:
        for tick in items.copy().view(TICK).ravel():
            self._next_round = int(tick["start"]) + self._schedule.period
            self._earliest = int(tick["earliest"])
            self.rounds_since_finished += bool(tick["finished"]) or self.has_finished()
            for box in self._outboxes:
                box.ticks.append(tick)
        self.consume(0, len(items))

    def _time_of_next(self, box: _Outbox) -> int:
        if not box.ticks:
            return self._next_round + box.slot.offset
        tick = box.ticks[0]
        return self._schedule.later(int(tick["start"]), box.slot.offset, float(tick["offset"]))

    def _send_next(self, inputs: list[Items]) -> list[int]:
        """Queues the earliest burst, since a radio sends in order. Returns the ports awaited."""
        box = min(self._outboxes, key=self._time_of_next, default=None)
        if box is None or not box.ticks:
            return [0]
        if lacking := [each.port for each in box.gatherers() if not each.fill(self, inputs)]:
            return lacking
        time, tick = self._time_of_next(box), box.ticks.popleft()
        payloads, sides = box.take(int(tick["sequence"]))
        # Without the beacon's frequency, it would jam those that it shares the slot with.
        if time >= self._earliest and not (box.slot.shared and math.isnan(tick["offset"])):
            self._queue(
                self._burst(box, tick, payloads, sides), time - self._advance * box.slot.shared
            )
            box.frames_sent += bool(payloads)
        return []

    def _burst(
        self, box: _Outbox, tick: np.void, payloads: dict[int, Items], sides: dict[int, float]
    ) -> Items:
        """(antennas, samples)."""
        slot = box.slot
        offset = float(tick["offset"]) if slot.shared else 0.0
        parts = []
        for own, stream in enumerate(box.streams):
            header = BurstHeader(
                network=self._schedule.settings.network,
                sender=slot.number,
                sequence=int(tick["sequence"]),
                side=sides.get(stream, 0),
                hops=int(tick["hops"]),
                ready=bool(tick["ready"]),
                finished=bool(tick["finished"]) or self.has_finished(),
            )
            signal = slot.signals[stream]
            beams = (
                {signal.antenna: None}
                if signal.weights is None
                else dict(enumerate(self._weights[own]))
            )
            contents = (slot.layout, header, payloads.get(stream), stream)
            for antenna, weights in beams.items():
                samples = self._modulator.modulate(
                    *contents, offset, self._schedule.stretch(offset), weights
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

    def _queue(self, burst: Items, time: int) -> None:
        first = self._samples[0].queued
        self.add_item_tag(0, first, pmt.intern(LENGTH_TAG), pmt.from_long(burst.shape[1]))
        start = time_of(time - PADDING, self._schedule.settings.sample_rate)
        self.add_item_tag(0, first, pmt.intern("tx_time"), start)
        for backlog, samples in zip(self._samples, burst, strict=True):
            backlog.add(samples)
