# SPDX-License-Identifier: GPL-3.0-or-later
"""RA decoding: against IT++ and double precision, and against itself in other conditions."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._native import ra_decoder
from ..base.arrays import Bits, Llrs
from ..codes.ra_code import RaCode
from .contenders import from_numpy, in_flowgraph
from .frames import NoisyFrames
from .timing import Comparison, Contender, Progress, race

ITERATIONS = 20
EBN0_DB = 1.45
"""Where about one frame in five fails, so that error rates can be told apart quickly."""
FRAMES_PER_ROUND = 128
PEER_FRAMES_PER_ROUND = 16
STOPPING_EBN0_DB = 1.7
"""Where one frame in a hundred fails after 50 iterations."""
STREAM_FRAMES = 2048
LENGTHS = (2000, 200, 20_000, 200_000)
NO_ITPP = "IT++ was not found at build time; install libitpp-dev and build again."


def _loss_db(code: RaCode, noisy: NoisyFrames, exact_errors: int) -> float:
    """How much more SNR we need to make no more frame errors than double precision does."""
    offsets = np.array([0.3, 0.1, 0.05, 0, -0.05, -0.1, -0.3])
    errors = [
        noisy.errors(code.decode(noisy.llr(EBN0_DB + offset), ITERATIONS, early_stop=False))
        for offset in offsets
    ]
    return float(np.interp(exact_errors, errors, offsets))


def _itpp(code: RaCode) -> Callable[[Llrs], Bits] | None:
    try:
        from .._itpp_peers import LdpcPeer
    except ImportError:
        return None
    return LdpcPeer(code, ITERATIONS).decode


def compare(rounds: int, progress: Progress) -> Comparison:
    code = RaCode(k=2000, repeat=3, rate=1 / 2)
    noisy = NoisyFrames(code, rounds * FRAMES_PER_ROUND)
    llr = noisy.llr(EBN0_DB)

    def contender(name: str, decode: Callable[[Llrs], Bits], frames: int) -> Contender:
        def work(turn: int) -> tuple[int, int]:
            first = turn * FRAMES_PER_ROUND
            return frames, noisy.errors(decode(llr[first : first + frames]), first)

        return Contender(name, work, code.k)

    def decode_exactly(frames: Llrs) -> Bits:
        return (code.decode_reference(frames, ITERATIONS) > 0).astype(np.uint8)

    ours = partial(code.decode, iterations=ITERATIONS, early_stop=False)
    contenders = [
        contender("coopnet", ours, FRAMES_PER_ROUND),
        contender("floating-point sum-product", decode_exactly, FRAMES_PER_ROUND),
    ]
    contenders.append(
        contender("coopnet, precision 8", partial(ours, precision=8), FRAMES_PER_ROUND)
    )
    notes = []
    if peer := _itpp(code):
        contenders.append(contender("IT++ LDPC", peer, PEER_FRAMES_PER_ROUND))
        notes.append("IT++ floods its graph, so it gets less far in the same iterations.")
    else:
        notes.append(NO_ITPP)

    timings = race(contenders, rounds, progress)
    loss_db = _loss_db(code, noisy, timings[1].frame_errors)
    notes.append(f"Fixed point needs {loss_db:+.3f} dB for the same FER as floating point.")
    title = (
        f"RA decoding: k=2000, repeat 3, rate 1/2, {ITERATIONS} iterations, no early stop, "
        f"Eb/N0 {EBN0_DB} dB"
    )
    return Comparison(title, "Mb/s", timings, notes, {"fixed_point_loss_db": loss_db})


def compare_single_frames(rounds: int, progress: Progress) -> Comparison:
    code = RaCode(rate=1 / 2)
    noisy = NoisyFrames(code, PEER_FRAMES_PER_ROUND)
    llr = noisy.llr(EBN0_DB)

    def one_by_one() -> Bits:
        return np.array([code.decode(frame, ITERATIONS, early_stop=False) for frame in llr])

    contenders = [from_numpy("coopnet, one frame a call", one_by_one, noisy.bits)]
    if peer := _itpp(code):
        contenders.append(from_numpy("IT++ LDPC", partial(peer, llr), noisy.bits))
    title = f"RA decoding of single frames: {ITERATIONS} iterations, Eb/N0 {EBN0_DB} dB"
    timings = race(contenders, rounds, progress)
    return Comparison(title, "Mb/s", timings, [] if peer else [NO_ITPP], {})


def compare_stopping(rounds: int, progress: Progress) -> Comparison:
    code = RaCode(rate=1 / 2)
    noisy = NoisyFrames(code, STREAM_FRAMES // 2)
    decode = partial(code.decode, noisy.llr(STOPPING_EBN0_DB), 50)
    contenders = [
        from_numpy("early stop", partial(decode, early_stop=True), noisy.bits),
        from_numpy("all 50 iterations", partial(decode, early_stop=False), noisy.bits),
    ]
    title = f"RA decoding with early stopping: Eb/N0 {STOPPING_EBN0_DB} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_flowgraph(iterations: int, stop: bool, rounds: int, progress: Progress) -> Comparison:
    code = RaCode(rate=1 / 2)
    noisy = NoisyFrames(code, STREAM_FRAMES)
    llr = noisy.llr(STOPPING_EBN0_DB)
    contenders = [
        from_numpy("coopnet", partial(code.decode, llr, iterations, stop), noisy.bits),
        in_flowgraph(ra_decoder(code, iterations, stop), [llr], [noisy.bits], 2),
    ]
    title = (
        f"RA decoding in a flowgraph: {'at most ' if stop else ''}{iterations} iterations, "
        f"Eb/N0 {STOPPING_EBN0_DB} dB"
    )
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_lengths(rounds: int, progress: Progress) -> Comparison:
    contenders = []
    for k in LENGTHS:
        code = RaCode(k, rate=1 / 2)
        noisy = NoisyFrames(code, max(32, 1_280_000 // k))
        decode = partial(code.decode, noisy.llr(STOPPING_EBN0_DB), ITERATIONS, early_stop=False)
        contenders.append(from_numpy(f"k={k}", decode, noisy.bits))
        contenders.append(
            from_numpy(f"k={k}, precision 8", partial(decode, precision=8), noisy.bits)
        )
    title = f"RA decoding by frame length: {ITERATIONS} iterations, Eb/N0 {STOPPING_EBN0_DB} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


BENCHMARKS = {
    "ra": compare,
    "ra-single": compare_single_frames,
    "ra-early-stop": compare_stopping,
    "ra-flowgraph": partial(compare_flowgraph, ITERATIONS, False),
    "ra-flowgraph-early-stop": partial(compare_flowgraph, 50, True),
    "ra-lengths": compare_lengths,
}
