# SPDX-License-Identifier: GPL-3.0-or-later
"""A packet as a frame, and the frame's word in the order in which its bits are sent."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..._native import Scrambler
from ...base.arrays import Bits, Llrs
from ...codes.ra_code import RaCode, iteration_limit
from ...packets.messages import Packet

REPEAT = 4
OVERHEAD_BYTES = 6
SMALLEST_FRAME = 96
LARGEST_FRAME = 32_000
SIZES = 8
WINDOW_BITS = 2**21
LARGEST_WINDOW = 4096
FIRST, LAST = 1 << 15, 1 << 14


def _bit_reversed(count: int) -> NDArray[np.intp]:
    numbers, width = np.arange(count), count.bit_length()
    return np.argsort(sum((numbers >> bit & 1) << (width - bit) for bit in range(width)))


class FrameCode:
    """For frames of `k` bits. Any start of a word is the evenly punctured code of that length."""

    def __init__(self, k: int, precision: int = 16) -> None:
        self.k, self.n = k, k * (REPEAT + 1)
        self.payload_bytes = k // 8 - OVERHEAD_BYTES
        self._code = RaCode(k, REPEAT, precision=precision)
        sums = self.n - 1 - (_bit_reversed(k) * REPEAT + _bit_reversed(REPEAT)[:, None])
        # Otherwise a QAM's weak bits would all fall in one stretch of the accumulator.
        scrambler = Scrambler(self.n, k)
        self._order = np.concatenate([np.arange(k), sums.ravel()])[scrambler.order()]
        self._places = np.argsort(self._order)
        self._flips = np.array(scrambler.flips(), np.uint8)
        self._signs = 1 - 2 * self._flips[self._places].astype(np.float32)

    def encode(self, packets: Sequence[Packet], keys: Sequence[int], start: int, bits: int) -> Bits:
        """So many `bits` of each packet's word, which repeats without end, from `start`."""
        frames = b"".join(map(self._frame, packets, keys))
        octets = np.frombuffer(frames, np.uint8).reshape(len(packets), -1)
        words = self._code.encode(np.unpackbits(octets, axis=1, count=self.k))
        places = np.arange(start, start + bits) % self.n
        return np.asarray(words.take(self._order[places], axis=1) ^ self._flips[places])

    def add(self, words: Llrs, start: int, llr: Llrs) -> None:
        """Adds the soft values of the bits from `start` on to (frames, n) `words`."""
        while llr.shape[1]:
            start %= self.n
            count = min(self.n - start, llr.shape[1])
            words[:, start : start + count] += llr[:, :count]
            start, llr = start + count, llr[:, count:]

    def decode(self, words: Llrs, keys: Sequence[int], iterations: int) -> list[Packet | None]:
        """The packets whose CRC holds under their `keys`."""
        llr = words.take(self._places, axis=1)
        llr *= self._signs
        # Not `decode`, which would take a relay's few levels for wrongly scaled values.
        bits = self._code._decode(llr, iteration_limit(iterations))
        frames = np.packbits(bits[:, : self.k // 8 * 8], axis=1)
        return [self._packet(frame.tobytes(), key) for frame, key in zip(frames, keys, strict=True)]

    def _frame(self, packet: Packet, key: int) -> bytes:
        head = FIRST * packet.first | LAST * packet.last | len(packet.data)
        body = head.to_bytes(2, "big") + packet.data.ljust(self.payload_bytes, b"\0")
        return body + _crc(body, key)

    def _packet(self, frame: bytes, key: int) -> Packet | None:
        head = int.from_bytes(frame[:2], "big")
        if frame[-4:] != _crc(frame[:-4], key) or head % LAST > self.payload_bytes:
            return None
        return Packet(frame[2 : 2 + head % LAST], bool(head & FIRST), bool(head & LAST))


def _crc(body: bytes, key: int) -> bytes:
    return zlib.crc32(key.to_bytes(6, "big") + body).to_bytes(4, "big")


def key_of(stream: int, epoch: int, number: int) -> int:
    """What a frame's CRC covers besides, so that it never passes for another."""
    return stream << 40 | epoch << 16 | number % 2**16


_code_for = lru_cache(maxsize=2 * SIZES)(FrameCode)


class Frames:
    """The sizes of frame: size 0 has `k` bits, and each further one half as many."""

    def __init__(self, k: int, precision: int = 16) -> None:
        self._precision = precision
        self.bits = [k >> size for size in range(SIZES) if k >> size >= SMALLEST_FRAME]
        self.k, self.payload_bytes = k, k // 8 - OVERHEAD_BYTES
        self.window = min(WINDOW_BITS // k, LARGEST_WINDOW)
        """The most that are in flight."""

    def code(self, size: int) -> FrameCode:
        return _code_for(self.bits[size], self._precision)

    def size_for(self, packet: Packet) -> int:
        """Of the shortest frame that holds it."""
        needed = 8 * (len(packet.data) + OVERHEAD_BYTES)
        if needed > self.k:
            raise ValueError(
                f"a packet has up to {self.payload_bytes} bytes, not {len(packet.data)}"
            )
        return min((self.k // needed).bit_length(), len(self.bits)) - 1
