# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives a node exactly one packet in each round, so that all its streams stay in step."""

import numpy as np

from .radio_block import TICK, TICK_PORT, FrameReader, Items, OutputQueue, radio_block
from .schedule import Schedule

ITEMS_PER_STEP = 1 << 14


class radio_pacer(radio_block):
    """Inputs: the receiver's ticks; packets of `k` bits. Output: one packet for each tick.

    It is an empty one, of zeros, until files may start, and whenever no packet is waiting.
    """

    def __init__(self, schedule: Schedule, node: str, k: int) -> None:
        schedule.require_node(node)
        offsets = [
            schedule.start_of(t) for t in schedule.sent_by(node) if schedule.carries_packets(t)
        ]
        if not offsets:
            raise ValueError(f"{node} sends no packets of its own, so it needs no pacer")
        if not 1 <= k <= 16_000_000:
            raise ValueError(f"k must be from 1 to 16000000, not {k}")
        super().__init__("radio_pacer", [TICK_PORT, np.uint8], [np.uint8])
        self._first_offset, self._k = min(offsets), k
        self._span = max(schedule.span, schedule.period)
        self.want_room(ITEMS_PER_STEP)
        # A two-way node keeps each packet until its round is over.
        frames = (schedule.span + schedule.turnaround) // schedule.period + 3
        self.set_min_output_buffer(0, frames * k + 2 * ITEMS_PER_STEP)
        self.reset()

    def reset(self) -> None:
        self._packet, self._bits = FrameReader(1, self._k), OutputQueue()
        self.packets_sent = 0
        self.samples_taken = 0
        """From the start of the first packet's round to the end of the last one's."""
        self._first_start = 0

    def forecast(self, _room: int, _ports: int) -> list[int]:
        return [int(not self._bits), 0]

    def step(self, inputs: list[Items], outputs: list[Items]) -> int:
        if not self._bits:
            for tick in inputs[0].copy().view(TICK).ravel():
                in_time = tick["start"] + self._first_offset >= tick["earliest"]
                if tick["ready"] and in_time and self._packet.fill(self, inputs):
                    self._bits.add(self._packet.take())
                    self._count(int(tick["start"]))
                else:
                    self._bits.add(np.zeros(self._k, np.uint8))
            self.consume(0, len(inputs[0]))
        return self._bits.drain(outputs[0])

    def _count(self, start: int) -> None:
        if self.packets_sent == 0:
            self._first_start = start
        self.packets_sent += 1
        self.samples_taken = start + self._span - self._first_start
