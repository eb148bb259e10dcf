# SPDX-License-Identifier: GPL-3.0-or-later
"""The packets of a network with fixed slots, each made when its slot is due."""

import secrets
from abc import ABC, abstractmethod
from enum import IntEnum
from typing import IO

from .._native import PacketCodec
from ..base.arrays import Bits
from .files import read_ready
from .message_packing import Packer, Unpacker
from .message_queue import MessageQueue

FILE_NUMBERS, SEQUENCES = 256, 1 << 24


class Kind(IntEnum):
    DATA, END, IDLE, MESSAGES = range(4)


class PacketSource(ABC):
    """Of packets of `k` bits. It draws its file number, so that a restart shows.

    Attributes:
        packets: Those that have carried something.
        ended: Whether its last packet has been made.
    """

    def __init__(self, k: int) -> None:
        self._codec, self._file = PacketCodec(k), secrets.randbelow(FILE_NUMBERS)
        self._sequence = self.packets = 0
        self.ended = False

    @abstractmethod
    def next_packet(self, now: float) -> Bits | None:
        """For a slot at that time in seconds. None leaves it empty."""

    def _packet(self, kind: Kind, payload: bytes) -> Bits:
        self._sequence += 1
        return self._codec.write(kind, self._file, self._sequence - 1, payload)


class FileSource(PacketSource):
    """What a pipe has given leaves at once, whether or not it fills a packet."""

    def __init__(self, k: int, file: IO[bytes]) -> None:
        super().__init__(k)
        self._input = file

    def next_packet(self, now: float) -> Bits | None:
        if self.ended:
            return None
        payload, room = b"", self._codec.capacity
        while len(payload) < room and (data := read_ready(self._input, room - len(payload))):
            payload += data
        self.ended = data == b""
        if not (payload or self.ended):
            return None
        self.packets += 1
        return self._packet(Kind.END if self.ended else Kind.DATA, payload)


class MessageSource(PacketSource):
    """It leaves no slot empty, so that the loss of the last message shows too."""

    def __init__(self, k: int, queue: MessageQueue) -> None:
        super().__init__(k)
        self.packer = Packer(queue, self._codec.capacity)

    def next_packet(self, now: float) -> Bits:
        self.packer.queue.now = now
        self.packets += self.packer.has_more
        return self._packet(Kind.MESSAGES, self.packer.payload())


class MessageReader:
    """Gives the payloads of packets of `k` bits to an `unpacker`."""

    def __init__(self, k: int, unpacker: Unpacker) -> None:
        self._codec, self._unpacker = PacketCodec(k), unpacker
        self._file: int | None = None
        self._sequence = 0

    def take(self, bits: Bits) -> tuple[str, str] | None:
        """Gives the kind and the message of what was wrong with it, if anything."""
        if not bits.any():  # an empty slot
            return None
        if (packet := self._codec.read(bits)) is None:
            return "bad packet", "a packet failed its CRC and was dropped"
        kind, file, sequence, payload = packet
        if kind is None:
            return "unknown version", "dropped a packet of a later release's format"
        if kind != Kind.MESSAGES:
            return "wrong traffic", "dropped a packet of a file, where messages were expected"
        skipped = (sequence - self._sequence) % SEQUENCES
        if file != self._file or skipped >= SEQUENCES // 2:
            self._unpacker.restart()
        elif skipped:
            self._unpacker.interrupt()
        self._file, self._sequence = file, sequence + 1
        self._unpacker.take(payload)
        return None
