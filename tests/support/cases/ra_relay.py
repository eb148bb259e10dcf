# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of `ra-relay`, and those that every scheme uses."""

import numpy as np
from gnuradio import coopnet

from .. import models
from ..block_cases import Case, Example, as_received, random_bits, signs


def _relayed(k, frames, rng):
    code = coopnet.RaCode(k, rate=1 / 2)
    relay_code = coopnet.RaCode(k, rate=1 / 3, seed=1)
    bits = random_bits(rng, frames, k)
    words = models.ra_encode(code, bits)
    return code, relay_code, bits, words, models.ra_encode(relay_code, words[:, ::2])


def _packets(k, frames, rng):
    payloads = rng.integers(0, 256, (frames, k // 8 - 11), dtype=np.uint8)
    packets = [models.packet(k, models.DATA, i, payload) for i, payload in enumerate(payloads)]
    return payloads, np.array(packets)


def encoder(k, frames, rng):
    code, _, bits, words, _ = _relayed(k, frames, rng)
    return Example(coopnet.encoder(code), [bits], words)


def ra_decoder(k, frames, rng):
    code, _, bits, words, _ = _relayed(k, frames, rng)
    return Example(coopnet.ra_decoder(code), [4 * signs(words)], bits)


def ra_relay_decoder(schedule):
    def build(k, frames, rng):
        code, relay_code, bits, words, relayed = _relayed(k, frames, rng)
        inputs = [4 * signs(words), 4 * signs(relayed), np.full((frames, 1), 5, np.float32)]
        return Example(coopnet.ra_relay_decoder(code, relay_code, schedule), inputs, bits)

    return build


def relay_slicer(k, frames, rng):
    bits = random_bits(rng, frames, 3 * k)
    return Example(coopnet.relay_slicer(3 * k, k), [signs(bits)], bits[:, ::3])


def link(k, frames, rng):
    symbols = signs(random_bits(rng, frames, k), np.complex64)
    return Example(coopnet.link(k, 60), [symbols], 1000 * symbols, tolerance=6)


def bpsk_demapper(k, frames, rng):
    bits = random_bits(rng, frames, k)
    return Example(coopnet.bpsk_demapper(), as_received(bits), 8 * signs(bits))


def llr_calibrator(k, frames, rng):
    # At 10 dB the magnitudes of LLRs have a median of 4 Es/N0.
    sent = signs(random_bits(rng, frames, k))
    return Example(coopnet.llr_calibrator(k, snr_db=10), [sent / 7], 40 * sent, tolerance=0.01)


def packetiser(k, frames, rng):
    payloads, packets = _packets(k, frames, rng)
    return Example(coopnet.packetiser(k), [payloads], packets)


def depacketiser(k, frames, rng):
    payloads, packets = _packets(k, frames, rng)
    return Example(coopnet.depacketiser(k), [packets], payloads)


def error_meter(k, frames, rng):
    sent, wrong = random_bits(rng, frames, k), random_bits(rng, frames, 1)
    rates = np.cumsum(wrong)[:, None] / np.arange(1, frames + 1)[:, None]
    return Example(coopnet.error_meter(k), [sent, sent ^ wrong], rates, tolerance=1e-6)


def sensor(k, frames, rng):
    code, _, bits, words, _ = _relayed(k, frames, rng)
    return Example(coopnet.ra_relay.sensor(code), [bits], signs(words))


def relay(k, frames, rng):
    code, relay_code, _, words, relayed = _relayed(k, frames, rng)
    return Example(coopnet.ra_relay.relay(code, relay_code), as_received(words), signs(relayed))


def sink(k, frames, rng):
    code, relay_code, bits, words, relayed = _relayed(k, frames, rng)
    inputs = [*as_received(words), *as_received(relayed), np.full((frames, 1), 5, np.float32)]
    return Example(coopnet.ra_relay.sink(code, relay_code), inputs, bits)


def _unpacked_bytes(inputs):
    return [inputs[0] | 2]


PACKET_SIZES = (96, 100_000)

CASES = {
    "encoder": Case(encoder, spoil=_unpacked_bytes),
    "ra_decoder": Case(ra_decoder, soft_inputs=(0,), decides=True),
    "ra_relay_decoder/parallel": Case(ra_relay_decoder("parallel"), (0, 1, 2), decides=True),
    "ra_relay_decoder/serial": Case(ra_relay_decoder("serial"), (0, 1, 2), decides=True),
    "relay_slicer": Case(relay_slicer, soft_inputs=(0,), decides=True),
    "link": Case(link),
    "bpsk_demapper": Case(bpsk_demapper, soft_inputs=(0, 1), symbol_by_symbol=True),
    "llr_calibrator": Case(llr_calibrator),
    "packetiser": Case(packetiser, closing_frames=1, k_range=PACKET_SIZES),
    "depacketiser": Case(
        depacketiser,
        spoil=lambda inputs: [inputs[0] ^ 1],
        rejects_truncated=True,
        k_range=PACKET_SIZES,
    ),
    "error_meter": Case(error_meter),
    "ra_relay_sensor": Case(sensor, spoil=_unpacked_bytes),
    "ra_relay_relay": Case(relay, soft_inputs=(0, 1), decides=True),
    "ra_relay_sink": Case(sink, soft_inputs=(0, 1, 2, 3, 4), decides=True),
}
