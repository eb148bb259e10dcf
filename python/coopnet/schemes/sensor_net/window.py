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


class Held(NamedTuple):
    packet: Packet
    size: int
    since: int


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
        self.is_open = False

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

    def put(self, packet: Packet, now: int) -> None:
        if not self.room:
            raise ValueError("the queue is full")
        size = self._frames.size_for(packet)
        self.held[self.end] = Held(packet, size, now)
        self.end += 1
        self.backlog += self._frames.bits[size]

    def sendable(self) -> Iterator[int]:
        """The numbers that may have their first try."""
        return iter(range(self.unsent, min(self.end, self.oldest + self._frames.window)))

    def mark_sent(self, end: int) -> None:
        for number in range(self.unsent, end):
            self.backlog -= self._frames.bits[self.held[number].size]
        self.unsent = max(self.unsent, end)

    def acknowledge(self, given: Acknowledgement) -> None:
        number = nearest(given.number, self.acknowledged)
        if given.epoch == self.epoch and self.acknowledged < number <= self.unsent:
            self.acknowledged = number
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
