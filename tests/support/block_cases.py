"""Every stream block, declared once for the checks in blocks/test_faults.py.

A new block needs only an entry here, and a test fails until it has one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from gnuradio import coopnet

from . import models


@dataclass
class Example:
    """A block, and clean frames for it. Arrays are (frames, length)."""

    block: object
    inputs: list
    expected: np.ndarray
    """Output 0."""
    tolerance: float = 0


@dataclass(frozen=True)
class Case:
    build: Callable
    """(k, frames, rng) -> Example"""
    soft_inputs: tuple = ()
    """The ports with soft values or symbols, which may be huge, infinite or NaN."""
    decides: bool = False
    """Output 0 is decisions, so the scale of clean input does not matter."""
    spoil: Callable | None = None
    """Damages all input frames in a way that the block must report."""
    rejects_truncated: bool = False
    """The block gives a verdict on each word, and passes on none that fails."""
    latency: int = 0
    """Frames that must follow one before it comes out."""
    closing_frames: int = 0
    """Frames that the block adds when its input ends. These take up a partial frame."""
    symbol_by_symbol: bool = False
    output: int = 0
    """The output that the checks look at, which the others call output 0."""
    path: tuple | None = None
    """The inputs that lead to it, in a node with two halves."""
    erases_whole_symbols: bool = False
    """A NaN erases all that belongs to its symbol, so it is not the same as a 0."""
    k_range: tuple = (8, 100_000)


def _bits(rng, frames, length):
    return rng.integers(0, 2, (frames, length), dtype=np.uint8)


def _signs(bits, dtype=np.float32):
    return (2.0 * bits - 1).astype(dtype)


def _received(bits):
    """Symbols and gains, on a channel that turns them."""
    gains = np.full(bits.shape, 1 + 1j, np.complex64)
    return [_signs(bits, np.complex64) * gains, gains]


def _relayed(k, frames, rng):
    code = coopnet.RaCode(k, rate=1 / 2)
    relay_code = coopnet.RaCode(k, rate=1 / 3, seed=1)
    bits = _bits(rng, frames, k)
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
    return Example(coopnet.ra_decoder(code), [4 * _signs(words)], bits)


def ra_relay_decoder(schedule):
    def build(k, frames, rng):
        code, relay_code, bits, words, relayed = _relayed(k, frames, rng)
        inputs = [4 * _signs(words), 4 * _signs(relayed), np.full((frames, 1), 5, np.float32)]
        return Example(coopnet.ra_relay_decoder(code, relay_code, schedule), inputs, bits)

    return build


def relay_slicer(k, frames, rng):
    bits = _bits(rng, frames, 3 * k)
    return Example(coopnet.relay_slicer(3 * k, k), [_signs(bits)], bits[:, ::3])


def link(k, frames, rng):
    symbols = _signs(_bits(rng, frames, k), np.complex64)
    return Example(coopnet.link(k, 60), [symbols], 1000 * symbols, tolerance=6)


def bpsk_demapper(k, frames, rng):
    bits = _bits(rng, frames, k)
    return Example(coopnet.bpsk_demapper(), _received(bits), 8 * _signs(bits))


def packetiser(k, frames, rng):
    payloads, packets = _packets(k, frames, rng)
    return Example(coopnet.packetiser(k), [payloads], packets)


def depacketiser(k, frames, rng):
    payloads, packets = _packets(k, frames, rng)
    return Example(coopnet.depacketiser(k), [packets], payloads)


def error_meter(k, frames, rng):
    sent, wrong = _bits(rng, frames, k), _bits(rng, frames, 1)
    rates = np.cumsum(wrong)[:, None] / np.arange(1, frames + 1)[:, None]
    return Example(coopnet.error_meter(k), [sent, sent ^ wrong], rates, tolerance=1e-6)


def sensor(k, frames, rng):
    code, _, bits, words, _ = _relayed(k, frames, rng)
    return Example(coopnet.ra_relay.sensor(code), [bits], _signs(words))


def relay(k, frames, rng):
    code, relay_code, _, words, relayed = _relayed(k, frames, rng)
    return Example(coopnet.ra_relay.relay(code, relay_code), _received(words), _signs(relayed))


def sink(k, frames, rng):
    code, relay_code, bits, words, relayed = _relayed(k, frames, rng)
    inputs = [*_received(words), *_received(relayed), np.full((frames, 1), 5, np.float32)]
    return Example(coopnet.ra_relay.sink(code, relay_code), inputs, bits)


def _pairs(k, frames, rng):
    """One pair's words, sent together through a channel that turns them."""
    code = coopnet.RaCode(k, systematic=False)
    bits = _bits(rng, frames, 2 * k).reshape(2, frames, k)
    sensor, destination = _signs(models.ra_encode(code, bits), np.complex64)
    gains = np.tile(np.complex64([2 + 2j, 3 + 3j]), (frames, 1))
    return code, bits[0] ^ bits[1], [sensor * gains[:, :1] + destination * gains[:, 1:], gains]


