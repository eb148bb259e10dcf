# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of `pnc`."""

import numpy as np
from gnuradio import coopnet

from .. import models
from ..block_cases import Case, Example, as_received, random_bits, signs


def _pairs(k, frames, rng):
    """One pair's words, sent together through a channel that turns them."""
    code = coopnet.RaCode(k, systematic=False)
    bits = random_bits(rng, frames, 2 * k).reshape(2, frames, k)
    sensor, destination = signs(models.ra_encode(code, bits), np.complex64)
    gains = np.tile(np.complex64([2 + 2j, 3 + 3j]), (frames, 1))
    return code, bits[0] ^ bits[1], [sensor * gains[:, :1] + destination * gains[:, 1:], gains]


ONE_EACH = coopnet.pnc.Shape(1, 1, 1)


def _network_state(frames):
    return np.tile(np.complex64([2j, 2]), (frames, 1))


def xor_frames(k, frames, rng):
    mask, a, b = random_bits(rng, 1, k)[0], random_bits(rng, frames, k), random_bits(rng, frames, k)
    return Example(coopnet.xor_frames(mask.tolist(), 2), [a, b], a ^ b ^ mask)


def mimo_link(k, frames, rng):
    a, b = (signs(random_bits(rng, frames, k), np.complex64) for _ in range(2))
    inputs = [a, b, 500 * _network_state(frames)]
    return Example(coopnet.mimo_link(k, 1, 2), inputs, 1000j * a + 1000 * b, tolerance=6)


def mimo_demapper(k, frames, rng):
    bits = random_bits(rng, frames, k)
    symbols, gains = as_received(bits)
    block = coopnet.mimo_demapper(k, 1, 1)
    return Example(block, [symbols, gains[:, :1].copy()], 8 * signs(bits), tolerance=1e-5)


def pnc_precoder(k, frames, rng):
    symbols = signs(random_bits(rng, frames, k), np.complex64)
    inputs = [symbols, _network_state(frames)]
    return Example(coopnet.pnc_precoder(k, ONE_EACH), inputs, 1j * symbols, tolerance=1e-6)


def pnc_beamformer(k, frames, rng):
    symbols = signs(random_bits(rng, frames, k), np.complex64)
    inputs = [symbols, _network_state(frames)]
    return Example(coopnet.pnc_beamformer(k, ONE_EACH), inputs, -1j * symbols, tolerance=1e-6)


def pair_detector(k, frames, rng):
    received = signs(random_bits(rng, frames, k), np.complex64)
    block = coopnet.pair_detector(k, 1, 1, "wl-mmse")
    logs = 2 * received[..., None].real * np.float32([-1, 1, -1, 1])
    state = np.tile(np.complex64([1, 0]), (frames, 1))
    return Example(block, [received, state], logs.reshape(frames, -1))


def acnc_decoder(decoder):
    def build(k, frames, rng):
        code, xor, (received, gains) = _pairs(k, frames, rng)
        levels = np.complex64([[-1, 1, -1, 1], [-1, -1, 1, 1]])
        logs = -(np.abs(received[..., None] - gains[0] @ levels) ** 2)
        return Example(coopnet.acnc_decoder(code, decoder), [logs.reshape(frames, -1)], xor)

    return build


def pnc_decoder(k, frames, rng):
    code, xor, inputs = _pairs(k, frames, rng)
    return Example(coopnet.pnc_decoder(code, 1, 1, detector_passes=2), inputs, xor)


def pnc_relay(k, frames, rng):
    code, xor, inputs = _pairs(k, frames, rng)
    block, sent = coopnet.pnc.relay(code, ONE_EACH), signs(models.ra_encode(code, xor))
    return Example(block, [*inputs, _network_state(frames)], -1j * sent, tolerance=1e-6)


def pnc_end(name, receiving):
    def build(k, frames, rng):
        code = coopnet.RaCode(k, systematic=False)
        own, other = random_bits(rng, frames, k), random_bits(rng, frames, k)
        masks = {end: models.pnc_mask(k, 1, end) for end in ("sensor", "destination")}
        other[:, 0] = (
            1 ^ own[:, 0] ^ masks["sensor"][0] ^ masks["destination"][0]
        )  # zeros are empty
        xor = own ^ other ^ masks["sensor"] ^ masks["destination"]
        symbols, gains = as_received(models.ra_encode(code, xor))
        sent = signs(models.ra_encode(code, own ^ masks[name]), np.complex64)
        inputs = [own, symbols, gains[:, :1].copy()]
        if name == "sensor":
            block = coopnet.pnc.sensor(code)
        else:
            block, sent = coopnet.pnc.destination(code, ONE_EACH), 1j * sent
            inputs.insert(1, _network_state(frames))
        return Example(block, inputs, other if receiving else sent, tolerance=1e-6)

    return build


CASES = {
    "xor_frames": Case(xor_frames),
    "mimo_link": Case(mimo_link),
    "mimo_demapper": Case(mimo_demapper, soft_inputs=(0,), erases_whole_symbols=True),
    "pnc_precoder": Case(pnc_precoder),
    "pnc_beamformer": Case(pnc_beamformer),
    "pair_detector": Case(pair_detector, soft_inputs=(0,), erases_whole_symbols=True),
    **{
        f"acnc_decoder/{name}": Case(acnc_decoder(name), (0,), True, erases_whole_symbols=True)
        for name in ("acnc", "acnc3", "cnc1", "cnc2")
    },
    "pnc_decoder": Case(pnc_decoder, (0, 1), True, erases_whole_symbols=True),
    "pnc_relay": Case(pnc_relay, (0, 1), True, erases_whole_symbols=True),
    "pnc_sensor/sending": Case(pnc_end("sensor", False), path=(0,)),
    "pnc_sensor/receiving": Case(
        pnc_end("sensor", True), (1, 2), True, output=1, path=(1, 2, 0), erases_whole_symbols=True
    ),
    "pnc_destination/sending": Case(pnc_end("destination", False), path=(1, 0)),
    "pnc_destination/receiving": Case(
        pnc_end("destination", True),
        (2, 3),
        True,
        output=2,
        path=(2, 3, 0),
        erases_whole_symbols=True,
    ),
}
