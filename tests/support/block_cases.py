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
}
