# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the packets of an adaptive node wait until they are acknowledged."""

from collections import deque
from typing import Protocol

from ..packets.messages import Packet


class Outbox(Protocol):
    """Where the packets of a flow wait. It is bounded.

    Attributes:
        is_open: Set by whoever fills it, for as long as more may come.
        is_urgent: Set likewise, if delay matters more than throughput, as it does for messages.
    """

    is_open: bool
    is_urgent: bool

    @property
    def room(self) -> int:
        """How many more it takes now."""

    @property
    def drained(self) -> bool:
        """Whether the receiver has accounted for all that were put in."""

    @property
    def accounted(self) -> int:
        """How many the receiver has acknowledged, as delivered or as lost."""

    @property
    def expired(self) -> int:
        """How many it has given up on."""

    @property
    def spare(self) -> int:
        """The bytes that its newest packet could still take, if that has never been sent."""

    def put(self, packet: Packet, now: int, waited: int = 0) -> None:
        """Takes a packet. There must be `room`.

        Args:
            packet: The flow's next.
            now: The time, in the node's samples.
            waited: The samples for which it has already waited elsewhere.
        """

    def extend(self, data: bytes) -> None:
        """Lengthens the newest packet.

        Args:
            data: The bytes to add, no more than are `spare`.
        """


class PacketQueue:
    """The simplest `Outbox`: packets wait until its node acknowledges them.

    Args:
        limit: The most packets that it holds.

    Attributes:
        packets: Those that wait, the oldest first.
    """

    expired = spare = 0
    is_urgent = False

    def __init__(self, limit: int = 16) -> None:
        self.packets: deque[Packet] = deque()
        self._limit, self.accounted, self.is_open = limit, 0, False

    @property
    def room(self) -> int:
        """How many more it takes now."""
        return self._limit - len(self.packets)

    @property
    def drained(self) -> bool:
        """Whether all have been acknowledged."""
        return not self.packets

    def put(self, packet: Packet, now: int, waited: int = 0) -> None:
        """Takes a packet. There must be `room`.

        Args:
            packet: The flow's next.
            now, waited: Not used.
        """
        self.packets.append(packet)

    def extend(self, data: bytes) -> None:
        """Lengthens the newest packet. That may be on the air, so `spare` is always 0.

        Args:
            data: The bytes to add.
        """
        self.packets[-1] = self.packets[-1]._replace(data=self.packets[-1].data + data)

    def acknowledge(self) -> None:
        """Forgets the oldest packet."""
        self.packets.popleft()
        self.accounted += 1
