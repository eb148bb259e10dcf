# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated air between adaptive nodes. It works out only what a node goes on to read."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._native import Fades, estimation_error, with_noise
from ..modulation.modulation import Symbols
from ..network.adaptive import AdaptiveNetwork, Arrival
from ..network.bursts import COMPACT, LONG, ROW_SAMPLES, ROW_SYMBOLS, SHORT, Burst, Head
from .conditions import Conditions, decibels

HEADER_LOSS = {SHORT: (-9.59, 0.9), LONG: (-9.45, 0.95), COMPACT: (-3.36, 0.96)}
"""The Es/N0 in dB at which the real receiver misses half of the heads, and the deviation of the
normal curve that fits the rest. A test holds them to that receiver."""
PATTERN_SYMBOLS = 2000
"""A model that gives each symbol a gain is asked for so many, which then repeat."""


def header_loss(head: Head, snr_db: float) -> float:
    """The chance that a burst with this `head` goes unheard."""
    middle, deviation = HEADER_LOSS[head]
    return 0.5 * math.erfc((snr_db - middle) / (deviation * math.sqrt(2)))


class OnAir(NamedTuple):
    sender: int
    burst: Burst
    end: int

    @property
    def first_symbol(self) -> int:
        """Its place in time, counted in symbols."""
        return (self.burst.start // ROW_SAMPLES + self.burst.head.rows) * ROW_SYMBOLS


class _Link:
    """Between two nodes, the same both ways."""

    def __init__(self, conditions: Conditions, name: str, snr_db: float) -> None:
        self._model, self.seed = conditions.model._kernel(), conditions.seed_for(name)
        self._moves, self._is_steady = bool(conditions.doppler), conditions.channel == "awgn"
        self._fades = Fades(self._model, self.seed, PATTERN_SYMBOLS)
        self.amplitude = 10 ** (snr_db / 20)

    def gains(self, fade: int, first: int, count: int) -> Symbols:
        """Of `count` symbols from the `first`, or one for them all, before the `amplitude`."""
        if self._moves:
            return np.asarray(self._model.track(self.seed, first, 1, count)[0])
        gains = self._fades.at(fade)
        return gains if len(gains) == 1 else np.resize(gains, count)

    def power(self, fade: int, sent: OnAir) -> float:
        """The Es/N0 of a burst's head."""
        if self._is_steady:
            return self.amplitude**2
        gains = self.gains(fade, sent.first_symbol, 1 if self._moves else PATTERN_SYMBOLS)
        return float(np.vdot(gains, gains).real) / len(gains) * self.amplitude**2


class BurstLinks:
    """Between the nodes of a `network`, by their numbers."""

    def __init__(self, network: AdaptiveNetwork, conditions: Conditions) -> None:
        numbers = {name: number for number, name in enumerate(network.nodes)}
        self._coherence, self._pilots = network.coherence, conditions.pilots or 0
        self._chance = np.random.default_rng(conditions.seed_for("headers"))
        named: dict[str, _Link] = {}
        self._links: dict[tuple[int, int], _Link] = {}
        for name, sender, listener in network.round.links:
            if name not in named:
                snr_db = conditions.link_snr_db(name, sender, listener)
                named[name] = _Link(conditions, name, snr_db)
            self._links[numbers[sender], numbers[listener]] = named[name]

    def set_snr_db(self, one: int, other: int, snr_db: float) -> None:
        self._links[one, other].amplitude = 10 ** (decibels("snr", snr_db) / 20)

    def arrival(
        self, sent: OnAir, others: Sequence[OnAir], listener: int, round: int
    ) -> Arrival | None:
        """What a `listener` makes of a burst that `others` overlap. None if it misses the head."""
        fade, link = round // self._coherence, self._links[sent.sender, listener]
        if any(each.sender == listener for each in others):
            return None
        jammers = [(each, self._links[each.sender, listener]) for each in others]
        floor = 1 + sum(own.power(fade, each) for each, own in jammers)
        snr = link.power(fade, sent) / floor
        if self._chance.random() < header_loss(sent.burst.head, 10 * math.log10(snr + 1e-30)):
            return None
        parts = [(each, own, own.amplitude) for each, own in [(sent, link), *jammers]]

        def read() -> tuple[Symbols, Symbols]:
            count, noise = len(sent.burst.symbols), 2 * sent.burst.start + (listener > sent.sender)
            gains = link.gains(fade, sent.first_symbol, count) * np.float32(parts[0][2])
            clean = sent.burst.symbols * gains
            for each, own, amplitude in parts[1:]:
                _add(clean, each.first_symbol - sent.first_symbol, each, own, fade, amplitude)
            symbols = with_noise(link.seed, noise, 1, clean)
            known = gains + np.complex64(estimation_error(link.seed, noise, self._pilots))
            if floor > 1:  # a receiver takes interference for noise
                scale = np.float32(floor**-0.5)
                symbols, known = symbols * scale, known * scale
            return symbols, np.broadcast_to(known, count)

        burst = sent.burst
        return Arrival(sent.sender, burst.start, len(burst.symbols), burst.label, snr, read)


def _add(total: Symbols, shift: int, sent: OnAir, link: _Link, fade: int, amplitude: float) -> None:
    """Adds a burst that begins `shift` symbols later, on a carrier of its own."""
    symbols = sent.burst.symbols
    heard = symbols * link.gains(fade, sent.first_symbol, len(symbols))
    part = heard[max(-shift, 0) :][: max(len(total) - max(shift, 0), 0)]
    total[max(shift, 0) :][: len(part)] += part * (amplitude * cmath.exp(1j * sent.sender))
