# SPDX-License-Identifier: GPL-3.0-or-later
"""What became of messages."""

from collections.abc import Mapping
from dataclasses import dataclass

from .message_packing import Unpacker
from .message_queue import MessageQueue


@dataclass(frozen=True)
class MessageCounts:
    """Between a node and one other.

    Attributes:
        sent: Those that have left the queue for the air.
        waiting: Those that are in the queue.
        dropped: Those for which it had no room, or that had waited too long in a TUN's.
        refused: Those that were empty, too long, or no message.
        received: Those that arrived whole.
        lost: Those that the other node sent, and that did not.
        undelivered: Those of `received` that a socket or an interface did not take.
    """

    sent: int = 0
    waiting: int = 0
    dropped: int = 0
    refused: int = 0
    received: int = 0
    lost: int = 0
    undelivered: int = 0

    @staticmethod
    def of(queue: MessageQueue | None = None, unpacker: Unpacker | None = None) -> "MessageCounts":
        """From the `queue` of one direction, and the `unpacker` of the other."""
        out = (queue.taken, queue.waiting, queue.dropped, queue.refused) if queue else (0, 0, 0, 0)
        back = (unpacker.received, unpacker.lost) if unpacker else (0, 0)
        return MessageCounts(*out, *back)


def counts_by_peer(
    queues: Mapping[str, MessageQueue], unpackers: Mapping[str, Unpacker]
) -> dict[str, MessageCounts]:
    peers = dict.fromkeys([*queues, *unpackers])
    return {peer: MessageCounts.of(queues.get(peer), unpackers.get(peer)) for peer in peers}