ONE_EACH = coopnet.pnc.Shape(1, 1, 1)


def _network_state(frames):
    return np.tile(np.complex64([2j, 2]), (frames, 1))


def xor_frames(k, frames, rng):
    mask, a, b = _bits(rng, 1, k)[0], _bits(rng, frames, k), _bits(rng, frames, k)
    return Example(coopnet.xor_frames(mask.tolist(), 2), [a, b], a ^ b ^ mask)


def mimo_link(k, frames, rng):
    a, b = (_signs(_bits(rng, frames, k), np.complex64) for _ in range(2))
    inputs = [a, b, 500 * _network_state(frames)]
    return Example(coopnet.mimo_link(k, 1, 2), inputs, 1000j * a + 1000 * b, tolerance=6)


def mimo_demapper(k, frames, rng):
    bits = _bits(rng, frames, k)
    symbols, gains = _received(bits)
    block = coopnet.mimo_demapper(k, 1, 1)
    return Example(block, [symbols, gains[:, :1].copy()], 8 * _signs(bits), tolerance=1e-5)


def pnc_precoder(k, frames, rng):
    symbols = _signs(_bits(rng, frames, k), np.complex64)
    inputs = [symbols, _network_state(frames)]
    return Example(coopnet.pnc_precoder(k, ONE_EACH), inputs, 1j * symbols, tolerance=1e-6)


def pnc_beamformer(k, frames, rng):
    symbols = _signs(_bits(rng, frames, k), np.complex64)
    inputs = [symbols, _network_state(frames)]
    return Example(coopnet.pnc_beamformer(k, ONE_EACH), inputs, -1j * symbols, tolerance=1e-6)


def pair_detector(k, frames, rng):
    received = _signs(_bits(rng, frames, k), np.complex64)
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
    block, sent = coopnet.pnc.relay(code, ONE_EACH), _signs(models.ra_encode(code, xor))
    return Example(block, [*inputs, _network_state(frames)], -1j * sent, tolerance=1e-6)


def pnc_end(name, receiving):
    def build(k, frames, rng):
        code = coopnet.RaCode(k, systematic=False)
        own, other = _bits(rng, frames, k), _bits(rng, frames, k)
        masks = {end: models.pnc_mask(k, 1, end) for end in ("sensor", "destination")}
        xor = own ^ other ^ masks["sensor"] ^ masks["destination"]
        symbols, gains = _received(models.ra_encode(code, xor))
        sent = _signs(models.ra_encode(code, own ^ masks[name]), np.complex64)
        inputs = [own, symbols, gains[:, :1].copy()]
        if name == "sensor":
            block = coopnet.pnc.sensor(code)
        else:
            block, sent = coopnet.pnc.destination(code, ONE_EACH), 1j * sent
            inputs.insert(1, _network_state(frames))
        return Example(block, inputs, other if receiving else sent, tolerance=1e-6)

    return build


def _unpacked_bytes(inputs):
    return [inputs[0] | 2]


PACKET_SIZES = (96, 100_000)

# By GRC id, less its prefix. What follows a slash names a variant.
CASES = {
    "encoder": Case(encoder, spoil=_unpacked_bytes),
    "ra_decoder": Case(ra_decoder, soft_inputs=(0,), decides=True),
    "ra_relay_decoder/parallel": Case(ra_relay_decoder("parallel"), (0, 1, 2), decides=True),
    "ra_relay_decoder/serial": Case(ra_relay_decoder("serial"), (0, 1, 2), decides=True),
    "relay_slicer": Case(relay_slicer, soft_inputs=(0,), decides=True),
    "link": Case(link),
    "bpsk_demapper": Case(bpsk_demapper, soft_inputs=(0, 1), symbol_by_symbol=True),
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
