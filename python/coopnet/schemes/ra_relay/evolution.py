# SPDX-License-Identifier: GPL-3.0-or-later
"""Density evolution of the sensor's and the relay's codes, for many cases at once.

The punctured sums between two sent ones merge their checks into one, whose number of information
bits is called a gap here. Successive gaps are taken to be independent. Whether a sum is relayed
depends on whether the one before it was, because the relay takes evenly spaced symbols.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...codes.ra_code import RaCode
from ...theory.capacity import Floats, bpsk_error_rate
from ...theory.densities import Densities, Density, apply, normalised

PATTERN_BITS = 1024
STALLED = 2e-6  # a relative fall in entropy per iteration, too small to lead anywhere
ITERATIONS_PER_LOOK = 5


@dataclass(frozen=True)
class Ensemble:
    """RA codes of unbounded length."""

    repeat: int
    rate: float
    puncturing: str = "even"
    systematic: bool = True


@dataclass(frozen=True)
class Case:
    """A sensor and its relay, with the Es/N0 in dB of their links."""

    source: Ensemble
    sd: float
    fraction: float = 0
    sr: float = math.inf
    relay: Ensemble = Ensemble(3, 1)
    """By default uncoded, which over a perfect link hands the sink the decisions themselves."""
    rd: float = math.inf


@lru_cache(maxsize=4096)
def gap_shares(code: Ensemble) -> Floats:
    """The share of checks with a gap of 1, 2, and so on. Uncoded, there are none."""
    if not code.systematic:
        return np.ones(1)
    if (1 / code.rate - 1) * PATTERN_BITS < 2:
        return np.zeros(1)
    mean = max(code.repeat / (1 / code.rate - 1), 1)
    if code.puncturing == "even":
        real = RaCode(PATTERN_BITS, code.repeat, rate=code.rate, interleaver="random")
        shares = np.bincount(np.diff(real.sent_steps.astype(int), prepend=-1))[1:].astype(float)
    elif code.puncturing == "periodic":
        shares = np.maximum(1 - np.abs(np.arange(1, math.ceil(mean) + 1) - mean), 0)
    else:
        shares = (1 - 1 / mean) ** np.arange(math.ceil(12 * mean))
    return np.asarray(shares / shares.sum())


def _mix(share: Floats, a: Density, b: Density) -> Density:
    return np.asarray(share * a + (1 - share) * b)


class _Decoder:
    """One code's messages. A share `fraction` of its symbols gets help from the other code."""

    def __init__(
        self, ops: Densities, codes: Sequence[Ensemble], snr_db: Floats, fraction: Floats
    ) -> None:
        self.ops = ops
        shares = [gap_shares(code) for code in codes]
        self.gaps = np.zeros((len(codes), 1, max(map(len, shares))))
        for row, share in zip(self.gaps, shares, strict=True):
            row[0, : len(share)] = share
        self.coded = self.gaps.sum(axis=2).round()
        self.gaps[:, :, 0] += 1 - self.coded
        edges = self.gaps * np.arange(1, self.gaps.shape[2] + 1)
        self.edge_gaps = edges / edges.sum(axis=2, keepdims=True)
        self.repeat = np.array([[code.repeat] for code in codes])
        self.bit_share = np.array([[code.rate * code.systematic] for code in codes])

        self.fraction = fraction[:, None]
        # The chance that a sum's neighbour is helped, if it is itself, and if it is not.
        self.after_helped = np.maximum(2 - 1 / np.maximum(self.fraction, 0.5), 0)
        self.after_plain = np.minimum(self.fraction / np.maximum(1 - self.fraction, 0.5), 1)

        self.channel = ops.bpsk(snr_db)
        nothing = np.tile(ops.erased, (len(codes), 1))
        self.bit_channel = np.where(self.bit_share > 0, self.channel, nothing)
        self.from_helped = self.from_plain = self.into_helped = nothing
        self.all_but_one_check = self.all_checks = nothing

    def keep(self, cases: NDArray[np.bool_]) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(self, name, value[cases])

    def iterate(self, to_bits: Density, to_sums: Density | None) -> None:
        """Runs along the accumulator and back to the bits, with that help for each."""
        ops = self.ops
        prior = ops.add(self.bit_channel, to_bits)
        from_bits = normalised(ops.add(prior, self.all_but_one_check))
        powers = ops.xor_powers(from_bits, self.gaps.shape[2])
        check = ops.xorer(ops.xor((self.gaps @ powers)[:, 0], from_bits))
        if to_sums is None:
            sides = self._pass_plain_sums(check)
        else:
            sides = self._pass_mixed_sums(check, to_sums)
        to_bit = ops.xor((self.edge_gaps @ powers)[:, 0], sides)
        one_more = ops.adder(_mix(self.coded, normalised(to_bit), ops.erased))
        total = np.broadcast_to(ops.erased, to_bit.shape)
        for copies in range(1, self.repeat.max()):
            total = np.where(copies < self.repeat, apply(one_more, total), total)
        self.all_but_one_check, self.all_checks = total, apply(one_more, total)

    def _pass_plain_sums(self, check: Density) -> Density:
        """Gives the XOR of the two sums beside a check."""
        channel = self.ops.adder(self.channel)
        for _ in range(2):
            self.from_plain = normalised(apply(channel, apply(check, self.from_plain)))
        return self.ops.xor(self.from_plain, self.from_plain)

    def _pass_mixed_sums(self, check: Density, to_sums: Density) -> Density:
        ops = self.ops
        plain = ops.adder(self.channel)
        helped = ops.adder(apply(plain, to_sums))
        for _ in range(2):
            self.into_helped = apply(check, self._neighbour(self.after_helped))
            self.from_helped = normalised(apply(helped, self.into_helped))
            into_plain = apply(check, self._neighbour(self.after_plain))
            self.from_plain = normalised(apply(plain, into_plain))
        return _mix(
            self.fraction,
            ops.xor(self.from_helped, self._neighbour(self.after_helped)),
            ops.xor(self.from_plain, self._neighbour(self.after_plain)),
        )

    def _neighbour(self, helped: Floats) -> Density:
        return _mix(helped, self.from_helped, self.from_plain)

    def about_bits(self) -> Density:
        """What this code knows of its information bits, apart from the help that they got."""
        return self.ops.add(self.bit_channel, self.all_checks)

    def about_helped_symbols(self) -> Density:
        sums = self.ops.add(self.channel, self.ops.add(self.into_helped, self.into_helped))
        return _mix(self.bit_share, self.about_bits(), sums)


