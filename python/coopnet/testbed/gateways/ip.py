# SPDX-License-Identifier: GPL-3.0-or-later
"""What a node reads of IP packets, and which peer each address is behind."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

TCP, UDP = 6, 17
MOST_ADDRESSES = 4096
SECONDS_REMEMBERED = 300


class IpHeader(NamedTuple):
    source: bytes
    destination: bytes
    protocol: int
    ports: bytes

    @property
    def is_for_many(self) -> bool:
        """Multicast, or IPv4's broadcast."""
        return self.destination[0] >= (224 if len(self.destination) == 4 else 255)


def header_of(packet: bytes) -> IpHeader | None:
    """Of IPv4 or IPv6, or else None."""
    version = packet[0] >> 4 if packet else 0
    if version == 4 and len(packet) >= 20:
        source, destination, protocol = packet[12:16], packet[16:20], packet[9]
        # Only the first fragment has the ports, and all must stay in order.
        is_fragment = int.from_bytes(packet[6:8], "big") & 0x3FFF
        start = len(packet) if is_fragment else 4 * (packet[0] & 15)
    elif version == 6 and len(packet) >= 40:
        source, destination, protocol, start = packet[8:24], packet[24:40], packet[6], 40
    else:
        return None
    ports = packet[start : start + 4] if protocol in (TCP, UDP) else b""
    return IpHeader(source, destination, protocol, ports)


class AddressTable:
    """Learns from the packets of some `peers`, as a switch does. Times are in seconds."""

    def __init__(self, peers: Sequence[str]) -> None:
        self._peers, self._lock = list(peers), threading.Lock()
        self._places: dict[bytes, tuple[str, float]] = {}
        """The longest unheard comes first."""

    def learn(self, header: IpHeader, peer: str, now: float) -> None:
        with self._lock:
            self._places.pop(header.source, None)
            self._places[header.source] = peer, now
            if len(self._places) > MOST_ADDRESSES:
                del self._places[next(iter(self._places))]

    def peers_for(self, header: IpHeader, now: float) -> list[str]:
        """All of them, for what it cannot place."""
        with self._lock:
            place = None if header.is_for_many else self._places.get(header.destination)
        return [place[0]] if place and now - place[1] < SECONDS_REMEMBERED else self._peers
