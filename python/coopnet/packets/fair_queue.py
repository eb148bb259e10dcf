# SPDX-License-Identifier: GPL-3.0-or-later
"""A queue for IP packets, after RFC 8290: conversations take turns, and each stays short."""

import math
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from .message_queue import QUEUE_BYTES, MessageQueue, Waiting

LANES = 256
QUANTUM = 1500
"""The bytes of a turn."""
TARGET, INTERVAL = 0.1, 0.5
"""CoDel's, in seconds. The air takes a round's packets at once, so the usual would starve it."""
FEWEST_PACKETS = 3
"""A lane with no more is short, however slow the link."""


@dataclass(eq=False)
class _Lane:
    entries: deque[Waiting] = field(default_factory=deque)
    size: int = 0
    credit: int = QUANTUM
    drop_at: float = math.inf
    drops: int = 0
    """Since its delay was last below the target."""

    def pop(self) -> Waiting:
        self.size -= self.entries[0].size
        return self.entries.popleft()

    def must_drop(self, now: float) -> bool:
        """Ever more often while its delay stays above the target, which slows TCP down."""
        if now - self.entries[0].since < TARGET or len(self.entries) <= FEWEST_PACKETS:
            self.drop_at, self.drops = math.inf, 0
        elif self.drop_at == math.inf:
            self.drop_at = now + INTERVAL
        elif now >= self.drop_at:
            self.drops += 1
            self.drop_at = max(self.drop_at, now - INTERVAL) + INTERVAL / math.sqrt(self.drops)
            return True
        return False


class FairQueue(MessageQueue):
    """Packets with one `conversation` keep their order. A new conversation goes first."""

    def __init__(self, conversation: Callable[[bytes], Hashable], limit: int = QUEUE_BYTES) -> None:
        super().__init__(limit)
        self._conversation = conversation
        self._lanes: dict[int, _Lane] = {}
        self._new, self._old = deque[int](), deque[int]()

    def _add(self, entry: Waiting) -> None:
        key = hash(self._conversation(entry.message)) % LANES
        if key not in self._lanes:
            self._lanes[key] = _Lane()
            self._new.append(key)
        self._lanes[key].entries.append(entry)
        self._lanes[key].size += entry.size

    def _next(self) -> Waiting:
        while True:
            turns = self._new or self._old
            lane = self._lanes[turns[0]]
            if lane.entries and lane.credit > 0:
                while lane.must_drop(self.now):
                    self._drop(lane.pop())
                lane.credit -= len(lane.entries[0].message)
                return lane.pop()
            key = turns.popleft()
            # One that was new waits a turn even if it is empty, or it could be new for ever.
            if lane.entries or turns is self._new:
                lane.credit = min(lane.credit + QUANTUM, QUANTUM)
                self._old.append(key)
            else:
                del self._lanes[key]

    def _victim(self) -> Waiting:
        return max(self._lanes.values(), key=lambda lane: lane.size).pop()
