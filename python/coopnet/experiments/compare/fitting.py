# SPDX-License-Identifier: GPL-3.0-or-later
"""The code and modulation of a scheme's family that best fit a frame."""

import math
from collections.abc import Mapping

import numpy as np

from ...base.references import Reference
from ...codes.families import Repeated
from ...modulation.modulation import MODULATIONS, Modulation
from ...network.scheme import Scheme
from ...schemes.textbook import Modem

TRIAL_BITS = 120_000
TRIAL_FER = 0.1
LEAST_GAIN_DB = 0.1
"""What a later candidate must save, to replace an earlier and simpler one."""
LOWEST_DB, HIGHEST_DB = -3.0, 29.0
"""Eb/N0."""


def _fitting(scheme: Scheme, k: int, symbols: int) -> dict[str, Modem]:
    settings = [getattr(scheme, n) for n, s in scheme.settings().items() if s.names == "modulation"]
    own = [each for each in settings if isinstance(each, Reference)]
    found: dict[str, Modem] = {}
    whole: set[str] = set()  # more points cannot help a code that already fits without a remainder
    for name in [*MODULATIONS, *own]:
        modulation = Modulation.named(name)
        n = symbols * modulation.bits_per_symbol
        # Past QPSK, more points only help a code of high rate.
        needless = found and modulation.bits_per_symbol > 2 and n - symbols >= 2 * k
        if k <= n and (name in own or not needless):
            for label, code in scheme.codes_alone(k, n).items():
                if label in whole and name not in own:
                    continue
                whole |= set() if n % code.n else {label}
                filled = code if code.n == n else Repeated(code, n)
                repeats = f", repeated to {n} bits" * (code.n < 0.99 * n)
                found[f"{label}{repeats}, {name}"] = Modem(filled, modulation, max_log=False)
    return found


def candidates(scheme: Scheme, k: int, symbols: int) -> dict[str, Modem]:
    """By name, those that send `k` bits in so many `symbols`; or in more, if none can."""
    for _ in range(32):
        if found := _fitting(scheme, k, max(symbols, 1)):
            return found
        symbols = math.ceil(1.25 * max(symbols, 1))
    raise ValueError(f"{scheme.name} has no code of {k} bits for a baseline; see codes_alone")


def _decodes(modem: Modem, ebn0_db: float) -> bool:
    k, generator = modem.code.k, np.random.default_rng(0)
    bits = generator.integers(0, 2, (min(max(TRIAL_BITS // k, 4), 2000), k), np.uint8)
    gain = np.full((1, 1), math.sqrt(10 ** (ebn0_db / 10) * k / modem.symbols), np.complex64)
    noise = generator.standard_normal((len(bits), 2 * modem.symbols), np.float32) * math.sqrt(0.5)
    received = modem.receive(gain * modem.send(bits) + noise.view(np.complex64), gain)
    return bool((received != bits).any(axis=1).mean() <= TRIAL_FER)


def _needed_db(modem: Modem, low: float, high: float) -> float:
    while high - low > LEAST_GAIN_DB / 2:
        middle = (low + high) / 2
        low, high = (low, middle) if _decodes(modem, middle) else (middle, high)
    return high


def best(modems: Mapping[str, Modem]) -> str:
    """The name of the one that needs the least energy on AWGN, by a short trial."""
    chosen, *others = modems
    needed_db = _needed_db(modems[chosen], LOWEST_DB, HIGHEST_DB) if others else math.nan
    for name in others:
        if _decodes(modems[name], needed_db - LEAST_GAIN_DB):
            chosen, needed_db = name, _needed_db(modems[name], LOWEST_DB, needed_db - LEAST_GAIN_DB)
    return chosen
