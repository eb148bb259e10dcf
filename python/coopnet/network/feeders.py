# SPDX-License-Identifier: GPL-3.0-or-later
"""From a stream of bytes, or from messages, to the packets of an adaptive node's flow."""

import hashlib
import threading
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np
from gnuradio import gr

from ..base.streams import DONE
from ..packets.files import read_ready
from ..packets.message_packing import Packer, holds_messages
from ..packets.message_queue import MessageQueue
from ..packets.messages import Packet
from .outboxes import Outbox

INLET_BYTES = 1 << 18
WAIT_SECONDS = 0.05

Read = Callable[[int], bytes | None]
"""Gives up to so many bytes without waiting: None if there are none yet, and none at the end."""


class Feeder:
    """Sends what `read` gives as one file. It holds nothing back to fill a packet."""

    def __init__(
        self, read: Read, payload_bytes: int, ends_short: bool = False, most_packets: int = 0
    ) -> None:
        """If it `ends_short`, as a regular file does, a short read is the last."""
        self._read, self._payload_bytes, self._most = read, payload_bytes, most_packets
        self._least = payload_bytes if ends_short else 1
        self.size = self.packets = 0
        self.ended = False
        self.digest = hashlib.sha256()

    @staticmethod
    def of(file: IO[bytes], payload_bytes: int) -> "Feeder":
        return Feeder(partial(read_ready, file), payload_bytes, file.seekable())

    def fill(self, outbox: Outbox, now: int) -> None:
        while outbox.room and not self.ended:
            if (data := self._read(self._payload_bytes)) is None:
                break
            # A file must not pass for messages, so the end of such a one comes in a second packet.
            is_mistakable = holds_messages(Packet(data, self.packets == 0))
            is_short = len(data) < self._least and not is_mistakable
            self.ended = is_short or self.packets + 1 == self._most
            outbox.put(Packet(data, self.packets == 0, self.ended), now)
            self.size, self.packets = self.size + len(data), self.packets + 1
            self.digest.update(data)
        outbox.is_open = not self.ended


class MessageFeeder:
    """Sends the messages of a `queue`. Those that wait for the same slot share a packet."""

    ended = False

    def __init__(self, queue: MessageQueue, payload_bytes: int, sample_rate: float) -> None:
        self._packer, self._rate = Packer(queue, payload_bytes), sample_rate
        self.packets = self._expired = 0

    def fill(self, outbox: Outbox, now: int) -> None:
        packer = self._packer
        outbox.is_open = outbox.is_urgent = True
        packer.queue.now = now / self._rate
        if packer.has_more and outbox.spare:
            outbox.extend(packer.more(outbox.spare))
        # Only a later packet can tell the receiver how many messages went with a lost one.
        while outbox.room and (packer.has_more or outbox.expired > self._expired):
            has_more, packet = packer.has_more, Packet(packer.payload())
            outbox.put(packet, now, has_more * max(round(now - packer.since * self._rate), 0))
            self.packets, self._expired = self.packets + 1, outbox.expired


class inlet(gr.sync_block):
    """Holds a stream's bytes for `read`. When it is full, the stream waits."""

    def __init__(self) -> None:
        super().__init__("inlet", [np.uint8], None)
        self._bytes, self._changed, self._ended = bytearray(), threading.Condition(), False

    def start(self) -> bool:
        self._ended = False
        return True

    def stop(self) -> bool:
        with self._changed:
            self._ended = True
            self._changed.notify_all()
        return True

    def give_up(self) -> None:
        """Nobody will read any more, so the stream must end."""
        self._ended = True

    def work(self, inputs: list[Any], _outputs: list[Any]) -> int:
        if self._ended:
            return DONE
        with self._changed:
            self._changed.wait_for(lambda: len(self._bytes) < INLET_BYTES // 2, WAIT_SECONDS)
            taken = inputs[0][: INLET_BYTES - len(self._bytes)]
            self._bytes += taken.tobytes()
            self._changed.notify_all()
        return len(taken)

    def read(self, count: int, seconds: float = 0) -> bytes | None:
        """As a `Read`, but it waits so many `seconds` for all of the `count`."""
        with self._changed:
            self._changed.wait_for(lambda: len(self._bytes) >= count or self._ended, seconds)
            data = bytes(self._bytes[:count])
            del self._bytes[:count]
            if len(self._bytes) < INLET_BYTES // 2:
                self._changed.notify_all()
            return data if data or self._ended else None
