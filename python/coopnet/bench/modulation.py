# SPDX-License-Identifier: GPL-3.0-or-later
"""A demapper beside the RA decoder behind it, on the same frames."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..base.arrays import Llrs
from ..codes.ra_code import RaCode
from ..modulation.modulation import Modulation
from .timing import Comparison, Contender, Progress, race

FRAMES = 128
SNR_DB = {"8psk": 6.5, "16qam": 7.5, "64qam": 12.5}
"""About where the decoder stops losing frames."""
CLEAR_DB = 30


def compare(name: str, rounds: int, progress: Progress) -> Comparison:
    code, modulation, generator = (
        RaCode(2000, rate=1 / 2),
        Modulation.named(name),
        np.random.default_rng(0),
    )
    bits = generator.integers(0, 2, (FRAMES, code.k), dtype=np.uint8)
    sent = modulation.map(code.encode(bits), scramble=True)
    noise = generator.normal(0, 0.5**0.5, (FRAMES, 2 * sent.shape[1])).view(complex)

    def demapper(snr_db: float, max_log: bool = False) -> "partial[Llrs]":
        gains = np.full(sent.shape, 10 ** (snr_db / 20), np.complex64)
        heard = (gains * sent + noise).astype(np.complex64)
        return partial(modulation.demap, heard, gains, code.n, True, max_log)

    def contender(label: str, work: Callable[[], object], llr: Llrs) -> Contender:
        errors = int((code.decode(llr) != bits).any(axis=1).sum())

        def turn(_: int) -> tuple[int, int]:
            work()
            return FRAMES, errors

        return Contender(label, turn, code.k)

    exact, rough = demapper(SNR_DB[name]), demapper(SNR_DB[name], max_log=True)
    llr, clear = exact(), demapper(CLEAR_DB)()
    contenders = [
        contender("exact demapper", exact, llr),
        contender("max-log demapper", rough, rough()),
        contender("RA decoder", partial(code.decode, llr), llr),
        contender(f"RA decoder at {CLEAR_DB} dB", partial(code.decode, clear), clear),
    ]
    title = f"Demapping and unscrambling {name}: RA, k=2000, rate 1/2, Es/N0 {SNR_DB[name]} dB"
    notes = ["A demapper's errors are those of the decoder behind it."]
    return Comparison(title, "Mb/s", race(contenders, rounds, progress), notes, {})


BENCHMARKS = {f"demap-{name}": partial(compare, name) for name in SNR_DB}
