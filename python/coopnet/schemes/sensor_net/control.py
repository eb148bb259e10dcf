# SPDX-License-Identifier: GPL-3.0-or-later
"""A message at the start of a burst: under a CRC and a convolutional code, repeated in QPSK."""

import math
import zlib
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...codes.conv_code import ConvCode
from ...modulation.modulation import QPSK, Symbols
from ...network.adaptive import Arrival
from ...network.bursts import MAX_SYMBOLS, ROW_SYMBOLS, Burst
from .fields import Absurd, packed, unpacked
from .messages import Beacon, Report

MAX_BYTES = 255
COPIES = (1, 2, 3, 4, 6, 9, 13, 18)
"""Of the coded message, for each strength."""
FAR_STRENGTH = 6
"""It reaches as far as the robust header."""
NEEDED_EBN0_DB = 4.7
COMPACT_DB = 0.5
"""The least Es/N0 at which the compact header is safe."""
TAIL_BITS = 6
IS_BEACON = 1 << 11


def strength_for(snr_db: float) -> int:
    needed = 10 ** (min(NEEDED_EBN0_DB - snr_db, 99) / 10)
    return next((n for n, copies in enumerate(COPIES) if copies >= needed), len(COPIES) - 1)


def symbols_of(bits: int, strength: int) -> int:
    """That a message of so many `bits` takes."""
    return (-(-bits // 8) * 8 + 32 + TAIL_BITS) * COPIES[strength]


def most_symbols(strength: int = len(COPIES) - 1) -> int:
    """That can follow any message of this `strength`."""
    return MAX_SYMBOLS - 2 * ROW_SYMBOLS - symbols_of(8 * MAX_BYTES, strength)


@cache
def _code(size: int) -> ConvCode:
    return ConvCode(8 * size + 32, (0o133, 0o171))


@lru_cache(maxsize=128)
def _places(count: int) -> NDArray[np.intp]:
    """Neighbouring coded bits must not share a notch of the channel."""
    stride = next(step for step in range(37, 37 + count) if math.gcd(step, count) == 1)
    return np.arange(count) * stride % count


def _crc(sender: int, data: bytes) -> bytes:
    """In a collision, one sender's header can come with another's message."""
    return zlib.crc32(bytes([sender]) + data).to_bytes(4, "big")


def burst_of(
    sender: int, message: Beacon | Report, start: int, strength: int, compact: int, *body: Symbols
) -> Burst:
    data = packed(message)
    checked = np.frombuffer(data + _crc(sender, data), np.uint8)
    coded = np.tile(_code(len(data)).encode(np.unpackbits(checked)), COPIES[strength])
    bits = np.empty_like(coded)
    bits[_places(len(coded))] = coded
    label = IS_BEACON * isinstance(message, Beacon) | strength << 8 | len(data)
    return Burst(start, np.concatenate([QPSK.map(bits), *body]), label, bool(compact))


def is_beacon(arrival: Arrival) -> bool:
    return bool(arrival.label & IS_BEACON)


def body_start(arrival: Arrival) -> int:
    """The symbols that its message takes."""
    return symbols_of(8 * (arrival.label & MAX_BYTES), arrival.label >> 8 & 7)


def read(arrival: Arrival) -> Any:
    """Its message, or None if noise has spoilt that. What makes no sense raises `Absurd`."""
    size, count = arrival.label & MAX_BYTES, body_start(arrival)
    if not size or count > arrival.length:
        raise Absurd("the label does not fit the burst")
    symbols, gains = (each[:count] for each in arrival.payload)
    soft = (symbols * gains.conj()).view(np.float32)[_places(2 * count)]
    code = _code(size)
    data = np.packbits(code.decode(soft.reshape(-1, code.n).sum(axis=0))).tobytes()
    if _crc(arrival.sender, data[:size]) != data[size:]:
        return None
    return _parsed(data[:size], is_beacon(arrival))


@lru_cache(maxsize=4)  # in a simulation, every sensor reads the same beacon
def _parsed(data: bytes, beacon: bool) -> Any:
    return unpacked(Beacon if beacon else Report, data)[0]
