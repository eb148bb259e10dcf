# SPDX-License-Identifier: GPL-3.0-or-later
"""The sending end of a stream: its packets, from when they come until they are acknowledged."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ...packets.messages import Packet
from .frames import Frames
from .messages import NUMBERS, Acknowledgement, nearest
from .rules import MOST_UNACCOUNTED

FIRST_NUMBER = NUMBERS - 20
"""Just before the wrap, so that a fault there cannot hide in long runs."""
SHORTEST_QUEUE = 16
QUEUED_TURNS = 2
DELAY_WEIGHT = 1 / 4


class Held(NamedTuple):
    packet: Packet
    size: int
    since: int
    waited: int
    """Before that."""


class Window:
    """An `Outbox`. Packets are given up on after `deadline` samples.

    Its numbers rise from `acknowledged` through `oldest` and `unsent` to `end`.
    """

    def __init__(self, frames: Frames, epoch: int, deadline: float = math.inf) -> None:
        self._frames, self.epoch, self._deadline = frames, epoch, deadline
        self.held: dict[int, Held] = {}
        self.acknowledged = self.oldest = self.unsent = self.end = FIRST_NUMBER
        self.queue_limit = SHORTEST_QUEUE
        """The most that wait for their first try."""
        self.backlog = 0
        """The bits of their frames."""
        self.expired = 0
        self.is_open = self.is_urgent = False
        self.delay = 0.0
        """Of late, the samples until a packet was acknowledged."""
        self.acknowledged_bytes = 0

    @property
    def room(self) -> int:
        waiting, unaccounted = self.end - self.unsent, self.end - self.acknowledged
        return max(min(self.queue_limit - waiting, MOST_UNACCOUNTED - unaccounted), 0)

    @property
    def drained(self) -> bool:
        return self.acknowledged == self.end

    @property
    def accounted(self) -> int:
        return self.acknowledged - FIRST_NUMBER

    @property
    def spare(self) -> int:
        if self.unsent == self.end:
            return 0
        return self._frames.payload_bytes - len(self.held[self.end - 1].packet.data)

    def fit_queue(self, frames: int) -> None:
        """To a turn of so many `frames`. A longer queue would only add delay."""
        # The slots of a stream that is urgent vary much.
        wished = max(frames, self.queue_limit * 7 // 8) if self.is_urgent else QUEUED_TURNS * frames
        self.queue_limit = min(max(wished, SHORTEST_QUEUE), self._frames.window)

    def extend(self, data: bytes) -> None:
        held = self.held[self.end - 1]
        packet = held.packet._replace(data=held.packet.data + data)
        size = self._frames.size_for(packet)
        self.held[self.end - 1] = held._replace(packet=packet, size=size)
        self.backlog += self._frames.bits[size] - self._frames.bits[held.size]

    def put(self, packet: Packet, now: int, waited: int = 0) -> None:
        if not self.room:
            raise ValueError("the queue is full")
        size = self._frames.size_for(packet)
        self.held[self.end] = Held(packet, size, now, waited)
        self.end += 1
        self.backlog += self._frames.bits[size]

    def sendable(self) -> Iterator[int]:
        """The numbers that may have their first try."""
        return iter(range(self.unsent, min(self.end, self.oldest + self._frames.window)))

    def mark_sent(self, end: int) -> None:
        for number in range(self.unsent, end):
            self.backlog -= self._frames.bits[self.held[number].size]
        self.unsent = max(self.unsent, end)

    def acknowledge(self, given: Acknowledgement, now: int) -> None:
        number = nearest(given.number, self.acknowledged)
        if given.epoch == self.epoch and self.acknowledged < number <= self.unsent:
            self.acknowledged = number
            if done := [self.held[each] for each in range(self.oldest, number)]:
                mean = sum(max(now - each.since, 0) + each.waited for each in done) / len(done)
                self.delay += (mean - self.delay) * (DELAY_WEIGHT if self.delay else 1)
                self.acknowledged_bytes += sum(len(each.packet.data) for each in done)
            self._forget(number)

    def expire(self, now: int) -> None:
        while self.held and now - self.held[self.oldest].since > self._deadline:
            self.mark_sent(self.oldest + 1)
            self._forget(self.oldest + 1)
            self.expired += 1

    def _forget(self, end: int) -> None:
        for number in range(self.oldest, end):
            del self.held[number]
        self.oldest = max(self.oldest, end)
