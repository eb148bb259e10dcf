# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes of `relay` and `two-way`, without a code."""

import hashlib

import numpy as np
from gnuradio import coopnet

from ..block_cases import Case, Example, as_received, random_bits, signs


def relay(protocol, k, node):
    return coopnet.scheme_node(coopnet.relay.Relay(protocol, k=k, code="none"), node)


def two_way(k, node):
    return coopnet.scheme_node(coopnet.two_way.TwoWay("xor", k=k, code="none"), node)


def mask(k, end):
    digest = hashlib.shake_128(f"two-way {end}".encode()).digest(k)
    return np.unpackbits(np.frombuffer(digest, np.uint8))[:k]


def source(k, frames, rng):
    bits = random_bits(rng, frames, k)
    return Example(relay("df", k, "source"), [bits], signs(bits))


def forwarder(protocol, amplitude, tolerance=0):
    def build(k, frames, rng):
        bits = random_bits(rng, frames, k)
        return Example(
            relay(protocol, k, "relay"), as_received(bits), amplitude * signs(bits), tolerance
        )

    return build


def sink(k, frames, rng):
    bits = random_bits(rng, frames, k)
    inputs = [*as_received(bits), *as_received(bits), np.full((frames, 1), 3, np.float32)]
    return Example(relay("af", k, "sink"), inputs, bits)


def xor_relay(k, frames, rng):
    a, b = random_bits(rng, frames, k), random_bits(rng, frames, k)
    return Example(two_way(k, "relay"), [*as_received(a), *as_received(b)], signs(a ^ b))


def end(receiving):
    def build(k, frames, rng):
        own, other = random_bits(rng, frames, k), random_bits(rng, frames, k)
        a, b = own ^ mask(k, "a"), other ^ mask(k, "b")
        return Example(
            two_way(k, "a"), [own, *as_received(a ^ b)], other if receiving else signs(a)
        )

    return build


GRC_SCHEMES = {
    "coopnet_relay_": "coopnet_relay_scheme",
    "coopnet_two_way_": "coopnet_two_way_scheme",
}
CASES = {
    "relay_source": Case(source),
    # Without noise, a symbol at an SNR of 2 keeps 2/3 of the unit power. Erasures add a little.
    "relay_node/af": Case(forwarder("af", (2 / 3) ** 0.5, 0.02), (0, 1), erases_whole_symbols=True),
    "relay_node/df": Case(forwarder("df", 1), (0, 1), decides=True),
    "relay_sink": Case(sink, (0, 1, 2, 3), True, erases_whole_symbols=True),
    "two_way_relay": Case(xor_relay, (0, 1, 2, 3), decides=True),
    "two_way_end/sending": Case(end(False), path=(0,)),
    "two_way_end/receiving": Case(end(True), (1, 2), True, output=1, path=(1, 2, 0)),
}
