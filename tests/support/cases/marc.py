# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of `marc`."""

import numpy as np
from gnuradio import coopnet

from .. import marc_models, models
from ..block_cases import Case, Example, as_received, random_bits, signs


def abp_decoder(k, frames, rng):
    n, bits = k // 8 + 4, random_bits(rng, frames, k // 8 * 8)
    code = coopnet.ReedSolomon(n, k // 8, field_poly=0x11D)
    llr = 8 * signs(marc_models.rs_encode_bits(bits, n, 0x11D))
    return Example(coopnet.abp_decoder(code.binary), [llr], bits)


def bcjr_decoder(bcjr):
    def build(k, frames, rng):
        bits, block = random_bits(rng, frames, k), coopnet.bcjr_decoder(coopnet.RscCode(k), bcjr)
        return Example(block, [4 * signs(marc_models.rsc_encode(bits, (5, 7)))], bits)

    return build


def _qpsk(bits):
    levels = signs(np.pad(bits, ((0, 0), (0, bits.shape[1] % 2)), "edge"))
    return np.complex64((levels[:, ::2] + 1j * levels[:, 1::2]) / np.sqrt(2))


def qpsk_mapper(k, frames, rng):
    bits = random_bits(rng, frames, k)
    return Example(coopnet.qpsk_mapper(k), [bits], _qpsk(bits), tolerance=1e-6)


def qpsk_demapper(k, frames, rng):
    bits = random_bits(rng, frames, k)
    gains = np.full(_qpsk(bits).shape, 2 + 1j, np.complex64)
    llr = 2 * abs(2 + 1j) ** 2 * signs(bits)
    llr[:, -1] *= 1 + k % 2
    return Example(coopnet.qpsk_demapper(k), [_qpsk(bits) * gains, gains], llr, tolerance=1e-4)


def _frames(k, frames, rng):
    """The code, the first user's packets, and what each of the three nodes sends."""
    code = coopnet.marc.MarcCode(words=-(-k // 44))
    size = code.k // 8 - 11
    bits = [
        np.array([models.packet(code.k, models.DATA, i, rng.bytes(size)) for i in range(frames)])
        if size > 0
        else random_bits(rng, frames, code.k)
        for _ in range(2)
    ]
    sent = [marc_models.user_frames(each, user) for user, each in enumerate(bits, start=1)]
    return code, bits[0], [*sent, marc_models.relay_frames(*sent)]


def user(k, frames, rng):
    code, bits, sent = _frames(k, frames, rng)
    return Example(coopnet.marc.user(code), [bits], signs(sent[0]))


def combiner(k, frames, rng):
    code, _, sent = _frames(k, frames, rng)
    return Example(coopnet.marc_combiner(code), [8 * signs(each) for each in sent[:2]], sent[2])


def relay(k, frames, rng):
    code, _, sent = _frames(k, frames, rng)
    inputs = [*as_received(sent[0]), *as_received(sent[1])]
    return Example(coopnet.marc.relay(code), inputs, signs(sent[2]))


def decoder(k, frames, rng):
    code, bits, sent = _frames(k, frames, rng)
    inputs = [*(8 * signs(each) for each in sent), np.full((frames, 1), 3, np.float32)]
    return Example(coopnet.marc_decoder(code), inputs, bits)


def base_station(k, frames, rng):
    code, bits, sent = _frames(k, frames, rng)
    heard = [stream for each in sent for stream in as_received(each)]
    inputs = [*heard, np.full((frames, 1), 3, np.float32)]
    return Example(coopnet.marc.base_station(code, diagnostics=True), inputs, bits)


def _bad_mask(inputs):
    return [*inputs[:-1], inputs[-1] + 0.5]


PACKETS = (96, 100_000)

CASES = {
    "abp_decoder": Case(
        abp_decoder, (0,), decides=True, spoil=lambda inputs: [0 * inputs[0]], k_range=(8, 2008)
    ),
    "bcjr_decoder/log-map": Case(bcjr_decoder("log-map"), (0,), decides=True),
    "bcjr_decoder/max-log": Case(bcjr_decoder("max-log"), (0,), decides=True),
    "qpsk_mapper": Case(qpsk_mapper),
    "qpsk_demapper": Case(qpsk_demapper, (0, 1), erases_whole_symbols=True),
    "marc_user": Case(user),
    "marc_combiner": Case(combiner, (0, 1), decides=True, k_range=PACKETS),
    "marc_relay": Case(relay, (0, 2), decides=True, k_range=PACKETS),
    "marc_decoder": Case(decoder, (0, 1, 2), decides=True, spoil=_bad_mask),
    "marc_base_station": Case(base_station, (0, 2, 4), decides=True, spoil=_bad_mask),
}

GRC_CODES = {"abp": "reed_solomon", "bcjr": "rsc_code", "marc": "marc_code"}
