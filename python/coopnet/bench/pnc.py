# SPDX-License-Identifier: GPL-3.0-or-later
"""The relay's decoders beside the RA decoder, and its detectors beside one another."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._native import acnc_decoder
from ..base.arrays import Bits, Llrs
from ..codes.ra_code import RaCode
from ..modulation.pairs import DETECTORS, acnc_decode, detect_pairs
from .contenders import from_numpy, in_flowgraph
from .timing import Comparison, Contender, Progress, race

K = 2000
LENGTHS = (K, 200, 20_000)
ITERATIONS = 20
FRAMES = 128
STREAM_FRAMES = 512
DECODER_SNR_DB = -2.2
SENSORS = 4
DETECTOR_SNR_DB = -3


def _wrong(decoded: Bits, expected: Bits) -> int:
    return int(np.sum(np.any(decoded != expected, axis=-1)))


class OverlappedFrames:
    """Two senders' random words, heard together at equal powers and with one alone."""

    def __init__(self, k: int, frames: int) -> None:
        self.code = code = RaCode(k, systematic=False)
        generator, gain = np.random.default_rng(0), 10 ** (DECODER_SNR_DB / 20)
        self.sensor, destination = generator.integers(0, 2, (2, frames, k), dtype=np.uint8)
        self.xor = self.sensor ^ destination
        noise = generator.standard_normal((frames, code.n)) / np.sqrt(2)
        alone = gain * (2.0 * code.encode(self.sensor) - 1) + noise
        both = np.asarray(alone + gain * (2.0 * code.encode(destination) - 1), np.float32)
        self.sensor_llr = np.asarray(4 * gain * alone, np.float32)
        self.logs = -((both[..., None] - np.array([-2 * gain, 0, 0, 2 * gain], np.float32)) ** 2)

    def contender(self, name: str, decoder: str = "acnc") -> Contender:
        decode = partial(acnc_decode, self.code, self.logs, ITERATIONS, False, decoder)
        return from_numpy(name, decode, self.xor)


def compare_decoders(rounds: int, progress: Progress) -> Comparison:
    heard = OverlappedFrames(K, FRAMES)
    single = partial(heard.code.decode, heard.sensor_llr, ITERATIONS, False)
    contenders = [
        *(heard.contender(name, name) for name in ("acnc", "acnc3", "cnc2")),
        from_numpy("RA, one sender alone", single, heard.sensor),
    ]
    title = (
        f"Decoding an XOR: k=2000, repeat 3, {ITERATIONS} iterations, no early stop, "
        f"equal powers, Es/N0 {DECODER_SNR_DB} dB"
    )
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_flowgraph(rounds: int, progress: Progress) -> Comparison:
    heard = OverlappedFrames(K, STREAM_FRAMES)
    contenders = [
        from_numpy("coopnet", partial(acnc_decode, heard.code, heard.logs), heard.xor),
        in_flowgraph(acnc_decoder(heard.code), [heard.logs], [heard.xor], 2),
    ]
    title = f"ACNC in a flowgraph: at most 50 iterations, Es/N0 {DECODER_SNR_DB} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_lengths(rounds: int, progress: Progress) -> Comparison:
    contenders = [OverlappedFrames(k, 320_000 // k).contender(f"k={k}") for k in LENGTHS]
    title = f"ACNC by frame length: {ITERATIONS} iterations, Es/N0 {DECODER_SNR_DB} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_detectors(rounds: int, progress: Progress) -> Comparison:
    code = RaCode(K, systematic=False)
    generator, frames = np.random.default_rng(0), 4 * rounds
    bits = generator.integers(0, 2, (frames, 2, SENSORS, code.k), dtype=np.uint8)
    symbols = 2.0 * code.encode(bits.reshape(-1, code.k)).reshape(frames, -1, code.n) - 1
    fades = generator.standard_normal((frames, SENSORS, 2 * SENSORS)).view(complex) / np.sqrt(2)
    states = np.tile(fades, 2) * 10 ** (DETECTOR_SNR_DB / 20)
    noise = generator.standard_normal((frames, SENSORS, 2 * code.n)).view(complex) / np.sqrt(2)
    received = np.asarray(states @ symbols + noise, np.complex64)
    detected: dict[str, list[Llrs]] = {name: [] for name in DETECTORS}

    def work(name: str, turn: int) -> tuple[int, int]:
        for frame in range(4 * turn, 4 * turn + 4):
            detected[name].append(detect_pairs(received[frame], states[frame], name))
        return 4 * SENSORS, 0

    timings = race([Contender(n, partial(work, n), code.k) for n in DETECTORS], rounds, progress)
    # Decoding is not the detector's time, so its errors are counted afterwards.
    xors = (bits[:, 0] ^ bits[:, 1]).reshape(-1, code.k)
    scored = [
        replace(t, frame_errors=_wrong(acnc_decode(code, np.concatenate(detected[t.name])), xors))
        for t in timings
    ]
    title = (
        f"Detecting {SENSORS} aligned pairs on {SENSORS} antennas: Rayleigh, {DETECTOR_SNR_DB} dB"
    )
    return Comparison(title, "Mb/s", scored, ["Rates count the XORs' information bits."], {})


BENCHMARKS = {
    "acnc": compare_decoders,
    "acnc-flowgraph": compare_flowgraph,
    "acnc-lengths": compare_lengths,
    "detectors": compare_detectors,
}
