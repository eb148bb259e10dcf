# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders of `marc`: BCJR against IT++, Reed-Solomon against libfec, and the whole loop."""

from functools import partial

import numpy as np

from .._native import abp_decoder, bcjr_decoder, marc_decoder
from ..codes.algebraic_codes import PASSES, ReedSolomon
from ..codes.rsc_code import RscCode
from ..schemes.marc import MarcCode
from ..schemes.marc.faded_frames import FadedFrames
from .contenders import from_numpy, in_flowgraph
from .frames import NoisyFrames
from .timing import Comparison, Progress, race


def compare_bcjr(generators: str, rounds: int, progress: Progress) -> Comparison:
    code, ebn0_db = RscCode(1024, generators, termination="terminated"), 4
    noisy = NoisyFrames(code, 128)
    bits, llr = noisy.bits, noisy.llr(ebn0_db)
    contenders = [
        from_numpy("coopnet", partial(code.decode, llr, "max-log"), bits, 40),
        from_numpy("coopnet, precision 16", partial(code.decode, llr, "max-log", 16), bits, 40),
        in_flowgraph(bcjr_decoder(code, "max-log"), [llr], [bits], 80),
        from_numpy("coopnet, log-MAP", partial(code.decode, llr), bits, 20),
    ]
    notes = []
    try:
        from .._itpp_bcjr_peers import BcjrPeer
    except ImportError:
        notes.append("IT++ was not found at build time; install libitpp-dev and build again.")
    else:
        peer = BcjrPeer(code, "max-log")
        contenders.append(from_numpy("IT++", lambda: peer.decode_soft(llr) > 0, bits))
    title = f"Max-log BCJR: generators {generators}, k={code.k}, Eb/N0 {ebn0_db} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), notes, {})


def compare_hard(n: int, k: int, rounds: int, progress: Progress) -> Comparison:
    code, errors, generator = ReedSolomon(n, k), (n - k) // 2, np.random.default_rng(0)
    size, units = 1 << code.symbol_bits, k * code.symbol_bits
    data = generator.integers(0, size, (200_000 // n, k), dtype=np.uint8)
    words = code.encode(data)
    wrong = generator.random(words.shape).argsort(axis=1) < errors
    words ^= wrong * generator.integers(1, size, words.shape, dtype=np.uint8)
    contenders = [from_numpy("coopnet", lambda: code.decode(words)[0], data, 4, units)]
    notes = []
    try:
        from .._libfec_peers import RsPeer
    except ImportError:
        notes.append("libfec was not found at build time; install libfec-dev and build again.")
    else:
        peer = RsPeer(n, k, code.symbol_bits, code.field_poly, 1, 1)
        contenders.append(
            from_numpy("libfec", lambda: peer.decode(words)[0][:, :k], data, 2, units)
        )
    title = f"Hard decoding of {code}, with {errors} errors in each word"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), notes, {})


def compare_soft(rounds: int, progress: Progress) -> Comparison:
    code, ebn0_db = ReedSolomon(31, 27).binary, 5
    noisy = NoisyFrames(code, 4096)
    bits, llr = noisy.bits, noisy.llr(ebn0_db)
    contenders = [
        from_numpy("coopnet", partial(code.decode, llr), bits),
        in_flowgraph(abp_decoder(code), [llr], [bits], 2),
        from_numpy("coopnet, hard decisions", partial(code.decode, llr, 0), bits),
    ]
    title = f"Soft decoding of RS(31, 27): up to {PASSES} passes of ABP, Eb/N0 {ebn0_db} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_loops(rounds: int, progress: Progress) -> Comparison:
    code, ebn0_db, frames = MarcCode(), 4, 32
    noisy = FadedFrames(code, ebn0_db, frames, np.random.default_rng(0))
    sent, masks = noisy.bits.reshape(-1, code.k), np.full((frames, 1), 3, np.float32)
    decoders = {
        "coopnet": partial(code.decode, *noisy.llr),
        "double-precision reference": partial(code.decode, *noisy.llr, reference=True),
    }
    contenders = [
        from_numpy(name, decode, sent, 4 if name == "coopnet" else 1)
        for name, decode in decoders.items()
    ]
    contenders.append(in_flowgraph(marc_decoder(code), [*noisy.llr, masks], list(noisy.bits), 4))
    ber, exact_ber = (float(np.mean(np.array(each()) != noisy.bits)) for each in decoders.values())
    notes = [f"The BER is {ber:.2e}, and the reference's is {exact_ber:.2e}."]
    title = (
        f"The whole MARC decoder: RS(15, 11), (5,7), 10 iterations, Rayleigh, Eb/N0 {ebn0_db} dB"
    )
    figures = {"ber": ber, "reference_ber": exact_ber}
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), notes, figures)


BENCHMARKS = {
    "bcjr-4": partial(compare_bcjr, "5,7"),
    "bcjr-8": partial(compare_bcjr, "15,17"),
    "bcjr-16": partial(compare_bcjr, "23,35"),
    "rs-15": partial(compare_hard, 15, 11),
    "rs-255": partial(compare_hard, 255, 223),
    "abp": compare_soft,
    "marc": compare_loops,
}
