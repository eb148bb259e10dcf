# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders of `marc`: BCJR against IT++, Reed-Solomon against libfec, and the whole loop."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .._marc import abp_decoder, bcjr_decoder, marc_decoder
from ..algebraic_codes import PASSES, ReedSolomon
from ..arrays import Bits, Llrs
from ..rsc_code import RscCode
from ..schemes.marc import MarcCode
from ..schemes.marc.noise import NoisyFrames, gaussian_llrs
from ..streams import BIT, FLOAT, join, ports, streams
from .flowgraph import in_flowgraph
from .timing import Comparison, Contender, Progress, race


def _contender(
    name: str, decode: Callable[[], Any], sent: Bits, units: int, repeats: int = 1
) -> Contender:
    """Every round decodes the same frames, so their errors are counted once, off the clock."""
    decoded = np.reshape(decode(), (-1, sent.shape[1]))
    errors = int(np.any(decoded != sent[: len(decoded)], axis=1).sum())

    def work(_: int) -> tuple[int, int]:
        for _ in range(repeats):
            decode()
        return repeats * len(decoded), repeats * errors

    return Contender(name, work, units)


def _in_flowgraph(block: Any, inputs: Sequence[Llrs], sent: Bits, repeats: int) -> Contender:
    tiled = [np.tile(each, (repeats, 1)) for each in inputs]
    return in_flowgraph("coopnet, in a flowgraph", block, tiled, np.tile(sent, (repeats, 1)))


def _both_users(code: MarcCode) -> gr.hier_block2:
    """The decoder with one output, on which the second user's frame follows the first's."""
    node = gr.hier_block2("marc_both_users", streams(*[FLOAT] * 4), streams(BIT))
    decoder, both = marc_decoder(code), blocks.stream_mux(BIT, [code.k, code.k])
    join(node, ports(node, 0, 4), decoder)
    join(node, ports(decoder, 0, 2), both)
    node.connect(both, node)
    return node


def compare_bcjr(generators: str, rounds: int, progress: Progress) -> Comparison:
    code, ebn0_db = RscCode(1024, generators, termination="terminated"), 4
    generator = np.random.default_rng(0)
    bits = generator.integers(0, 2, (128, code.k), dtype=np.uint8)
    llr = gaussian_llrs(code.encode(bits), code.rate * 10 ** (ebn0_db / 10), generator)
    contenders = [
        _contender("coopnet", partial(code.decode, llr, "max-log"), bits, code.k, 40),
        _in_flowgraph(bcjr_decoder(code, "max-log"), [llr], bits, 40),
        _contender("coopnet, log-MAP", partial(code.decode, llr), bits, code.k, 20),
    ]
    notes = []
    try:
        from .._itpp_bcjr_peers import BcjrPeer
    except ImportError:
        notes.append("IT++ was not found at build time; install libitpp-dev and build again.")
    else:
        peer = BcjrPeer(code, "max-log")
        contenders.append(_contender("IT++", lambda: peer.decode_soft(llr) > 0, bits, code.k))
    title = f"Max-log BCJR: generators {generators}, k={code.k}, Eb/N0 {ebn0_db} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), notes, {})


def compare_hard(n: int, k: int, rounds: int, progress: Progress) -> Comparison:
    code, errors, generator = ReedSolomon(n, k), (n - k) // 2, np.random.default_rng(0)
    size, units = 1 << code.symbol_bits, k * code.symbol_bits
    data = generator.integers(0, size, (200_000 // n, k), dtype=np.uint8)
    words = code.encode(data)
    wrong = generator.random(words.shape).argsort(axis=1) < errors
    words ^= wrong * generator.integers(1, size, words.shape, dtype=np.uint8)
    contenders = [_contender("coopnet", lambda: code.decode(words)[0], data, units, 4)]
    notes = []
    try:
        from .._libfec_peers import RsPeer
    except ImportError:
        notes.append("libfec was not found at build time; install libfec-dev and build again.")
    else:
        peer = RsPeer(n, k, code.symbol_bits, code.field_poly, 1, 1)
        contenders.append(
            _contender("libfec", lambda: peer.decode(words)[0][:, :k], data, units, 2)
        )
    title = f"Hard decoding of {code}, with {errors} errors in each word"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), notes, {})


def compare_soft(rounds: int, progress: Progress) -> Comparison:
    code, ebn0_db, generator = ReedSolomon(31, 27).binary, 5, np.random.default_rng(0)
    bits = generator.integers(0, 2, (4096, code.k), dtype=np.uint8)
    llr = gaussian_llrs(code.encode(bits), code.rate * 10 ** (ebn0_db / 10), generator)
    contenders = [
        _contender("coopnet", partial(code.decode, llr), bits, code.k),
        _in_flowgraph(abp_decoder(code), [llr], bits, 4),
        _contender("coopnet, hard decisions", partial(code.decode, llr, 0), bits, code.k),
    ]
    title = f"Soft decoding of RS(31, 27): up to {PASSES} passes of ABP, Eb/N0 {ebn0_db} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def compare_loops(rounds: int, progress: Progress) -> Comparison:
    code, ebn0_db, frames = MarcCode(), 4, 32
    noisy = NoisyFrames(code, ebn0_db, frames, np.random.default_rng(0))
    sent, masks = noisy.bits.reshape(-1, code.k), np.full((frames, 1), 3, np.float32)
    decoders = {
        "coopnet": partial(code.decode, *noisy.llr),
        "double-precision reference": partial(code.decode, *noisy.llr, reference=True),
    }
    contenders = [
        _contender(name, decode, sent, code.k, 4 if name == "coopnet" else 1)
        for name, decode in decoders.items()
    ]
    in_turn = noisy.bits.swapaxes(0, 1).reshape(-1, code.k)
    contenders.append(_in_flowgraph(_both_users(code), [*noisy.llr, masks], in_turn, 8))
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
