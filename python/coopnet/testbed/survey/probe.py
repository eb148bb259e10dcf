# SPDX-License-Identifier: GPL-3.0-or-later
"""What a survey sends: a tone, a robust burst, and the same tone at a burst's peaks.

The first tone starts with the transmitter, so a listener sees how long that takes to settle. The
second shows how far the amplifier compresses.
"""

import math
from dataclasses import astuple, dataclass, field, fields

import numpy as np
from numpy.typing import NDArray

from ..._native import BurstHeader, BurstLayout, BurstModulator, StreamReception
from ...radio.schedule import RadioSettings
from ...radio.transmitter import PADDING
from .made_up_rounds import Samples

NETWORK, SLOT = BurstHeader.networks - 1, BurstHeader.slots - 1
"""The same in all testbeds, so that nodes whose files differ can still tell each other."""
LONGEST_SETTLING = 2e-3
TONES = np.array([-37, 13, 41, -17]) / 128
"""In cycles per sample. They take turns, since one may lie in a notch of the channel."""
PEAK_OVER_MEAN = 2.8
PEAK_SAMPLES = 400
EDGE = 24
"""Samples at a tone's ends that other paths and the timing's error may spoil."""
SYMBOLS = 500


def _bits(width: int) -> int:
    return field(default=0, metadata={"bits": width})


@dataclass(frozen=True)
class Message:
    """A probe's header fields: who sends it, and what it has measured of one other node."""

    network: int = _bits(6)
    node: int = _bits(8)
    antenna: int = _bits(5)
    subject: int = _bits(8)
    measured: int = _bits(1)
    """Whether the rest is filled in."""
    snr: int = _bits(9)
    """In quarters of a dB above -30."""
    settling: int = _bits(18)
    """In samples."""
    compression: int = _bits(7)
    """In tenths of a dB."""

    def packed(self) -> int:
        word = 0
        for each, value in zip(fields(self), astuple(self), strict=True):
            bits = each.metadata["bits"]
            word = word << bits | min(max(value, 0), 2**bits - 1)
        return word

    @classmethod
    def unpacked(cls, word: int) -> "Message":
        values = {}
        for each in reversed(fields(cls)):
            word, values[each.name] = divmod(word, 2 ** each.metadata["bits"])
        return cls(**values)


LAYOUT = BurstLayout(
    SYMBOLS, version=2, field_bits=sum(each.metadata["bits"] for each in fields(Message))
)


@dataclass(frozen=True)
class HeardProbe:
    antenna: int
    snrs: NDArray[np.float64]
    """Es/N0 as a ratio, at each of the listener's antennas."""
    offset: float
    level: float
    clipped: float
    rise: Samples
    """The first tone, as a share of its steady value."""
    tone_snr: float
    compression_db: float
    """NaN if the listener's converter clipped the second tone."""


class Probes:
    """Makes and reads the probes of radios with these `settings`."""

    def __init__(self, settings: RadioSettings) -> None:
        self._modulator = BurstModulator(settings.backoff)
        self._level = 10 ** (-settings.backoff / 20)
        self._peak = min(PEAK_OVER_MEAN * self._level, 0.95)
        self.longest_settling = max(math.ceil(LONGEST_SETTLING * settings.sample_rate), 800)
        self.lead_in = self.longest_settling * 3 // 2
        self.length = self.lead_in + LAYOUT.samples + PEAK_SAMPLES + PADDING

    def make(self, message: Message, sequence: int, finished: bool) -> Samples:
        header = BurstHeader(NETWORK, SLOT, sequence, finished=finished, fields=message.packed())
        tone = _tone(TONES[sequence % len(TONES)], max(self.lead_in, PEAK_SAMPLES))
        parts = [
            self._level * tone[: self.lead_in],
            self._modulator.modulate(LAYOUT, header, np.ones(SYMBOLS)),
            self._peak * tone[:PEAK_SAMPLES],
            np.zeros(PADDING),
        ]
        return np.concatenate(parts, dtype=np.complex64)

    def read(self, samples: Samples, heard: StreamReception) -> HeardProbe:
        """From the (antennas, length) `samples` of a probe whose burst was `heard`."""
        snrs = np.mean(np.abs(heard.response.reshape(len(samples), -1)) ** 2, axis=1, dtype=float)
        best = samples[snrs.argmax()]
        frequency = TONES[heard.header.sequence % len(TONES)] + heard.offset
        still = (best - best.mean()) * _tone(-frequency, len(best))
        steady = still[self.longest_settling : self.lead_in - EDGE]
        value = steady.mean() + np.float32(1e-20)
        peak = slice(self.lead_in + LAYOUT.samples + EDGE, self.length - PADDING - EDGE)
        gain = (abs(still[peak].mean()) + 1e-20) / self._peak / (abs(value) / self._level)
        clips = np.abs(best[peak].view(np.float32)).max() > 0.99
        return HeardProbe(
            antenna=Message.unpacked(heard.header.fields).antenna,
            snrs=snrs,
            offset=heard.offset,
            level=heard.level,
            clipped=heard.clipped,
            rise=still[: self.lead_in - EDGE] / value,
            tone_snr=abs(value) ** 2 / (float(steady.var()) + 1e-30),
            compression_db=math.nan if clips else -20 * math.log10(gain),
        )


def _tone(frequency: float, count: int) -> Samples:
    return np.asarray(
        np.exp(2j * np.pi * frequency * np.arange(count)).astype(np.complex64), np.complex64
    )
