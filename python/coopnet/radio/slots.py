# SPDX-License-Identifier: GPL-3.0-or-later
"""A slot of the network as the air carries it."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._native import BurstLayout
from ..base.blame import mistake
from ..network.description import HeaderField, Slot, Transmission

COLUMNS = BurstLayout.columns
SUBCARRIERS = np.r_[-COLUMNS // 2 : 0, 1 : COLUMNS // 2 + 1]
FFT_SIZE = BurstLayout.fft_size
LEAST_STRIDE = 37
HEADER_BITS = 16
"""What a burst's header has for a scheme's fields. `BurstHeader.side` gives them in 256ths."""


@dataclass(eq=False)
class TimedSlot:
    """The schedule fills in `offset` and `lag`."""

    slot: Slot
    number: int
    """0 is the beacon."""
    offset: int = 0
    """From the start of its round. It may lie beyond the start of the next."""
    lag: int = 0
    """The rounds by which its transmissions with a lag follow."""

    def __post_init__(self) -> None:
        self.streams: list[list[Transmission]] = []
        """The transmissions of each stream of the burst: one, and any that is added to it."""
        for sent in sorted(self.slot.transmissions, key=lambda each: each.lag > 0):
            place = (sent.sender.node, sent.band, sent.antenna)
            carriers = [
                s for s in self.streams if (s[0].sender.node, s[0].band, s[0].antenna) == place
            ]
            if sent.lag and carriers:
                carriers[0].append(sent)
            else:
                self.streams.append([sent])
        first, bands = self.streams[0][0], len(self.slot.bands)
        if len({each.symbols for each in self.slot.transmissions}) > 1:
            raise mistake(first.origin, "on the air, a slot's transmissions need the same symbols")
        if 1 < bands < len(self.streams):
            raise mistake(
                first.origin, "on the air, a slot's transmissions all overlap, or none do"
            )
        for stream in self.streams:
            if (bits := sum(field.bits for field in _header_of(stream))) > HEADER_BITS:
                raise mistake(
                    stream[-1].origin,
                    f"on the air, a header's fields share {HEADER_BITS} bits; these take {bits}",
                )
        self.layout = BurstLayout(first.symbols, len(self.streams), bands == len(self.streams))

    @property
    def shared(self) -> bool:
        return len(self.streams) > 1

    @property
    def senders(self) -> list[str]:
        """Of each stream."""
        return [stream[0].sender.node for stream in self.streams]

    def stream_of(self, sent: Transmission) -> int:
        return next(number for number, stream in enumerate(self.streams) if sent in stream)

    def lag_of(self, sent: Transmission) -> int:
        return self.lag if sent.lag else 0

    def cells(self) -> NDArray[np.int64] | slice:
        """The payload cell of each symbol."""
        count = self.layout.symbols
        if not (self.slot.interleaved and count):
            return slice(None)
        stride = next(s for s in itertools.count(LEAST_STRIDE) if math.gcd(s, count) == 1)
        return np.arange(count) * stride % count

    def pack(self, stream: int, values: Mapping[tuple[Transmission, str], float]) -> float:
        """A stream's header fields as a burst's `side`. The first has the lowest bits."""
        word, shift = 0, 0
        for sent in self.streams[stream]:
            for field in sent.header:
                count = np.nan_to_num(values.get((sent, field.name), 0) / field.step)
                held = round(min(max(float(count), field.counts[0]), field.counts[-1]))
                word, shift = word | held % 2**field.bits << shift, shift + field.bits
        return _signed(word, HEADER_BITS) / 256

    def unpack(self, sent: Transmission, side: float) -> dict[str, float]:
        """The header fields of `sent`, from its burst's `side`."""
        word, values = round(side * 256) % 2**HEADER_BITS, {}
        for each in self.streams[self.stream_of(sent)]:
            for field in each.header:
                word, count = divmod(word, 2**field.bits)
                if each is sent:
                    signed = _signed(count, field.bits) if field.signed else count
                    values[field.name] = signed * field.step
        return values


def _header_of(stream: Sequence[Transmission]) -> list[HeaderField]:
    return [field for sent in stream for field in sent.header]


def _signed(word: int, bits: int) -> int:
    return word - (word >> (bits - 1) << bits)
