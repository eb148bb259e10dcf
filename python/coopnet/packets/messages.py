# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets of bytes, as adaptive networks carry them: the parts of a file or of a message."""

from typing import NamedTuple


class Packet(NamedTuple):
    """Some `data`, and whether it is the `first` or the `last` part of a whole."""

    data: bytes
    first: bool = True
    last: bool = True


class Delivered(NamedTuple):
    """A `packet` from the node `sender`, and the `relay` that helped it, if any.

    The `epoch` changes when the sender restarts.
    """

    sender: str
    epoch: int
    packet: Packet
    relay: str | None = None


class Lost(NamedTuple):
    """So many `packets` of a `sender` in this `epoch` will never come."""

    sender: str
    epoch: int
    packets: int


Outcome = Delivered | Lost


def split(message: bytes, payload_bytes: int) -> list[Packet]:
    """A whole `message` as packets of up to `payload_bytes`."""
    starts = range(0, max(len(message), 1), payload_bytes)
    return [Packet(message[at : at + payload_bytes], at == 0, at == starts[-1]) for at in starts]
