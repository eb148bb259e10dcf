# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that take users' own work."""

import numpy as np
from gnuradio import coopnet

from .. import OWN_WORK
from ..block_cases import Case, Example, random_bits, signs

Repeat3 = coopnet.load(f"{OWN_WORK}/parts.py:Repeat3")
PAM4 = coopnet.Modulation([-3, -1, 3, 1])


def _pam4(k, frames, rng):
    bits = random_bits(rng, frames, 2 * k)
    return bits, (signs(bits[:, ::2]) * (3 - 2.0 * bits[:, 1::2]) / 5**0.5).astype(np.complex64)


def mapper(k, frames, rng):
    bits, symbols = _pam4(k, frames, rng)
    return Example(coopnet.mapper(PAM4, 2 * k), [bits], symbols, tolerance=1e-6)


def demapper(k, frames, rng):
    bits, symbols = _pam4(k, frames, rng)
    # At this gain only the nearest point with the other bit counts.
    steps = np.where((np.arange(2 * k) % 2 == 0) & (np.roll(bits, -1, axis=1) == 0), 4, 2)
    inputs = [10 * symbols, np.full(symbols.shape, 10, np.complex64)]
    return Example(coopnet.demapper(PAM4, 2 * k), inputs, signs(bits) * 20 * steps**2, 0.01)


def encoder(k, frames, rng):
    bits = random_bits(rng, frames, k)
    return Example(coopnet.encoder(Repeat3(k)), [bits], np.kron(bits, [1, 1, 1]))


def decoder(k, frames, rng):
    bits = random_bits(rng, frames, k)
    return Example(coopnet.decoder_for(Repeat3(k)), [signs(np.kron(bits, [1, 1, 1]))], bits)


def function(k, frames, rng):
    bits = random_bits(rng, frames, k)
    block = coopnet.function_block(lambda llr: llr[:, ::-1] > 0, [("f4", k)], [("u1", k)])
    return Example(block, [signs(bits)], bits[:, ::-1])


def simulated_network(k, frames, rng):
    bits, scheme = random_bits(rng, frames, k), coopnet.ra_relay.RaRelay(k, fraction=0)
    return Example(coopnet.simulated_network(scheme, coopnet.Conditions(20)), [bits], bits)


CASES = {
    "mapper": Case(mapper),
    "demapper": Case(demapper),
    "encoder/own": Case(encoder),
    "decoder": Case(decoder, soft_inputs=(0,), decides=True),
    "function": Case(function),
    "simulated_network": Case(simulated_network),
}
