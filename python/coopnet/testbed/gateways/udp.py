# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages as UDP datagrams."""

import ipaddress
import os
import socket
import struct
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from functools import partial

from ...packets.message_packing import Unpacker
from ...packets.message_queue import LONGEST_MESSAGE, MessageQueue
from .addresses import Address
from .gateway import Gateway

SO_MEMINFO = 55
MEMINFO = struct.Struct("9I")
"""Linux's account of a socket, which ends in the datagrams that its buffer had no room for."""
BUFFER_BYTES = 1 << 22


def _loops_back(listener: Address, target: Address) -> bool:
    host = ipaddress.ip_address(listener.where[0])
    is_local = host.is_unspecified and ipaddress.ip_address(target.where[0]).is_loopback
    return listener == target or (is_local and listener.where[1] == target.where[1])


class UdpGateway(Gateway):
    """It listens at `inputs` and sends to `outputs`, each by the name of a peer."""

    def __init__(
        self,
        files: ExitStack,
        inputs: Mapping[str, Address],
        outputs: Mapping[str, Address],
        queue: int,
    ) -> None:
        super().__init__(files)
        self._listeners: dict[str, socket.socket] = {}
        self._host_drops: dict[str, int] = {}
        for peer, address in outputs.items():
            if peer in inputs and _loops_back(inputs[peer], address):
                raise ValueError(
                    f"--udp-in and --udp-out are both {address}, which would send {peer}'s "
                    "messages straight back to it"
                )
            # One for each peer, so that its source port tells it from the others.
            out = self._socket(address)
            self.unpackers[peer] = Unpacker(partial(self._deliver, out, address, peer))
        for address in dict.fromkeys(inputs.values()):
            self._listen(address, [peer for peer in inputs if inputs[peer] == address], queue)

    def _socket(self, address: Address) -> socket.socket:
        made = self._files.enter_context(socket.socket(address.family, socket.SOCK_DGRAM))
        made.setblocking(False)
        return made

    def _listen(self, address: Address, peers: list[str], queue: int) -> None:
        listener = self._socket(address)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BUFFER_BYTES)
        try:
            listener.bind(address.where)
        except OSError as error:
            raise OSError(error.errno, error.strerror, f"--udp-in {address}") from None
        queues = {peer: MessageQueue(queue) for peer in peers}
        self.queues |= queues
        self._listeners |= dict.fromkeys(peers, listener)
        self._readers[listener.fileno()] = partial(self._read, listener, [*queues.values()])

    def _read(self, listener: socket.socket, queues: list[MessageQueue]) -> None:
        message = listener.recv(LONGEST_MESSAGE)
        for queue in queues:
            queue.put(message)

    def _deliver(self, out: socket.socket, address: Address, peer: str, message: bytes) -> None:
        def note(number: int | None) -> None:
            if number:
                self._note_undelivered(peer, f"--udp-out {address}: {os.strerror(number)}")

        # Only a connected socket learns that nobody listens: at once on loopback, and else later.
        note(out.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR))
        try:
            out.connect(address.where)
            out.send(message)
        except OSError as error:
            note(error.errno)
        note(out.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR))

    def _dropped_by_host(self, peer: str) -> int:
        with suppress(KeyError, OSError, struct.error):  # it may be closed by now
            known = self._listeners[peer].getsockopt(socket.SOL_SOCKET, SO_MEMINFO, MEMINFO.size)
            self._host_drops[peer] = MEMINFO.unpack(known)[-1]
        return self._host_drops.get(peer, 0)
