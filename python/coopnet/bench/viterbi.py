# SPDX-License-Identifier: GPL-3.0-or-later
"""Viterbi decoding beside gr-fec, gr-trellis and IT++, and what a relay saves by decoding once."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from gnuradio import blocks, fec, gr

from .._native import call_fec_decoder, viterbi_decoder
from ..base.arrays import Bits, Llrs
from ..codes.combining import XOR_RULES
from ..codes.conv_code import ConvCode
from .contenders import from_numpy, in_flowgraph
from .frames import NoisyFrames
from .timing import Comparison, Progress, race

FRAMES = 512
EBN0_DB = 3.0
CALLS = 8
"""In a round, for a decoder so fast that one call would be lost in the clock's noise."""


def gr_fec_decoder(code: ConvCode, llr: Llrs) -> Callable[[], Bits]:
    """For K=7. Its input is turned into bytes beforehand, off its clock."""
    reversed_taps = [int(f"{generator:07b}"[::-1], 2) for generator in code.generators]
    decoder = fec.cc_decoder.make(code.k, 7, 2, reversed_taps, 0, 0, fec.CC_TERMINATED, False)
    soft = np.clip(128 + 48 * llr / llr.std(), 0, 255).astype(np.uint8)
    return partial(call_fec_decoder, decoder, soft)


def gr_trellis_decoder(code: ConvCode, llr: Llrs) -> Callable[[], Bits]:
    """For rate 1/2. It has only blocks, so this runs a flowgraph."""
    from gnuradio import digital, trellis  # slow to import
    from gnuradio.trellis import viterbi_combined_fb  # older releases lack it

    machine, steps = trellis.fsm(1, 2, list(code.generators)), code.n // 2
    points = [-1, -1, -1, 1, 1, -1, 1, 1]
    decoder = viterbi_combined_fb(machine, steps, 0, 0, 2, points, digital.TRELLIS_EUCLIDEAN)
    source, sink, graph = (
        blocks.vector_source_f(llr.ravel().tolist()),
        blocks.vector_sink_b(),
        gr.top_block(),
    )
    graph.connect(source, decoder, sink)

    def decode() -> Bits:
        source.rewind()
        sink.reset()
        graph.run()
        return np.frombuffer(bytes(sink.data()), np.uint8).reshape(-1, steps)[:, : code.k]

    return decode


def _against_peers(generators: str, rounds: int, progress: Progress) -> Comparison:
    code = ConvCode(200, generators)
    noisy = NoisyFrames(code, FRAMES)
    bits, llr = noisy.bits, noisy.llr(EBN0_DB)
    contenders = [
        from_numpy("coopnet", partial(code.decode, llr), bits, CALLS),
        from_numpy("coopnet, precision 16", partial(code.decode, llr, 16), bits, CALLS),
        in_flowgraph(viterbi_decoder(code), [llr], [bits], 8 * CALLS),
    ]
    if code.constraint_length == 7:
        contenders.append(from_numpy("gr-fec cc_decoder", gr_fec_decoder(code, llr), bits, CALLS))
    with suppress(ImportError):
        from .._itpp_peers import viterbi

        contenders.append(from_numpy("IT++", partial(viterbi, code, llr), bits))
    with suppress(ImportError):
        decoder = gr_trellis_decoder(code, llr)
        contenders.append(from_numpy("gr-trellis, in a flowgraph", decoder, bits))
    title = f"Viterbi decoding: ({generators}), 200 bits, Eb/N0 {EBN0_DB} dB"
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), [], {})


def _saving(rounds: int, progress: Progress) -> Comparison:
    code = ConvCode()
    first, second = (NoisyFrames(code, FRAMES, seed) for seed in (0, 1))
    a, b, xor = first.llr(5), second.llr(5), first.bits ^ second.bits
    decoders: dict[str, Callable[[], Bits]] = {
        f"{rule} rule, one decoder": partial(code.decode_xor, a, b, rule)
        for rule in sorted(XOR_RULES, reverse=True)
    }
    decoders["two decoders"] = lambda: code.decode(a) ^ code.decode(b)
    contenders = [from_numpy(name, each, xor, 4 * CALLS) for name, each in decoders.items()]
    timings = race(contenders, rounds, progress)
    savings = {f"saving_{t.name.split()[0]}": 1 - timings[-1].rate / t.rate for t in timings[:-1]}
    listed = ", ".join(
        f"{share:.0%} by {name.removeprefix('saving_')}" for name, share in savings.items()
    )
    title = "A relay's XOR of two packets: (23,35), 200 bits, Eb/N0 5 dB"
    return Comparison(title, "Mb/s", timings, [f"Time saved: {listed}."], savings)


BENCHMARKS = {
    "viterbi": partial(_against_peers, "23,35"),
    "viterbi-k7": partial(_against_peers, "133,171"),
    "soft-xor": _saving,
}
