# SPDX-License-Identifier: GPL-3.0-or-later
"""What the two ends and their relay do, as functions of a batch of rounds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bits
from ...modulation.forwarding import Shares, erasing_faults, noise_of, power_of, quality_of
from ...modulation.modulation import Symbols
from ...network import Heard, Sent
from ..masks import mask
from ..textbook import QUALITY, Modem
from .sent_gains import sent_gains

ENDS = ("a", "b")


@dataclass(frozen=True)
class End:
    """Number 0 or 1. It masks its packets, so that its own can never pass for the other's."""

    modem: Modem
    number: int

    @cached_property
    def _masks(self) -> list[Bits]:
        """Its own, and the other end's."""
        names = ENDS[self.number], ENDS[1 - self.number]
        return [np.array(mask(self.modem.code.k, f"two-way {name}"), np.uint8) for name in names]

    def send(self, packets: Bits) -> Symbols:
        return self.modem.send(packets ^ self._masks[0])

    def _unmasked(self, decided: Bits, relay: Heard) -> Bits:
        return np.asarray((decided ^ self._masks[1]) * relay.present[:, None], np.uint8)

    def from_routed(self, relay: Heard) -> Bits:
        return self._unmasked(self.modem.receive(relay.symbols, relay.gains), relay)

    def from_xor(self, relay: Heard, packets: Bits) -> Bits:
        xor = self.modem.receive(relay.symbols, relay.gains)
        return self._unmasked(xor ^ packets ^ self._masks[0], relay)

    def _from_sum(
        self, relay: Heard, packets: Bits, relayed: Symbols, doubt: Shares | float
    ) -> Bits:
        """`relayed` is each end's gain into the relay's symbols, with errors of power `doubt`."""
        symbols, gains = (each[:, : self.modem.symbols] for each in (relay.symbols, relay.gains))
        others = symbols - gains * relayed[:, self.number] * self.send(packets)
        scale = (1 + power_of(gains) * (noise_of(relay.header[QUALITY.name]) + doubt)) ** -0.5
        decided = self.modem.receive(others * scale, gains * relayed[:, 1 - self.number] * scale)
        return self._unmasked(decided, relay)

    def from_sum_told(self, relay: Heard, packets: Bits, relayed: Symbols) -> Bits:
        return self._from_sum(relay, packets, relayed.reshape(len(packets), 2, -1), 0)

    def from_sum(self, relay: Heard, packets: Bits) -> Bits:
        tail = erasing_faults(
            *(each[:, self.modem.symbols :] for each in (relay.symbols, relay.gains))
        )
        return self._from_sum(relay, packets, *sent_gains(self.modem.symbols).decode(*tail))


def route(modem: Modem, end: Heard) -> Sent:
    return Sent(modem.send(modem.receive(end.symbols, end.gains)), where=end.present)


def xor(modem: Modem, a: Heard, b: Heard) -> Sent:
    both = modem.receive(a.symbols, a.gains) ^ modem.receive(b.symbols, b.gains)
    return Sent(modem.send(both), where=a.present & b.present)


def _amplified(both: Heard) -> tuple[Symbols, Symbols, Shares]:
    """The sum at unit power; each end's gain into it, as (frames, 2, symbols); and its noise."""
    symbols, gains = erasing_faults(both.symbols, both.gains[:, :, 0])
    noise = 1 / (1 + 2 * power_of(gains).mean(axis=(1, 2))[:, None])
    scale = np.sqrt(noise)
    return symbols * scale, gains.transpose(0, 2, 1) * scale[:, None], noise


def amplify_told(both: Heard) -> tuple[Sent, Symbols]:
    symbols, gains, noise = _amplified(both)
    return Sent(symbols, {QUALITY.name: quality_of(noise)}), gains


def amplify(both: Heard) -> Sent:
    """With the gains after the sum."""
    symbols, gains, noise = _amplified(both)
    tail, missed = sent_gains(symbols.shape[1]).encode(gains)
    return Sent(np.hstack([symbols, tail]), {QUALITY.name: quality_of(noise + missed)})
