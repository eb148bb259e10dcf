# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of `multi-source`."""

import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet import multi_source

from .. import models
from ..block_cases import Case, Example, as_received, random_bits, signs

G3 = multi_source.NetworkCode(3)
HALF = np.float32(0.5**0.5)
PACKET_SIZES = (96, 100_000)


def packets(k, frames, rng, sources=3):
    return np.array([models.data_packets(k, frames, rng) for _ in range(sources)])


def masks(frames, *values):
    return [np.full((frames, 1), value, np.float32) for value in values]


def _parity_axis(bits, mask):
    # A real gain keeps the two axes apart, even where the symbols are infinite.
    gains = np.full(bits.shape, 2, np.complex64)
    return [1j * signs(bits, np.complex64) * gains, gains, *masks(len(bits), mask)]


def network_decoder(decoder):
    def build(k, frames, rng):
        a, b, c = (random_bits(rng, frames, k) for _ in range(3))
        llr = [4 * signs(bits) for bits in (a, b, c, b ^ c, a ^ c, a ^ b)]
        block = coopnet.network_decoder(3, k, decoder)
        return Example(block, [*llr, *masks(frames, 6, 5, 3)], a)

    return build


def parity_former(k, frames, rng):
    a, b, c = packets(k, frames, rng)
    inputs = [b, 4 * signs(a), 4 * signs(b ^ c), *masks(frames, 6)]
    return Example(coopnet.parity_former(G3, 2, k), inputs, a ^ c)


def source(number, parity):
    def build(k, frames, rng):
        a, b, c = packets(k, frames, rng)
        if number == 1:
            inputs, sent = [a, *as_received(b), *as_received(c)], (a, b ^ c)
        else:
            inputs, sent = [b, *as_received(a), *_parity_axis(b ^ c, 6)], (b, a ^ c)
        expected = HALF * signs(sent[parity], np.complex64) * (1j if parity else 1)
        return Example(multi_source.source(G3, number, k), inputs, expected)

    return build


def destination(k, frames, rng):
    a, b, c = (random_bits(rng, frames, k) for _ in range(3))
    sent = (a, b ^ c, 6), (b, a ^ c, 5), (c, a ^ b, 3)
    inputs = [each for own, *parity in sent for each in as_received(own) + _parity_axis(*parity)]
    return Example(multi_source.destination(G3, k), inputs, a)


def _bad_last_mask(inputs):
    return [*inputs[:-1], inputs[-1] + 8]


CASES = {
    **{
        f"network_decoder/{name}": Case(network_decoder(name), range(6), True, _bad_last_mask)
        for name in ("ml", "osd")
    },
    "parity_former": Case(parity_former, (1, 2), True, _bad_last_mask, k_range=PACKET_SIZES),
    "multi_source_first/own": Case(
        source(1, False), symbol_by_symbol=True, path=(0,), k_range=PACKET_SIZES
    ),
    "multi_source_first/parity": Case(
        source(1, True), (1, 2), True, output=1, k_range=PACKET_SIZES
    ),
    "multi_source_second": Case(source(2, True), (1, 2, 3), True, output=1, k_range=PACKET_SIZES),
    "multi_source_destination": Case(destination, (0, 1, 2, 3), True),
}
