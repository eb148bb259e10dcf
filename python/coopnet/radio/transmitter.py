# SPDX-License-Identifier: GPL-3.0-or-later
"""From a node's frames to timed bursts for a radio."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._native import BurstHeader, sending_block
from ..base.streams import COMPLEX, FLOAT
from ..network.description import Transmission
from .radio_block import TICK, Tick, radio_block
from .schedule import Schedule
from .send_queue import SYMBOL, Parts, SendQueue
from .slots import Fields

LENGTH_TAG = "packet_len"
PADDING = 32
"""Zeros after a burst, in which the radio's filters empty; and the fewest before it."""
LARGEST_BUFFER = 1 << 18
TICKS = 0


class radio_transmitter(radio_block, sending_block):
    """Inputs: the receiver's ticks; each transmission's symbols; any weights; the header fields.

    Outputs: each antenna's bursts, with tx_time and length tags on the first. Every transmission
    takes one frame in each round, and a frame of zeros leaves its burst a bare header. Of the
    weights, the newest that are not all zeros apply. In a shared slot it sends `advance` samples
    early. Each burst is led by `pad` zeros, in which the radio's amplifier settles.
    """

    def __init__(self, schedule: Schedule, node: str, advance: int = 0, pad: int = PADDING) -> None:
        schedule.require_node(node)
        round, sent, settings = schedule.round, schedule.sent_by(node), schedule.settings
        symbols = [(each, "symbols") for each in sent if each.symbols]
        fields = [(each, field.name) for each in sent for field in each.header]
        weights = next((each.weights for each in sent if each.weights), None)
        lengths = [round.record(each.sender)["symbols"].length for each, _ in symbols]
        lengths += [round.first_weights(weights).size] if weights else []
        super().__init__(
            "radio_transmitter",
            [TICK.itemsize, *[COMPLEX] * len(lengths), *[FLOAT] * len(fields)],
            [1, *lengths, *[1] * len(fields)],
            schedule.antennas(node),
            settings.sample_rate,
            settings.backoff,
        )
        self._schedule, self._node, self._advance, self._pad = schedule, node, advance, pad
        self._inputs = {key: port for port, key in enumerate(symbols, 1)}
        self._inputs |= {key: port for port, key in enumerate(fields, 1 + len(lengths))}
        self._weights_from, self._weights_port = weights, len(lengths)
        # With room for whole bursts, the radio never waits for this block in the middle of one.
        for antenna in range(schedule.antennas(node)):
            self.set_min_output_buffer(antenna, min(2 * (schedule.period + pad), LARGEST_BUFFER))
        self.has_finished: Callable[[], bool] = lambda: False
        """Whoever knows when the node's files end can have its bursts say so."""
        self.reset()

    def reset(self) -> None:
        self._queues = [
            SendQueue(slot, self._node, self._inputs)
            for slot in self._schedule.slots
            if self._node in slot.senders
        ]
        self._weights: dict[Transmission, NDArray[np.complex64]] = {}
        if self._weights_from:
            self._set_weights(self._schedule.round.first_weights(self._weights_from))
        self._next_round = self._next_sequence = self._earliest = 0
        self.rounds_since_finished = 0
        self.await_frames([TICKS])

    @property
    def frames_sent(self) -> int:
        """In the slot that has carried the most."""
        return max((queue.frames_sent for queue in self._queues), default=0)

    def _set_weights(self, weights: NDArray[np.complex64]) -> None:
        assert self._weights_from
        weighted = self._schedule.round.weighted_by(self._weights_from)
        shaped = weights.reshape(len(weighted), self._schedule.antennas(self._node), -1)
        self._weights = dict(zip(weighted, shaped, strict=True))

    def step(self) -> None:
        while self._weights and self.has_frame(self._weights_port):
            if (weights := self.take_frame(self._weights_port, SYMBOL)).any():
                self._set_weights(weights)
        while self.has_frame(TICKS):
            self._begin_round(Tick(*self.take_frame(TICKS, TICK).item()))
        queue = self._next_queue()
        if queue and all(map(self.has_frame, queue.due().values())):
            self._send_next(queue)
            queue = self._next_queue()
        if queue:
            self.await_frames([*queue.due().values()])
        else:  # with one slot, it is known which frames the next tick will need
            only = self._queues[0].due().values() if len(self._queues) == 1 else ()
            self.await_frames([TICKS, *only])

    def _begin_round(self, tick: Tick) -> None:
        schedule = self._schedule
        self._next_round = tick.start + schedule.distance(tick.sequence, 1)
        self._next_sequence, self._earliest = tick.sequence + 1, tick.earliest
        self.rounds_since_finished += bool(tick.finished) or self.has_finished()
        for queue in self._queues:
            if schedule.is_sent(queue.slot, tick.sequence):
                offset = schedule.offset_of(queue.slot, tick.sequence)
                queue.ticks.append((schedule.later(tick.start, offset, tick.offset), tick))

    def _time_of_next(self, queue: SendQueue) -> float:
        if queue.ticks:
            return queue.ticks[0][0]
        # A beacon that is left out must not hold back what goes in its time.
        ahead = 0 if queue.slot.number else -self._next_sequence % self._schedule.beacon_every
        return self._next_round + self._schedule.offset_of(queue.slot, self._next_sequence, ahead)

    def _next_queue(self) -> SendQueue | None:
        """That with the earliest burst, since a radio sends in order, if its round has begun."""
        queue = min(self._queues, key=self._time_of_next, default=None)
        return queue if queue and queue.ticks else None

    def _send_next(self, queue: SendQueue) -> None:
        time, tick = queue.ticks.popleft()
        parts, fields = queue.take(self, tick.sequence)
        # Without the beacon's frequency, it would jam those that it shares the slot with.
        if time >= self._earliest and not (queue.slot.shared and math.isnan(tick.offset)):
            carried = [self._add(queue, tick, stream, parts, fields) for stream in queue.streams]
            self.send(time - self._advance * queue.slot.shared, self._pad, PADDING)
            queue.frames_sent += any(carried)

    def _add(self, queue: SendQueue, tick: Tick, stream: int, parts: Parts, fields: Fields) -> bool:
        """Adds a stream to the burst, and says whether it has a payload."""
        slot, sent = queue.slot, queue.slot.streams[stream][0]
        side, packed = slot.pack(stream, fields)
        header = BurstHeader(
            network=self._schedule.settings.network,
            sender=slot.number,
            sequence=tick.sequence,
            side=side,
            hops=tick.hops,
            ready=tick.ready,
            finished=bool(tick.finished) or self.has_finished(),
            has_payload=slot.number > 0 and sent.sounds,
            complete=tick.complete,
            fields=packed,
        )
        beams = dict(enumerate(self._weights[sent])) if sent.weights else {sent.antenna: None}
        offset = tick.offset if slot.shared else 0.0
        stretch = self._schedule.clock_drift(offset)
        contents = (slot.layout, stream, header, parts[stream], slot.slot.interleaved)
        return self.add_stream(*contents, beams, offset, stretch)
