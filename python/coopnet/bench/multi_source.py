# SPDX-License-Identifier: GPL-3.0-or-later
"""Ordered statistics beside maximum likelihood, on the same faded words."""

from functools import partial

import numpy as np

from .. import _native
from ..schemes.multi_source import NetworkCode
from .timing import Comparison, Contender, Progress, race

SNR_DB = 3
WORDS_PER_ROUND = 2**14


def compare(sources: int, rounds: int, progress: Progress) -> Comparison:
    code, generator = NetworkCode(sources), np.random.default_rng(0)
    shape = rounds, 2 * sources, WORDS_PER_ROUND
    bits = generator.integers(0, 2, (rounds * WORDS_PER_ROUND, sources), dtype=np.uint8)
    words = code.encode(bits).reshape(rounds, WORDS_PER_ROUND, -1).transpose(0, 2, 1)
    power = 10 ** (SNR_DB / 10) / 2 * generator.exponential(size=shape)
    noise = np.sqrt(8 * power) * generator.standard_normal(shape)
    llr = np.ascontiguousarray(4 * power * (2.0 * words - 1) + noise, np.float32)
    sent = np.ascontiguousarray(words[:, :sources], bool)

    def work(decoder: str, turn: int) -> tuple[int, int]:
        decided = _native.network_decode(code.parities, llr[turn], decoder) > 0
        return WORDS_PER_ROUND, int(np.any(decided != sent[turn], axis=0).sum())

    contenders = [Contender(name, partial(work, name), sources) for name in ("osd", "ml")]
    timings = race(contenders, rounds, progress)
    title = f"Decoding {sources} sources: a Rayleigh fade for each bit, Es/N0 {SNR_DB} dB"
    errors = ", ".join(f"{timing.name} {timing.frame_errors}" for timing in timings)
    return Comparison(title, "Mb/s", timings, [f"A frame is one word. Wrong words: {errors}."], {})


BENCHMARKS = {f"network{sources}": partial(compare, sources) for sources in (4, 10, 16)}
