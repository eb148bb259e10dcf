# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of `soft-nc`."""

import numpy as np
from gnuradio import coopnet

from .. import models
from ..block_cases import Case, Example, as_received, random_bits, signs

PACKET_SIZES = (96, 100_000)


def encoded(bits):
    return models.conv_encode(bits, (0o23, 0o35))


def viterbi_decoder(k, frames, rng):
    bits = random_bits(rng, frames, k)
    return Example(coopnet.viterbi_decoder(coopnet.ConvCode(k)), [signs(encoded(bits))], bits)


def soft_combiner(k, frames, rng):
    a, b = random_bits(rng, frames, k), random_bits(rng, frames, k)
    return Example(coopnet.soft_combiner(2, "hard"), [signs(a), 2 * signs(b)], signs(a ^ b))


def xor_forwarder(mode):
    def build(k, frames, rng):
        xor = models.data_packets(k, frames, rng) ^ models.data_packets(k, frames, rng)
        sent = signs(encoded(xor))
        block = coopnet.xor_forwarder(coopnet.ConvCode(k), mode)
        return Example(block, [xor if mode == "decode" else 4 * sent], sent, tolerance=1e-6)

    return build


def decoded_quality(frames):
    return np.full((frames, 1), 100, np.float32)


def xor_demapper(k, frames, rng):
    own, other = random_bits(rng, frames, k), random_bits(rng, frames, k)
    inputs = [
        *as_received(own ^ other),
        decoded_quality(frames),
        signs(own, np.complex64),
        signs(other),
    ]
    return Example(coopnet.xor_demapper(k), inputs, 9 * signs(other))


def relay(k, frames, rng):
    a, b = (
        encoded(models.data_packets(k, frames, rng) ^ models.soft_nc_mask(k, end)) for end in "ab"
    )
    block = coopnet.soft_nc.relay(coopnet.ConvCode(k), "decode")
    return Example(block, [*as_received(a), *as_received(b)], signs(a ^ b))


def end(receiving):
    def build(k, frames, rng):
        own, other = random_bits(rng, frames, k), random_bits(rng, frames, k)
        other[:, 0] = 1 ^ models.soft_nc_mask(k, "b")[0]  # zeros on the air would be an empty slot
        a, b = (
            encoded(own ^ models.soft_nc_mask(k, "a")),
            encoded(other ^ models.soft_nc_mask(k, "b")),
        )
        inputs = [own, *as_received(b), *as_received(a ^ b), decoded_quality(frames)]
        return Example(
            coopnet.soft_nc.end(coopnet.ConvCode(k)), inputs, other if receiving else signs(a)
        )

    return build


GRC_CODES = dict.fromkeys(["viterbi", "soft_nc", "xor_demapper", "xor_forwarder"], "conv_code")
CASES = {
    "viterbi_decoder": Case(viterbi_decoder, (0,), decides=True),
    "soft_combiner": Case(soft_combiner, (0, 1), decides=True, symbol_by_symbol=True),
    "xor_forwarder/decode": Case(xor_forwarder("decode"), k_range=PACKET_SIZES),
    "xor_forwarder/forward": Case(xor_forwarder("forward"), (0,), True, k_range=PACKET_SIZES),
    "xor_demapper": Case(xor_demapper, (0, 1, 4)),
    "soft_nc_relay": Case(relay, (0, 1, 2, 3), decides=True, k_range=PACKET_SIZES),
    "soft_nc_end/sending": Case(end(False), path=(0,)),
    "soft_nc_end/receiving": Case(end(True), (1, 2, 3, 4), True, output=1, path=(3, 1, 2, 4, 5, 0)),
}
