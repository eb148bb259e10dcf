# SPDX-License-Identifier: GPL-3.0-or-later
"""What a relay and the sink do, as functions of a batch of rounds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Bits
from ...modulation.forwarding import (
    Shares,
    amplified,
    combined,
    erasing_faults,
    noise_of,
    power_of,
    quality_of,
    through_relay,
)
from ...modulation.modulation import Symbols
from ...network import HeaderField, Heard, Sent
from ...packets.crc import crc_holds
from ..textbook import QUALITY, Modem

Mask = NDArray[np.bool_]

ACK = HeaderField("ack", bits=1)
"""A lost one reads as 0, which asks for help."""
OFFER = HeaderField("offer", step=1 / 512)
"""10 log10(1 + SNR) of a relay's branch; 0 if it has nothing to send."""
CHOICE = HeaderField("choice", bits=4)
"""The relay that is to send, from 1; 0 for none."""


@dataclass(frozen=True)
class Forwarder:
    """A relay. If the sink is `told`, an amplifying one also gives out each symbol's noise."""

    modem: Modem
    protocol: str
    told: bool = False

    def _decode(self, source: Heard, rows: Mask) -> tuple[Bits, Mask]:
        """The packets of those `rows` that it would send, and which they are."""
        rows = rows & source.present
        packets = self.modem.receive(source.symbols[rows], source.gains[rows])
        if self.protocol in ("selective", "incremental"):
            rows[rows] = sound = crc_holds(packets)
            packets = packets[sound]
        return packets, rows

    def forward(self, source: Heard, asked: Mask | None = None) -> Sent | tuple[Sent, Shares]:
        frames, length = source.symbols.shape
        rows = np.ones(frames, bool) if asked is None else asked
        symbols = np.zeros((frames, length), np.complex64)
        noise = np.ones((frames, length if self.told else 1), np.float32)
        if self.protocol == "af":
            symbols[rows], noise[rows] = amplified(
                source.symbols[rows], source.gains[rows], self.told
            )
        else:
            packets, rows = self._decode(source, rows)
            symbols[rows], noise[rows] = self.modem.send(packets), 0
        sent = Sent(symbols, {QUALITY.name: quality_of(noise)})
        return (sent, noise) if self.told else sent

    def forward_unless_acknowledged(
        self, source: Heard, answer: Heard
    ) -> Sent | tuple[Sent, Shares]:
        return self.forward(source, answer.header[ACK.name] == 0)

    def forward_if_chosen(
        self, number: int, source: Heard, answer: Heard
    ) -> Sent | tuple[Sent, Shares]:
        return self.forward(source, answer.header[CHOICE.name] == number)

    def offer(self, source: Heard, sounding: Heard) -> Sent:
        """The link from the sink stands for the one to it."""
        sr, rd = (
            power_of(each.gains).reshape(len(each.gains), -1).mean(axis=1, dtype=float)
            for each in (source, sounding)
        )
        if self.protocol == "af":
            branch = sr * rd / (sr + rd + 1)
        elif self.protocol == "df":
            branch = np.minimum(sr, rd)
        else:
            branch = rd * self._decode(source, np.ones(len(rd), bool))[1]
        least = np.where(branch > 0, OFFER.step, 0)
        return Sent(header={OFFER.name: np.maximum(10 * np.log10(1 + branch), least)})

    def hop(self, before: Heard) -> Sent:
        """In a chain, where nothing is combined."""
        packets, rows = self._decode(before, np.ones(len(before.symbols), bool))
        return Sent(self.modem.send(packets), where=rows)


@dataclass(frozen=True)
class Sink:
    """It combines the source's and the relays' symbols at maximum ratio."""

    modem: Modem

    def _combine(
        self, source: Heard, relays: Sequence[Heard], noises: Sequence[Shares], rows: Mask | slice
    ) -> Bits:
        branches: list[tuple[Symbols, Symbols]] = [
            erasing_faults(source.symbols[rows], source.gains[rows])
        ]
        for relay, noise in zip(relays, noises, strict=True):
            branches.append(through_relay(relay.symbols[rows], relay.gains[rows], noise[rows]))
        return self.modem.receive(*combined(branches))

    def decode(self, source: Heard, *relays: Heard) -> Bits:
        return self._combine(source, relays, _noises(relays), slice(None))

    def decode_told(self, source: Heard, *each: Heard | Shares) -> Bits:
        """After the relays come their symbols' noises."""
        relays = [one for one in each if isinstance(one, Heard)]
        noises = [one for one in each if not isinstance(one, Heard)]
        return self._combine(source, relays, noises, slice(None))

    def decode_again(self, packets: Bits, source: Heard, *relays: Heard) -> Bits:
        """Only the `packets` that are still wrong."""
        rows = ~crc_holds(packets)
        if rows.any():
            packets[rows] = self._combine(source, relays, _noises(relays), rows)
        return packets


def _noises(relays: Sequence[Heard]) -> list[Shares]:
    return [noise_of(each.header[QUALITY.name]) for each in relays]


def acknowledge(packets: Bits) -> Sent:
    return Sent(header={ACK.name: crc_holds(packets)})


def choose(*offers: Heard) -> Sent:
    """The best, and of equals the first."""
    values = np.stack([each.header[OFFER.name] for each in offers])
    return Sent(header={CHOICE.name: (values.argmax(axis=0) + 1) * values.any(axis=0)})


def choose_if_wrong(packets: Bits, *offers: Heard) -> Sent:
    choice = choose(*offers)
    return Sent(header=choice.header, where=~crc_holds(packets))
