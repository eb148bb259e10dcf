# SPDX-License-Identifier: GPL-3.0-or-later
"""The UDP addresses of a node's flows, as users write them: [PEER=][HOST:]PORT."""

import re
import socket
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...base.values import unknown_name

LOOPBACK = "127.0.0.1"
_FORM = re.compile(r"(?:(?:\[(?P<six>[^\[\]]+)\]|(?P<host>[^\[\]:]*)):)?(?P<port>[0-9]{1,9})")


class Address(NamedTuple):
    family: socket.AddressFamily
    where: tuple[Any, ...]
    """As a socket takes it."""

    def __str__(self) -> str:
        host, port = self.where[:2]
        return f"[{host}]:{port}" if self.family == socket.AF_INET6 else f"{host}:{port}"


def host_and_port(option: str, text: str) -> tuple[str, int]:
    """Without a host it is this machine's loopback, never every interface."""
    if not (parts := _FORM.fullmatch(text.strip())):
        raise ValueError(
            f"{option} must be PORT or HOST:PORT, as in 127.0.0.1:5000 or [::1]:5000, not {text!r}"
        )
    if not 1 <= (port := int(parts["port"])) <= 65_535:
        raise ValueError(f"{option}: a port is from 1 to 65535, not {port}")
    return parts["six"] or parts["host"] or LOOPBACK, port


def _resolved(option: str, text: str) -> Address:
    host, port = host_and_port(option, text)
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)
    except (OSError, ValueError):
        raise ValueError(f"{option}: there is no host {host!r}") from None
    # Most programs that are told "localhost" use IPv4.
    family, *_, where = min(found, key=lambda each: each[0] != socket.AF_INET)
    return Address(family, where)


def addresses_by_peer(
    option: str, texts: Sequence[str], peers: Sequence[str]
) -> dict[str, Address]:
    """Those without a name serve the other `peers`: one all of them, or one each in order."""
    found, unnamed = {}, []
    for text in texts:
        name, named, address = text.rpartition("=")
        if not named:
            unnamed.append(_resolved(option, address))
        elif (peer := name.strip().lower()) not in peers:
            raise ValueError(f"{option}: {unknown_name('peer', name, peers)}")
        elif peer in found:
            raise ValueError(f"{option} names {peer} twice")
        else:
            found[peer] = _resolved(option, address)
    others = [peer for peer in peers if peer not in found]
    if len(unnamed) == 1 and others:
        unnamed *= len(others)
    if len(unnamed) not in (0, len(others)):
        raise ValueError(
            f"{option} has {len(texts)} addresses; give one, or one for each of "
            f"{', '.join(peers)}, or name the peer, as in {peers[0]}=5000"
        )
    return found | dict(zip(others, unnamed, strict=False))
