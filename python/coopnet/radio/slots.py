# SPDX-License-Identifier: GPL-3.0-or-later
"""A slot of the network as the air carries it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .._native import BurstHeader, BurstLayout
from ..base.blame import mistake
from ..network.description import LENGTH, HeaderField, Slot, Transmission

COLUMNS = BurstLayout.columns
SUBCARRIERS = np.r_[-COLUMNS // 2 : 0, 1 : COLUMNS // 2 + 1]
FFT_SIZE = BurstLayout.fft_size
FIELD_BITS = {1: 16, 2: BurstHeader.max_field_bits}
"""What a burst's header has for a scheme's fields, in each version of the air format."""
SIDE_STEPS = 256
"""In version 1, `BurstHeader.side` gives those bits as a signed number of such steps."""

Fields = Mapping[tuple[Transmission, str], float]


@dataclass(eq=False)
class TimedSlot:
    """The schedule fills in `offset`, `wait` and `lag`."""

    slot: Slot
    number: int
    """0 is the beacon."""
    version: int = 1
    compact: bool = False
    """Whether it is to be, if it has symbols and few enough streams."""
    offset: int = 0
    """From the start of its round, if no beacon comes between. It may lie beyond the next round."""
    wait: int = 0
    """The rounds by which it is put off, which `offset` includes."""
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
        self.senders = [stream[0].sender.node for stream in self.streams]
        """Of each stream."""
        self.shared = len(self.streams) > 1
        disjoint = bands == len(self.streams)
        # Interleaved payloads that overlap would not stay aligned if their lengths differed.
        may_vary = self.version > 1 and first.symbols and (disjoint or not self.slot.interleaved)
        self.varying = {
            stream[0]
            for stream in self.streams
            if may_vary and len(stream) == 1 and LENGTH in (f.name for f in stream[0].header)
        }
        """The transmissions whose bursts end where their field "length" says."""
        self._fields = [self._fields_of(stream) for stream in self.streams]
        widths = [sum(field.bits for _, field in fields) for fields in self._fields]
        self._check_room(widths)
        self.compact &= bool(first.symbols) and len(self.streams) <= BurstLayout.max_compact_streams
        self.layout = BurstLayout(
            first.symbols,
            len(self.streams),
            disjoint,
            self.version,
            self.compact,
            field_bits=max(widths) if self.version > 1 else 0,
            varies=bool(self.varying),
        )

    def _fields_of(self, stream: list[Transmission]) -> list[tuple[Transmission, HeaderField]]:
        """Apart from a length that the burst's own header gives."""
        every = [(sent, field) for sent in stream for field in sent.header]
        return [(sent, f) for sent, f in every if not (f.name == LENGTH and sent in self.varying)]

    def _check_room(self, widths: list[int]) -> None:
        room = FIELD_BITS[self.version]
        for stream, bits in zip(self.streams, widths, strict=True):
            if bits > room:
                raise mistake(
                    stream[-1].origin,
                    f"in air format {self.version}, a header's fields share {room} bits; "
                    f"these take {bits}",
                )

    def stream_of(self, sent: Transmission) -> int:
        return next(number for number, stream in enumerate(self.streams) if sent in stream)

    def lag_of(self, sent: Transmission) -> int:
        return self.lag if sent.lag else 0

    def symbols_of(self, sent: Transmission, values: Fields) -> int:
        """How many are sent, given the header fields."""
        if sent not in self.varying:
            return sent.symbols
        return _held(values.get((sent, LENGTH), 0), range(sent.symbols + 1))

    def pack(self, stream: int, values: Fields) -> tuple[float, int]:
        """A stream's header fields as a burst's `side` and `fields`. The first is in the lowest
        bits."""
        word, shift = 0, 0
        for sent, field in self._fields[stream]:
            count = _held(values.get((sent, field.name), 0) / field.step, field.counts)
            word, shift = word | count % 2**field.bits << shift, shift + field.bits
        return (_signed(word, FIELD_BITS[1]) / SIDE_STEPS, 0) if self.version == 1 else (0, word)

    def unpack(self, sent: Transmission, header: BurstHeader) -> dict[str, float]:
        """The header fields of `sent`, from its burst's header."""
        word = round(header.side * SIDE_STEPS) if self.version == 1 else header.fields
        values: dict[str, float] = {LENGTH: header.symbols} if sent in self.varying else {}
        for each, field in self._fields[self.stream_of(sent)]:
            word, count = divmod(word, 2**field.bits)
            if each is sent:
                signed = _signed(count, field.bits) if field.signed else count
                values[field.name] = signed * field.step
        return values


def _held(value: float, counts: range) -> int:
    """The nearest of `counts`, and 0 for NaN."""
    return 0 if math.isnan(value) else round(min(max(value, counts[0]), counts[-1]))


def _signed(word: int, bits: int) -> int:
    return word - (word >> (bits - 1) << bits)
