# SPDX-License-Identifier: GPL-3.0-or-later
"""How the time per bit grows with the frame's length, and with the number of sensors."""

from functools import partial

import numpy as np

from ..codes.code import Code
from ..codes.conv_code import ConvCode
from ..codes.rsc_code import RscCode
from ..modulation.pairs import detect_pairs
from .contenders import from_numpy
from .timing import Comparison, Contender, Progress, race

BITS = 640_000
SYMBOLS = 6000


def _trellises(rounds: int, progress: Progress) -> Comparison:
    generator, contenders = np.random.default_rng(0), []
    for name, make in (("Viterbi", ConvCode), ("BCJR", RscCode)):
        for k in (200, 2000, 20_000):
            code: Code = make(k, "23,35")
            bits = generator.integers(0, 2, (BITS // k, k), dtype=np.uint8)
            llr = 8 * code.encode(bits).astype(np.float32) - 4
            contenders.append(from_numpy(f"{name}, k={k}", partial(code.decode, llr), bits, 2))
    title = "Trellis decoders against the frame's length: (23,35), no noise"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def _sensors(rounds: int, progress: Progress) -> Comparison:
    generator = np.random.default_rng(0)

    def contender(detector: str, sensors: int) -> Contender:
        state = generator.standard_normal((sensors, 4 * sensors)).view(complex) / sensors**0.5
        signs = generator.choice([-1, 1], (2 * sensors, SYMBOLS))
        noise = generator.standard_normal((sensors, 2 * SYMBOLS)).view(complex) / 2**0.5
        received = np.asarray(state @ signs + noise, np.complex64)

        def work(_turn: int) -> tuple[int, int]:
            detect_pairs(received, state, detector)
            return sensors, 0

        work(0)  # off the clock, as the first call loads code
        return Contender(f"{detector}, K={sensors}", work, SYMBOLS)

    contenders = [contender(name, k) for name in ("wl-mmse", "sphere") for k in (1, 4, 10)]
    title = "Detectors against the number of sensors, on as many antennas"
    notes = ["Rates count pairs' symbols. Nothing is decoded, so no errors are counted."]
    return Comparison(title, "MS/s", race(contenders, rounds, progress), notes, {})


BENCHMARKS = {"trellis-lengths": _trellises, "sensors": _sensors}
