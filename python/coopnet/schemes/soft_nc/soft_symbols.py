# SPDX-License-Identifier: GPL-3.0-or-later
"""The relay's broadcast in any modulation but BPSK, where a symbol holds several soft values."""

import numpy as np

from ..._native import frame_block
from ...base.functions import Items, function_block
from ...modulation.forwarding import (
    BEST_QUALITY_DB,
    at_unit_power,
    noise_of,
    quality_of,
    through_relay,
)
from ...modulation.modulation import Modulation


def soft_mapper(modulation: Modulation, n: int) -> frame_block:
    """From an `xor_forwarder`'s outputs to the expected symbols, and their quality."""
    scramble, symbols = modulation.needs_scrambling, modulation.symbols_for(n)

    def soft_symbols(values: Items, quality: Items) -> tuple[Items, Items]:
        sent, sure = (
            np.zeros((len(values), symbols), np.complex64),
            quality[:, 0] >= BEST_QUALITY_DB,
        )
        sent[sure] = modulation.map(values[sure].real > 0, scramble)
        soft = ~sure & (quality[:, 0] > -BEST_QUALITY_DB)
        # The forwarder has scaled LLRs of mean 4 snr and variance 8 snr to unit power.
        snr = 10 ** (quality[soft] / 10)
        llr = values[soft].real * np.sqrt(8 * snr * (2 * snr + 1))
        expected, variance = modulation.soft_map(llr, scramble)
        noise = np.minimum(variance.mean(axis=1, keepdims=True), 1)
        sent[soft], quality[soft, 0] = at_unit_power(expected, noise), quality_of(noise)
        return sent, quality

    streams = ([(np.complex64, length), (np.float32, 1)] for length in (n, symbols))
    return function_block(soft_symbols, *streams)


def soft_demapper(modulation: Modulation, n: int) -> frame_block:
    """Like `xor_demapper`, but it takes this end's word as bits."""
    symbols = (np.complex64, modulation.symbols_for(n))

    def both_paths(heard: Items, gains: Items, quality: Items, own: Items, direct: Items) -> Items:
        relayed = through_relay(heard, gains, noise_of(quality))
        xor = modulation.demap(*relayed, n, modulation.needs_scrambling)
        return np.asarray(np.where(own, -xor, xor) + np.nan_to_num(direct))

    inputs = [symbols, symbols, (np.float32, 1), (np.uint8, n), (np.float32, n)]
    return function_block(both_paths, inputs, [(np.float32, n)])