class _Sink:
    """Both decoders, and the messages that cross between them."""

    def __init__(self, ops: Densities, cases: Sequence[Case]) -> None:
        sd, sr, rd, fraction = np.array([(c.sd, c.sr, c.rd, c.fraction) for c in cases], float).T
        self.ops = ops
        self.helped = bool(fraction.any())
        self.source = _Decoder(ops, [case.source for case in cases], sd, fraction)
        self.relay = _Decoder(ops, [case.relay for case in cases], rd, fraction)
        self.crossing = ops.xorer(ops.bsc(bpsk_error_rate(sr)))
        self.relay_coded = bool(self.relay.coded.any())

    def keep(self, cases: NDArray[np.bool_]) -> None:
        self.source.keep(cases)
        self.relay.keep(cases)
        self.crossing = self.crossing[cases]

    def iterate_relay(self) -> None:
        if self.helped and self.relay_coded:
            self.relay.iterate(apply(self.crossing, self.source.about_helped_symbols()), None)

    def decode_relay_alone(self, iterations: int) -> None:
        nothing = np.broadcast_to(self.ops.erased, self.relay.channel.shape)
        before = np.full(len(nothing), np.inf)
        for _ in range(iterations if self.helped and self.relay_coded else 0):
            self.relay.iterate(nothing, None)
            now = self.ops.entropy(self.relay.all_checks)
            if (now >= before * (1 - STALLED) - 1e-12).all():
                break
            before = now

    def iterate_source(self) -> Density:
        """Gives the help that an information bit had."""
        relayed = apply(self.crossing, self.relay.about_bits())
        to_bits = _mix(self.source.fraction * (self.source.bit_share > 0), relayed, self.ops.erased)
        self.source.iterate(to_bits, relayed if self.helped else None)
        return to_bits


def decodes(
    cases: Sequence[Case], decoder: str, iterations: int, ops: Densities, entropy: float = 1e-8
) -> NDArray[np.bool_]:
    """Whether each case leaves less than `entropy` bits unknown per information bit."""
    sink = _Sink(ops, cases)
    if decoder == "serial":
        sink.decode_relay_alone(iterations)
    decoded = np.zeros(len(cases), bool)
    active, before = np.arange(len(cases)), np.full(len(cases), np.inf)
    for iteration in range(1, iterations + 1):
        if decoder == "parallel":
            sink.iterate_relay()
        to_bits = sink.iterate_source()
        if iteration % ITERATIONS_PER_LOOK and iteration < iterations:
            continue
        now = ops.entropy(ops.add(sink.source.about_bits(), to_bits))
        decoded[active] = now < entropy
        going = ~decoded[active] & (now < before * (1 - STALLED * ITERATIONS_PER_LOOK))
        if not going.any():
            break
        active, before = active[going], now[going]
        sink.keep(going)
    return decoded
