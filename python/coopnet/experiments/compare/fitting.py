# SPDX-License-Identifier: GPL-3.0-or-later
"""The code and modulation of a scheme's family that best fit a frame."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bits
from ...base.references import Reference
from ...modulation.forwarding import antennas_combined, combined
from ...modulation.modulation import MODULATIONS, Modulation, Symbols
from ...network import Heard
from ...network.scheme import Scheme
from ...network.settings import values_naming
from ...schemes.textbook import Modem

TRIAL_BITS = 120_000
TRIAL_FER = 0.1
LEAST_GAIN_DB = 0.1
"""What a later candidate must save, to replace an earlier and simpler one."""
LOWEST_DB, HIGHEST_DB = -3.0, 29.0
"""Eb/N0."""


def _widened(frames: Symbols, width: int) -> Symbols:
    return np.pad(frames, ((0, 0), (0, width - frames.shape[1])))


@dataclass(frozen=True)
class Fit:
    """A `modem`'s frame in a slot of so many `symbols`: as many whole copies as fit, then silence.

    If `filled`, part of one more copy replaces the silence. That may bring new fades, but spends
    energy on bits that need not be the ones that fail.
    """

    modem: Modem
    symbols: int
    filled: bool = False

    @property
    def copies(self) -> int:
        return self.symbols // self.modem.symbols

    @property
    def sent(self) -> int:
        """The symbols that are not silent."""
        return self.symbols if self.filled else self.copies * self.modem.symbols

    @property
    def power(self) -> float:
        return self.sent / self.symbols

    def send(self, packets: Bits) -> Symbols:
        repeated = np.tile(self.modem.send(packets), self.copies + self.filled)
        return _widened(repeated[:, : self.sent], self.symbols)

    def decide(self, symbols: Symbols, gains: Symbols) -> Bits:
        copies = self.copies + self.filled
        parts = (
            np.split(_widened(each[:, : self.sent], copies * self.modem.symbols), copies, axis=1)
            for each in (symbols, gains)
        )
        return self.modem.receive(*combined(list(zip(*parts, strict=True))))

    def receive(self, heard: Heard) -> Bits:
        return self.decide(*antennas_combined(heard.symbols, heard.gains))

    def forward(self, heard: Heard) -> Symbols:
        return self.send(self.receive(heard))


def _fitting(scheme: Scheme, k: int, symbols: int) -> dict[str, Fit]:
    own = [each for each in values_naming(scheme, "modulation") if isinstance(each, Reference)]
    found: dict[str, Fit] = {}
    tried: set[str] = set()
    for name in [*MODULATIONS, *own]:
        modulation = Modulation.named(name)
        n = symbols * modulation.bits_per_symbol
        # More points help only by making room for another code; past QPSK, only at a high rate.
        needless = found and modulation.bits_per_symbol > 2 and n - symbols >= 2 * k
        if k <= n and (name in own or not needless):
            for label, code in scheme.codes_alone(k, n).items():
                if name in own or label not in tried:
                    fit = Fit(Modem(code, modulation, max_log=False), symbols)
                    copies = f", {fit.copies} copies" * (fit.copies > 1)
                    silence = f", {1 - fit.power:.0%} silent" * (fit.power < 0.99)
                    found[f"{label}, {name}{copies}{silence}"] = fit
                    if fit.power < 0.9:
                        copies = f"{symbols / fit.modem.symbols:.2g} copies"
                        found[f"{label}, {name}, {copies}"] = replace(fit, filled=True)
                tried.add(label)
    return found


def candidates(scheme: Scheme, k: int, symbols: int) -> dict[str, Fit]:
    """By name, those that send `k` bits in so many `symbols`; or in more, if none can."""
    for _ in range(32):
        if found := _fitting(scheme, k, max(symbols, 1)):
            return found
        symbols = math.ceil(1.25 * max(symbols, 1))
    raise ValueError(f"{scheme.name} has no code of {k} bits for a baseline; see codes_alone")


def _decodes(fit: Fit, fades: int, ebn0_db: float) -> bool:
    k, generator = fit.modem.code.k, np.random.default_rng(0)
    bits = generator.integers(0, 2, (min(max(TRIAL_BITS // k, 4), 2000), k), np.uint8)

    def gaussian(width: int) -> Symbols:
        parts = generator.standard_normal((len(bits), 2 * width), np.float32) * math.sqrt(0.5)
        return parts.view(np.complex64)

    levels = gaussian(fades) if fades > 1 else np.ones((len(bits), 1), np.complex64)
    gains = levels[:, np.arange(fit.symbols) * fades // fit.symbols]
    gains *= math.sqrt(10 ** (ebn0_db / 10) * k / fit.sent)
    received = fit.decide(gains * fit.send(bits) + gaussian(fit.symbols), gains)
    return bool((received != bits).any(axis=1).mean() <= TRIAL_FER)


def _needed_db(fit: Fit, fades: int, high: float) -> float:
    low = LOWEST_DB
    while high - low > LEAST_GAIN_DB / 2:
        middle = (low + high) / 2
        low, high = (low, middle) if _decodes(fit, fades, middle) else (middle, high)
    return high


def best(fits: Mapping[str, Fit], fades: int) -> str:
    """The name of the one that needs the least energy, by a short trial.

    That is on AWGN, which ranks them as any one fade does; or on so many Rayleigh `fades` a frame.
    """
    chosen, *others = fits
    needed_db = _needed_db(fits[chosen], fades, HIGHEST_DB) if others else math.nan
    for name in others:
        if _decodes(fits[name], fades, needed_db - LEAST_GAIN_DB):
            chosen, needed_db = name, _needed_db(fits[name], fades, needed_db - LEAST_GAIN_DB)
    return chosen
