# SPDX-License-Identifier: GPL-3.0-or-later
"""What the radio layer costs against ideal reception: the figures in docs/performance.md.

Run it as `PYTHONPATH=tests:$PYTHONPATH build/venv/bin/python benchmarks/radio_error_rates.py`.
"""

import numpy as np
from gnuradio.coopnet import RaCode
from gnuradio.coopnet.radio import BurstHeader, BurstLayout, BurstModulator
from support import air, models

FRAMES = 4000
BACKOFF_DB = 12
BURSTS = 20_000
rng = np.random.default_rng(0)


def frame_error_rate(code: RaCode, snr_db: float, by_radio: bool) -> float:
    bits = rng.integers(0, 2, (FRAMES, code.k), dtype=np.uint8)
    words = code.encode(bits)
    if by_radio:
        receptions = air.over_the_air(BurstLayout(code.n), 2.0 * words - 1, snr_db, rng)
        llr = np.array([air.llr_of(each, code.n) for each in receptions])
    else:
        llr = models.bpsk_llr(words, snr_db, rng)
    return float(np.mean(np.any(code.decode(llr) != bits, axis=1)))


def snr_needed(code: RaCode, start_db: float, by_radio: bool) -> float:
    """For FER 1e-2, between the two points 0.15 dB apart that enclose it."""
    snr_db, before = start_db, frame_error_rate(code, start_db, by_radio)
    assert before > 1e-2
    while (after := frame_error_rate(code, snr_db + 0.15, by_radio)) > 1e-2:
        snr_db, before = snr_db + 0.15, after
    return snr_db + 0.15 * float(np.log(before / 1e-2) / np.log(before / after))


def energy_of(symbols: int) -> float:
    """Of a burst with so many, in units of one of them."""
    layout = BurstLayout(symbols)
    payload = rng.choice([-1.0, 1.0], symbols) if symbols else None
    samples = BurstModulator(BACKOFF_DB).modulate(layout, BurstHeader(), payload)
    return float(np.sum(np.abs(samples) ** 2) * BurstLayout.occupancy * 10 ** (BACKOFF_DB / 10))


for symbols in (400, 4000, 8000, 48_000):
    alone, beacon = (10 * np.log10((energy_of(symbols) + b) / symbols) for b in (0, energy_of(0)))
    print(f"{symbols} symbols: {alone:.2f} dB more energy, and {beacon:.2f} dB with a beacon")

for rate, start_db in ((1 / 2, -1.4), (1 / 4, -5.0)):
    code = RaCode(2000, rate=rate)
    ideal, real = snr_needed(code, start_db, False), snr_needed(code, start_db + 0.1, True)
    print(f"rate {rate}: ideal {ideal:.2f} dB, radio {real:.2f} dB, loss {real - ideal:.2f} dB")

for name, paths in (("flat", ((0, 1),)), ("three paths", air.THREE_PATHS)):
    receptions = air.over_the_air(BurstLayout(0), [None] * BURSTS, -5, rng, paths)
    print(f"{name}: {receptions.count(None)} of {BURSTS} bursts or headers lost at -5 dB")
    for compact, snrs_db in ((False, (-9, -8, -7, -6)), (True, (-2, -1, 0, 1, 2))):
        layout = BurstLayout(0, version=2, compact=compact)
        lost = {
            db: air.over_the_air(layout, [None] * 2000, db, rng, paths).count(None) / 2000
            for db in snrs_db
        }
        print(f"  {'compact' if compact else 'robust'}, share lost by Es/N0: {lost}")
