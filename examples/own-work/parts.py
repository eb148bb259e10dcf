# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes, a modulation, channels and a relay rule. Name one as in `--code parts.py:Repeat3`."""

import numpy as np
from gnuradio import coopnet, fec


class Repeat3(coopnet.Code):
    """Sends each bit three times. Arrays are (frames, length)."""

    def __init__(self, k):
        super().__init__(k=k, n=3 * k)

    def encode(self, bits):
        return np.repeat(bits, 3, axis=-1)

    def decode(self, llr):
        return llr.reshape(len(llr), self.k, 3).sum(axis=-1) > 0


def polar_code(k):
    """gr-fec's polar code, at the highest rate up to 1/2 whose length is a power of two."""
    n = 2 ** int(np.ceil(np.log2(2 * k)))
    erasures = np.array([0.5])  # of each bit, if the channel erased half of them
    while len(erasures) < n:
        erasures = np.stack([2 * erasures - erasures**2, erasures**2], axis=1).ravel()
    frozen = sorted(np.argsort(erasures, kind="stable")[k:].tolist())
    shape = n, k, frozen, [0] * len(frozen)
    return coopnet.FecCode(fec.polar_encoder.make(*shape, False), fec.polar_decoder_sc.make(*shape))


PAM4 = coopnet.Modulation([-3, -1, 3, 1])  # for 00, 01, 10 and 11: Gray labels


class Blocked(coopnet.ChannelModel):
    """Something is in the way of one frame in ten."""

    def gains(self, rng, frames, symbols):
        return rng.random((frames, 1)) > 0.1


class Ripple(coopnet.ChannelModel):
    """A gain that swings by a quarter, once in each frame."""

    def gains(self, rng, frames, symbols):
        turns = rng.random((frames, 1)) + np.arange(symbols) / symbols
        return 1 + np.cos(2 * np.pi * turns) / 4


def clipped(symbols, gains):
    """A relay that undoes its channel, and forwards nothing beyond PAM4's outer points."""
    equalised = (symbols * gains.conj()).real / (np.abs(gains) ** 2 + 1e-12)
    outer = np.abs(PAM4.points).max()
    return np.clip(equalised, -outer, outer)
