# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets of bytes, as adaptive networks carry them: the parts of a file or of a message."""

from typing import NamedTuple


class Packet(NamedTuple):
    """A part of a file or of a message.

    Args:
        data: Up to the network's `payload_bytes`.
        first, last: Whether it begins the whole, and whether it ends it.
    """

    data: bytes
    first: bool = True
    last: bool = True


class Delivered(NamedTuple):
    """A packet that has reached its receiver.

    Args:
        sender: The name of the node that it came from.
        epoch: A number that changes when the sender restarts.
        packet: What arrived.
        relay: The name of the node that helped it, if any.
    """

    sender: str
    epoch: int
    packet: Packet
    relay: str | None = None


class Lost(NamedTuple):
    """Packets that will never come.

    Args:
        sender, epoch: As in `Delivered`.
        packets: How many.
    """

    sender: str
    epoch: int
    packets: int


Outcome = Delivered | Lost


def split(message: bytes, payload_bytes: int) -> list[Packet]:
    """A whole `message` as packets of up to `payload_bytes`."""
    starts = range(0, max(len(message), 1), payload_bytes)
    return [Packet(message[at : at + payload_bytes], at == 0, at == starts[-1]) for at in starts]
