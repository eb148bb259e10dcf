# SPDX-License-Identifier: GPL-3.0-or-later
"""The relay's decoders beside the RA decoder, and its detectors beside one another."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Bits, Llrs
from ..pairs import DETECTORS, acnc_decode, detect_pairs
from ..ra_code import RaCode
from .timing import Comparison, Contender, Progress, race

CODE = RaCode(2000, systematic=False)
ITERATIONS = 20
FRAMES = 64
DECODER_SNR_DB = -2.2
SENSORS = 4
DETECTOR_SNR_DB = -3


def _wrong(decoded: Bits, expected: Bits) -> int:
    return int(np.sum(np.any(decoded != expected, axis=-1)))


def compare_decoders(rounds: int, progress: Progress) -> Comparison:
    generator, gain = np.random.default_rng(0), 10 ** (DECODER_SNR_DB / 20)
    sensor, destination = generator.integers(0, 2, (2, FRAMES, CODE.k), dtype=np.uint8)
    noise = generator.standard_normal((FRAMES, CODE.n)) / np.sqrt(2)
    alone = gain * (2.0 * CODE.encode(sensor) - 1) + noise
    both = alone + gain * (2.0 * CODE.encode(destination) - 1)
    logs = np.asarray(-((both[..., None] - gain * np.array([-2, 0, 0, 2])) ** 2), np.float32)

    def contender(name: str, decode: Callable[[], Bits], expected: Bits) -> Contender:
        return Contender(name, lambda _: (FRAMES, _wrong(decode(), expected)), CODE.k)

    xor = partial(acnc_decode, CODE, logs, ITERATIONS, False)
    single = partial(CODE.decode, np.asarray(4 * gain * alone, np.float32), ITERATIONS, False)
    contenders = [
        *(contender(n, partial(xor, n), sensor ^ destination) for n in ("acnc", "acnc3", "cnc2")),
        contender("RA, one sender alone", single, sensor),
    ]
    title = (
        f"Decoding an XOR: k=2000, repeat 3, {ITERATIONS} iterations, no early stop, "
        f"equal powers, Es/N0 {DECODER_SNR_DB} dB"
    )
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_detectors(rounds: int, progress: Progress) -> Comparison:
    generator, frames = np.random.default_rng(0), 4 * rounds
    bits = generator.integers(0, 2, (frames, 2, SENSORS, CODE.k), dtype=np.uint8)
    symbols = 2.0 * CODE.encode(bits.reshape(-1, CODE.k)).reshape(frames, -1, CODE.n) - 1
    fades = generator.standard_normal((frames, SENSORS, 2 * SENSORS)).view(complex) / np.sqrt(2)
    states = np.tile(fades, 2) * 10 ** (DETECTOR_SNR_DB / 20)
    noise = generator.standard_normal((frames, SENSORS, 2 * CODE.n)).view(complex) / np.sqrt(2)
    received = np.asarray(states @ symbols + noise, np.complex64)
    detected: dict[str, list[Llrs]] = {name: [] for name in DETECTORS}

    def work(name: str, turn: int) -> tuple[int, int]:
        for frame in range(4 * turn, 4 * turn + 4):
            detected[name].append(detect_pairs(received[frame], states[frame], name))
        return 4 * SENSORS, 0

    timings = race([Contender(n, partial(work, n), CODE.k) for n in DETECTORS], rounds, progress)
    # Decoding is not the detector's time, so its errors are counted afterwards.
    xors = (bits[:, 0] ^ bits[:, 1]).reshape(-1, CODE.k)
    scored = [
        replace(t, frame_errors=_wrong(acnc_decode(CODE, np.concatenate(detected[t.name])), xors))
        for t in timings
    ]
    title = (
        f"Detecting {SENSORS} aligned pairs on {SENSORS} antennas: Rayleigh, {DETECTOR_SNR_DB} dB"
    )
    return Comparison(title, "Mb/s", scored, ["Rates count the XORs' information bits."], {})
