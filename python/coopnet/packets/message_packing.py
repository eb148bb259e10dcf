# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages as the payloads of packets, and back. docs/formats.md has the bits."""

from collections.abc import Callable

from .message_queue import MessageQueue
from .messages import Delivered, Outcome, Packet

HEADER_BYTES, LENGTH_BYTES = 5, 2
MARK, NUMBERS, FARTHEST = 0b11111, 1 << 19, 0xFFFF


def holds_messages(packet: Packet) -> bool:
    """Among an adaptive network's packets. A file never begins and ends in one that is marked."""
    return packet.first and packet.last and bool(packet.data) and packet.data[0] >> 3 == MARK


class Packer:
    """Cuts the messages of a `queue` into payloads of up to `payload_bytes`.

    Attributes:
        since: When the message that it took last had entered the queue.
    """

    def __init__(self, queue: MessageQueue, payload_bytes: int) -> None:
        if (short := HEADER_BYTES + 1 - payload_bytes) > 0:
            raise ValueError(
                f"messages need packets of {HEADER_BYTES + 1} bytes or more; raise k by {8 * short}"
            )
        self.queue, self._room = queue, min(payload_bytes - HEADER_BYTES, FARTHEST - 1)
        self._rest, self._begun, self.since = memoryview(b""), 0, 0.0

    @property
    def has_more(self) -> bool:
        return bool(self._rest or self.queue.waiting)

    def payload(self) -> bytes:
        """With all that waits and fits. With nothing, it still tells how many have been sent."""
        header = (MARK * NUMBERS + self._begun % NUMBERS) << 16 | min(len(self._rest), FARTHEST)
        return header.to_bytes(HEADER_BYTES, "big") + self.more(self._room)

    def more(self, count: int) -> bytes:
        """Up to so many bytes to add to the last payload."""
        data = bytearray()
        while len(data) < count:
            if not self._rest:
                if not (entry := self.queue.take()):
                    break
                length = len(entry.message).to_bytes(LENGTH_BYTES, "big")
                self._rest, self.since = memoryview(length + entry.message), entry.since
                self._begun += 1
            room = count - len(data)
            data += self._rest[:room]
            self._rest = self._rest[room:]
        return bytes(data)


def _size(start: bytes | bytearray) -> int:
    """Of a message with its length, from its first bytes."""
    return LENGTH_BYTES + int.from_bytes(start[:LENGTH_BYTES], "big")


class Unpacker:
    """Gives each whole message of one flow to `deliver`, and counts the others as `lost`."""

    def __init__(self, deliver: Callable[[bytes], None]) -> None:
        self.deliver, self.received, self.lost = deliver, 0, 0
        self._partial = bytearray()
        self._next: int | None = 0
        """The number of the message in `_partial`, or of the next."""
        self._epoch: int | None = None

    def interrupt(self) -> None:
        """A packet is missing, so the message in hand cannot be completed."""
        if self._partial and self._next is not None:
            self.lost, self._next = self.lost + 1, self._next + 1
        self._partial.clear()

    def restart(self, is_from_start: bool = True) -> None:
        """The sender is new. Unless it was heard `is_from_start`, what it sent is not missed."""
        self.interrupt()
        self._next = 0 if is_from_start else None

    def take_outcome(self, outcome: Outcome) -> None:
        """Of an adaptive network. What an earlier receiver had acknowledged is not lost."""
        if outcome.epoch != self._epoch:
            self._epoch = outcome.epoch
            self.restart(not isinstance(outcome, Delivered))
        if isinstance(outcome, Delivered):
            self.take(outcome.packet.data)
        else:
            self.interrupt()

    def take(self, payload: bytes) -> None:
        """The next, unless it has been told to `interrupt`."""
        header, data = int.from_bytes(payload[:HEADER_BYTES], "big"), payload[HEADER_BYTES:]
        if len(payload) < HEADER_BYTES or (header >> 16) // NUMBERS != MARK:
            self.interrupt()
            return
        number, start = (header >> 16) % NUMBERS, header & FARTHEST
        if self._continues(number, start, data):
            self._add(data[:start])
        else:
            self.interrupt()
            # A receiver that begins in mid-message has lost that one.
            ahead = start > 0 if self._next is None else (number - self._next) % NUMBERS
            self.lost += ahead * (ahead < NUMBERS // 2)  # or else its sender has started again
            self._next = number
        while start < len(data):
            end = start + _size(data[start : start + LENGTH_BYTES])
            self._add(data[start:end])
            start = end

    def _continues(self, number: int, start: int, data: bytes) -> bool:
        if not (self._partial and data) or self._next is None:
            return False
        lacking = _size(self._partial[:LENGTH_BYTES] + data[:1]) - len(self._partial)
        return (number, start) == ((self._next + 1) % NUMBERS, min(lacking, FARTHEST))

    def _add(self, part: bytes) -> None:
        self._partial += part
        if len(self._partial) == _size(self._partial) > LENGTH_BYTES and self._next is not None:
            message = bytes(self._partial[LENGTH_BYTES:])
            self._partial.clear()
            self.received, self._next = self.received + 1, self._next + 1
            self.deliver(message)
