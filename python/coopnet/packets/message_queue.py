# SPDX-License-Identifier: GPL-3.0-or-later
"""Where messages wait for the air. Any thread may put them in."""

import threading
from collections import deque
from typing import NamedTuple

from ..base.values import whole_number

LONGEST_MESSAGE = 65_535
QUEUE_BYTES = 262_144
LARGEST_QUEUE = 2**30
BOOKKEEPING_BYTES = 32
"""What a message counts for beyond its length, so that tiny ones cannot fill the memory."""


class Waiting(NamedTuple):
    message: bytes
    since: float

    @property
    def size(self) -> int:
        return len(self.message) + BOOKKEEPING_BYTES


class MessageQueue:
    """First in, first out. A message that would take it past `limit` bytes is dropped.

    Attributes:
        now: The air's time in seconds, which its reader keeps up to date.
        taken: The messages that have left.
        dropped: Those that had no room.
        refused: Those that were empty or too long.
        is_closed: Whether no more will come.
    """

    def __init__(self, limit: int = QUEUE_BYTES) -> None:
        self.limit = whole_number("queue", limit)
        if not 1 <= self.limit <= LARGEST_QUEUE:
            raise ValueError(f"queue must be from 1 to {LARGEST_QUEUE} bytes, not {self.limit}")
        self._changed, self._line = threading.Condition(), deque[Waiting]()
        self._bytes = self.waiting = self.taken = self.dropped = self.refused = 0
        self.now, self.is_closed = 0.0, False

    def put(self, message: bytes) -> bool:
        """Says whether that went without a loss. An empty queue has room for any message."""
        with self._changed:
            if not 0 < len(message) <= LONGEST_MESSAGE:
                self.refused += 1
                return False
            dropped, entry = self.dropped, Waiting(message, self.now)
            self._bytes, self.waiting = self._bytes + entry.size, self.waiting + 1
            self._add(entry)
            while self._bytes > self.limit and self.waiting > 1:
                self._drop(self._victim())
            self._changed.notify_all()
            return self.dropped == dropped

    def take(self) -> Waiting | None:
        with self._changed:
            if not self.waiting:
                return None
            entry = self._next()
            self._bytes, self.waiting = self._bytes - entry.size, self.waiting - 1
            self.taken += 1
            return entry

    def close(self) -> None:
        with self._changed:
            self.is_closed = True
            self._changed.notify_all()

    def wait(self, seconds: float) -> None:
        """At most so long, for a message or the close."""
        with self._changed:
            self._changed.wait_for(lambda: self.waiting or self.is_closed, seconds)

    def _drop(self, entry: Waiting) -> None:
        self._bytes, self.waiting = self._bytes - entry.size, self.waiting - 1
        self.dropped += 1

    # Another discipline replaces these three.

    def _add(self, entry: Waiting) -> None:
        self._line.append(entry)

    def _next(self) -> Waiting:
        return self._line.popleft()

    def _victim(self) -> Waiting:
        return self._line.pop()
