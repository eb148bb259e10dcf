# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives a node exactly one packet in each round, so that all its streams stay in step."""

import numpy as np

from .._native import stepped_block
from ..base.arrays import Bits
from ..base.streams import BIT
from ..packets.slot_packets import PacketSource
from .radio_block import TICK, Tick, radio_block
from .schedule import Schedule

TICKS, PACKETS = 0, 1
SPARE_BITS = 1 << 15


class radio_pacer(radio_block, stepped_block):
    """Inputs: the receiver's ticks; packets of `k` bits. Output: one packet for each tick.

    It is an empty one, of zeros, until files may start, and whenever no packet is waiting.
    With a `source` it has no second input, and asks that for each packet when it is due.
    """

    def __init__(
        self, schedule: Schedule, node: str, k: int, source: PacketSource | None = None
    ) -> None:
        schedule.require_node(node)
        offsets = [
            schedule.start_of(t) for t in schedule.sent_by(node) if schedule.carries_packets(t)
        ]
        if not offsets:
            raise ValueError(f"{node} sends no packets of its own, so it needs no pacer")
        if not 1 <= k <= 16_000_000:
            raise ValueError(f"k must be from 1 to 16000000, not {k}")
        inputs = [TICK.itemsize] if source else [TICK.itemsize, BIT]
        super().__init__("radio_pacer", inputs, [BIT], [1, k])
        self._source, self._rate = source, schedule.settings.sample_rate
        self._first_offset, self._empty = min(offsets), np.zeros(k, np.uint8)
        self._span = max(schedule.span, schedule.period)
        self.await_frames([TICKS])
        # A two-way node keeps each packet until its round is over.
        frames = (schedule.span + schedule.turnaround) // schedule.period + 3
        self.set_min_output_buffer(0, frames * k + SPARE_BITS)
        self.reset()

    def reset(self) -> None:
        self.packets_sent = 0
        self.samples_taken = 0
        """From the start of the first packet's round to the end of the last one's."""
        self._first_start = 0

    def step(self) -> None:
        tick = Tick(*self.take_frame(TICKS, TICK).item())
        in_time = tick.start + self._first_offset >= tick.earliest
        packet = self._next_packet(tick.start) if tick.ready and in_time else None
        self.push(0, self._empty if packet is None else packet)

    def _next_packet(self, start: int) -> Bits | None:
        if self._source:
            packet = self._source.next_packet(start / self._rate)
            self._count(start, self._source.packets)
            return packet
        if not self.has_frame(PACKETS):
            return None
        self._count(start, self.packets_sent + 1)
        return self.take_frame(PACKETS, self._empty.dtype)

    def _count(self, start: int, packets: int) -> None:
        if packets == self.packets_sent:
            return
        if self.packets_sent == 0:
            self._first_start = start
        self.packets_sent = packets
        self.samples_taken = start + self._span - self._first_start
