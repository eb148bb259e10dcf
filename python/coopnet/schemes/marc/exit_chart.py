# SPDX-License-Identifier: GPL-3.0-or-later
"""Extrinsic information transfer (EXIT), measured from the real decoders on Rayleigh fading.

Each function gives (from_words, from_columns): the information in bits per bit that flows each way.
"""

import numpy as np

from ...base.arrays import Bits, Llrs
from ...theory.capacity import Floats, bpsk_capacity, bpsk_limit_db, bsc_capacity
from ...theory.noise import gaussian_llrs
from .code import MarcCode
from .faded_frames import FadedFrames

BINS = 48
PRIOR_INFORMATION = np.append(np.linspace(0, 0.95, 20), [0.98, 0.999])


def information(llr: Llrs, bits: Bits) -> float:
    """What soft values tell of their bits. It counts errors by magnitude, so any scale will do."""
    sizes = np.abs(llr).ravel()
    wrong = np.where(llr == 0, 0.5, (llr > 0) != (bits > 0)).ravel()
    edges = np.unique(np.quantile(sizes, np.linspace(0, 1, BINS + 1)))
    # A value that many share, such as an accepted word's, gets a bin to itself.
    bins = np.searchsorted(edges, sizes, "left") + np.searchsorted(edges, sizes, "right")
    counts = np.bincount(bins)
    crossovers = np.bincount(bins, wrong) / np.maximum(counts, 1)
    return float(counts @ bsc_capacity(crossovers) / sizes.size)


def _priors(bits: Bits, amount: float, generator: np.random.Generator) -> Llrs:
    return gaussian_llrs(bits, 10 ** (bpsk_limit_db(amount) / 10), generator)


def column_curve(
    code: MarcCode, ebn0_db: float, frames: int = 200, seed: int = 0
) -> tuple[Floats, Floats]:
    """The network code's decoder, given Gaussian priors. Its output keeps the channel's value."""
    generator = np.random.default_rng(seed)
    noisy = FadedFrames(code, ebn0_db, frames, generator)
    bits, channel = code.matrix(*noisy.sent[:2]), code.matrix(*noisy.llr[:2])
    found = []
    for amount in PRIOR_INFORMATION:
        known = channel + _priors(bits, amount, generator)
        found.append(information(channel + code.column_extrinsics(known, noisy.llr[2]), bits))
    return PRIOR_INFORMATION, np.array(found)


def word_curve(
    code: MarcCode, loop: str = "tuned", frames: int = 200, seed: int = 0
) -> tuple[Floats, Floats]:
    """The users' decoder, given Gaussian input."""
    generator = np.random.default_rng(seed)
    shape = (frames * code.words, code.word_code.k)
    bits = code.word_code.encode(generator.integers(0, 2, shape, dtype=np.uint8))
    amounts = np.append(np.linspace(0, 0.5, 6), np.linspace(0.55, 0.99, 23))
    replies = (code.word_replies(_priors(bits, each, generator), loop=loop) for each in amounts)
    return np.array([information(reply, bits) for reply in replies]), amounts


def trajectory(
    code: MarcCode,
    ebn0_db: float,
    loop: str = "tuned",
    iterations: int = 10,
    frames: int = 200,
    seed: int = 0,
) -> tuple[Floats, Floats]:
    """The corners of the staircase that the decoder really climbs, over all frames together."""
    noisy = FadedFrames(code, ebn0_db, frames, np.random.default_rng(seed))
    bits = code.matrix(*noisy.sent[:2])
    trace = code.trace(*noisy.llr, loop=loop, iterations=iterations)
    from_words, from_columns = (
        np.repeat([information(messages[:, turn], bits) for turn in range(iterations)], 2)
        for messages in (trace.to_columns, trace.to_words)
    )
    return np.append([0, 0], from_words[:-1]), np.append(0, from_columns)


def ergodic_limit_db(rate: float) -> float:
    """The least Eb/N0 at which BPSK carries this rate over many known Rayleigh fades."""
    fades_db = 10 * np.log10(-np.log((np.arange(400) + 0.5) / 400))
    snr_db = np.arange(-25, 25, 0.25)
    capacities = bpsk_capacity(snr_db[:, None] + fades_db).mean(axis=1)
    return float(np.interp(rate, capacities, snr_db) - 10 * np.log10(rate))
