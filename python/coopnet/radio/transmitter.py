# SPDX-License-Identifier: GPL-3.0-or-later
"""From a node's frames to timed bursts for a radio."""

from collections import deque
from collections.abc import Callable

import numpy as np
import pmt

from .._native import BurstHeader, BurstModulator
from .radio_block import TICK, TICK_PORT, Backlog, Items, radio_block, time_of
from .schedule import Schedule, Slot

LENGTH_TAG = "packet_len"
PADDING = 32
"""Zeros at each end of a burst, in which the radio's amplifier settles and its filters empty."""
LONGEST_WRITE = 1 << 17


class _Outbox:
    """One slot's rounds to come, and the frame that is being gathered for the first of them."""

    def __init__(self, slot: Slot, symbols_port: int | None, side_port: int | None) -> None:
        self.slot = slot
        self.ticks: deque[np.void] = deque()
        self.frames_sent = 0
        self._lengths = {symbols_port: slot.layout.symbols, side_port: 1}
        self._parts: dict[int, list[Items]] = {p: [] for p in self._lengths if p is not None}

    @property
    def begun(self) -> bool:
        return any(self._parts.values())

    def lacking(self) -> dict[int, int]:
        """The items that the frame still needs from each port."""
        short = {p: self._lengths[p] - sum(map(len, parts)) for p, parts in self._parts.items()}
        return {port: count for port, count in short.items() if count}

    def add(self, port: int, items: Items) -> None:
        self._parts[port].append(items.copy())

    def take(self) -> tuple[Items | None, float]:
        if not self.begun:
            return None, 0.0
        symbols, *side = (np.concatenate(parts) for parts in self._parts.values())
        self._parts = {port: [] for port in self._parts}
        return symbols, float(side[0][0]) if side else 0.0


class radio_transmitter(radio_block):
    """Inputs: the receiver's ticks; symbols for each of the node's slots; then their side values.

    Output: bursts with tx_time and length tags. A slot with nothing to carry gets a bare header.
    """

    def __init__(self, schedule: Schedule, node: str) -> None:
        schedule.require_node(node)
        self._payloads = schedule.payloads_of(node)
        self._sides = [slot for slot in self._payloads if slot.side_value]
        ports = [TICK_PORT, *[np.complex64] * len(self._payloads), *[np.float32] * len(self._sides)]
        super().__init__("radio_transmitter", ports, [np.complex64])
        self._schedule, self._node = schedule, node
        self._modulator = BurstModulator(schedule.settings.backoff)
        # With room for whole bursts, the radio never waits on Python in the middle of one.
        self.want_room(min(1 << schedule.period.bit_length(), LONGEST_WRITE))
        self.has_finished: Callable[[], bool] = lambda: False
        """Whoever knows when the node's files end can have its bursts say so."""
        self.reset()

    def reset(self) -> None:
        ports = {slot.number: 1 + i for i, slot in enumerate(self._payloads)}
        side_ports = {slot.number: 1 + len(ports) + i for i, slot in enumerate(self._sides)}
        self._outboxes = [
            _Outbox(slot, ports.get(slot.number), side_ports.get(slot.number))
            for slot in self._schedule.sent_by(self._node)
        ]
        self._samples = Backlog()
        self._next_round = 0
        self._earliest = 0
        self._awaited: list[int] = [0]
        self.rounds_since_finished = 0

    @property
    def frames_sent(self) -> int:
        """Of its files, in the slot that has carried the fewest; for a relay, of its answers."""
        boxes = [box for box in self._outboxes if box.slot.layout.symbols]
        boxes = [box for box in boxes if not box.slot.answers] or boxes
        return min((box.frames_sent for box in boxes), default=0)

    def forecast(self, _room: int, ports: int) -> list[int]:
        return [int(port in self._awaited and not self._samples) for port in range(ports)]

    def step(self, inputs: list[Items], outputs: list[Items]) -> int:
        if not self._samples:
            self._take_ticks(inputs[0])
            self._awaited = self._send_next(inputs)
        return self._samples.drain(outputs[0])

    def _take_ticks(self, items: Items) -> None:
        for tick in items.copy().view(TICK).ravel():
            self._next_round = int(tick["start"]) + self._schedule.period
            self._earliest = int(tick["earliest"])
            self.rounds_since_finished += bool(tick["finished"]) or self.has_finished()
            for box in self._outboxes:
                box.ticks.append(tick)
        self.consume(0, len(items))

    def _time_of_next(self, box: _Outbox) -> int:
        return (int(box.ticks[0]["start"]) if box.ticks else self._next_round) + box.slot.offset

    def _send_next(self, inputs: list[Items]) -> list[int]:
        """Queues the earliest burst, since a radio sends in order. Returns the ports awaited."""
        box = min(self._outboxes, key=self._time_of_next, default=None)
        if box is None or not box.ticks:
            return [0]
        time, tick = self._time_of_next(box), box.ticks[0]
        in_time = time >= self._earliest
        # An answer belongs to its round, sent or not. A file's frame can wait for another.
        if box.slot.answers or box.begun or (in_time and tick["ready"]):
            for port, count in box.lacking().items():
                if len(items := inputs[port][:count]):
                    box.add(port, items)
                    self.consume(port, len(items))
            if box.lacking() and (box.slot.answers or box.begun):
                return list(box.lacking())
        box.ticks.popleft()
        if in_time:
            self._send(box, tick, time)
        elif box.slot.answers:
            box.take()
        return []

    def _send(self, box: _Outbox, tick: np.void, time: int) -> None:
        settings = self._schedule.settings
        payload, side = box.take()
        header = BurstHeader(
            network=settings.network,
            sender=box.slot.number,
            sequence=int(tick["sequence"]),
            side=side,
            hops=int(tick["hops"]),
            ready=bool(tick["ready"]),
            finished=bool(tick["finished"]) or self.has_finished(),
        )
        samples = np.pad(self._modulator.modulate(box.slot.layout, header, payload), PADDING)
        first = self._samples.queued
        self.add_item_tag(0, first, pmt.intern(LENGTH_TAG), pmt.from_long(len(samples)))
        start = time_of(time - PADDING, settings.sample_rate)
        self.add_item_tag(0, first, pmt.intern("tx_time"), start)
        self._samples.add(samples)
        box.frames_sent += payload is not None
