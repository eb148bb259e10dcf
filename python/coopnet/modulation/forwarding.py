# SPDX-License-Identifier: GPL-3.0-or-later
"""Symbols that a relay forwards without deciding them.

At unit power, such a symbol is sqrt(1 - noise) x + an error of power `noise`. A header gives that
as a quality: the symbol's own SNR in dB.
"""

import numpy as np
from numpy.typing import NDArray

from .modulation import Symbols

Shares = NDArray[np.float32]

BEST_QUALITY_DB = 100.0
"""Of decoded symbols. Its negative is that of silence."""
LARGEST = 1e12
LEAST = 10 ** (-BEST_QUALITY_DB / 10)


def power_of(symbols: Symbols) -> Shares:
    return np.asarray(np.square(symbols.real) + np.square(symbols.imag))


def erasing_faults(symbols: Symbols, gains: Symbols) -> tuple[Symbols, Symbols]:
    """With zeros where a symbol or its gains are not finite, and nothing absurdly large."""
    parts = (np.ascontiguousarray(each).view(np.float32) for each in (symbols, gains))
    if all(each.max(initial=0) < LARGEST and each.min(initial=0) > -LARGEST for each in parts):
        return symbols, gains
    sound = np.isfinite(symbols) & np.isfinite(gains).reshape(*symbols.shape, -1).all(axis=-1)
    symbols, gains = (
        (each / np.maximum(np.abs(each.astype(complex)) / LARGEST, 1)).astype(np.complex64)
        for each in (np.where(sound, symbols, 0), np.where(sound.T, gains.T, 0).T)
    )
    return symbols, gains


def quality_of(noise: Shares) -> Shares:
    """The quality of each frame, from its `noise` as (frames, symbols) or (frames, 1)."""
    mean = np.mean(noise, axis=1, dtype=float)
    return np.asarray(10 * np.log10(np.maximum(1 - mean, LEAST) / np.maximum(mean, LEAST)), "f4")


def noise_of(quality_db: Shares) -> Shares:
    """As (frames, 1). It undoes `quality_of`."""
    limited = np.clip(np.nan_to_num(quality_db), -BEST_QUALITY_DB, BEST_QUALITY_DB)
    return np.asarray(1 / (1 + 10 ** (limited.reshape(-1, 1) / 10)), np.float32)


def at_unit_power(expected: Symbols, noise: Shares) -> Symbols:
    """From the `expected` value of each symbol, whose power falls short of 1 by its `noise`."""
    return np.asarray(expected * np.where(noise < 1, np.maximum(1 - noise, LEAST) ** -0.5, 0))


def amplified(symbols: Symbols, gains: Symbols, each_symbol: bool) -> tuple[Symbols, Shares]:
    """What was heard, without its phase and at unit power; and its noise.

    The noise is one number for a frame, unless the listener can be told that of `each_symbol`.
    Then weak symbols are sent weakly. Where a frame has one gain, the two are the same.
    """
    symbols, gains = erasing_faults(symbols, gains)
    each = 1 / (1 + power_of(gains))
    noise = each if each_symbol else each.mean(axis=1, keepdims=True)
    return at_unit_power(symbols * gains.conj() * each, noise), noise


def through_relay(symbols: Symbols, gains: Symbols, noise: Shares) -> tuple[Symbols, Symbols]:
    """Symbols and gains as of one link from the first sender, with noise of unit power again."""
    symbols, gains = erasing_faults(symbols, gains)
    scale = (1 + power_of(gains) * noise) ** -0.5
    return symbols * scale, gains * (scale * np.sqrt(1 - noise))


def combined(branches: list[tuple[Symbols, Symbols]]) -> tuple[Symbols, Symbols]:
    """The symbols and gains of several copies of a frame as one, at maximum ratio."""
    if len(branches) == 1:
        return branches[0]
    matched = sum(symbols * gains.conj() for symbols, gains in branches)
    gains = np.sqrt(sum(power_of(gains) for _, gains in branches))
    return np.asarray(matched * (1 / np.maximum(gains, 1e-15))), gains.astype(np.complex64)


def antennas_combined(symbols: Symbols, gains: Symbols) -> tuple[Symbols, Symbols]:
    """The same for one sender, as a listener hears it on one antenna or on several."""
    if symbols.ndim < 3:
        return symbols, gains
    antennas = zip(symbols.transpose(1, 0, 2), gains[..., 0].transpose(2, 0, 1), strict=True)
    return combined([erasing_faults(*each) for each in antennas])
