# SPDX-License-Identifier: GPL-3.0-or-later
"""IP packets as messages, through a TUN interface."""

import errno
import fcntl
import os
import re
import struct
import time
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from ...packets.fair_queue import FairQueue
from ...packets.message_packing import Unpacker
from ...packets.message_queue import LONGEST_MESSAGE
from .gateway import Gateway
from .ip import AddressTable, header_of

DEVICE = "/dev/net/tun"
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000


def _advice(error: OSError, interface: str, is_open: bool) -> str:
    make = f"sudo ip tuntap add dev {interface} mode tun user $USER"
    if error.errno in (errno.EPERM, errno.EACCES):
        first = "" if is_open else f"sudo chmod 666 {DEVICE} && "
        return (
            f"this user may not use that interface. Run the node as root, or first: {first}{make}"
        )
    return {
        errno.ENOENT: f"there is no {DEVICE}. Run: sudo modprobe tun",
        errno.ENODEV: "the kernel has no TUN driver. Run: sudo modprobe tun",
        errno.EBUSY: "another program is using that interface",
        errno.EINVAL: "an interface of that name exists, and is no TUN; choose another name",
    }.get(error.errno or 0, str(error.strerror))


def _open(interface: str, files: ExitStack) -> int:
    if not re.fullmatch(r"\w[\w.-]{0,14}", interface, re.ASCII):
        raise ValueError(
            f"--tun must be an interface's name of up to 15 letters and digits, not {interface!r}"
        )
    descriptor = None
    try:
        descriptor = os.open(DEVICE, os.O_RDWR | os.O_NONBLOCK)
        files.callback(os.close, descriptor)
        request = struct.pack("16sH22x", interface.encode(), IFF_TUN | IFF_NO_PI)
        fcntl.ioctl(descriptor, TUNSETIFF, request)
    except OSError as error:
        advice = _advice(error, interface, descriptor is not None)
        raise OSError(error.errno, advice, f"--tun {interface}") from None
    return descriptor


class TunGateway(Gateway):
    """Between this `interface`, which it makes if there is none, and some `peers`."""

    def __init__(self, files: ExitStack, interface: str, peers: Sequence[str], queue: int) -> None:
        super().__init__(files)
        self._interface, self._table = interface, AddressTable(peers)
        for peer in peers:
            self.queues[peer] = FairQueue(header_of, queue)
            self.unpackers[peer] = Unpacker(partial(self._deliver, peer))
        self._descriptor = _open(interface, files)
        self._readers[self._descriptor] = self._read
        self.notices.append(
            f"Warning: the air is neither authenticated nor encrypted, so any radio in range can "
            f"read {interface}'s packets and send it others. Run WireGuard over it."
        )

    def _read(self) -> None:
        try:
            packet = os.read(self._descriptor, LONGEST_MESSAGE)
        except OSError as error:
            why = "the interface has gone" if error.errno == errno.EBADFD else error.strerror
            raise OSError(error.errno, why, f"--tun {self._interface}") from None
        if header := header_of(packet):
            for peer in self._table.peers_for(header, time.monotonic()):
                self.queues[peer].put(packet)

    def _deliver(self, peer: str, packet: bytes) -> None:
        if not (header := header_of(packet)):
            self._note_undelivered(peer, "it is no IP packet")
            return
        self._table.learn(header, peer, time.monotonic())
        try:
            os.write(self._descriptor, packet)
        except OSError as error:
            down = f"it is down; run: ip link set {self._interface} up"
            why = down if error.errno == errno.EIO else error.strerror
            self._note_undelivered(peer, f"{self._interface}: {why}")

    def faults(self) -> dict[str, tuple[int, str]]:
        """A drop is none: it is how TCP learns the link's rate."""
        return {kind: each for kind, each in super().faults().items() if kind != "queue full"}
