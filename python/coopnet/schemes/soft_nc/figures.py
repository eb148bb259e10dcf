# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figures 4 to 6, and the two-way network that it leaves for later."""

from fractions import Fraction

import numpy as np

from ...network.charts import Chart, Panel, Series
from ...network.figure import Figure, Lab
from ...theory.capacity import bpsk_capacity, bpsk_error_rate, bsc_capacity
from .capacity import xor_capacity
from .nodes import MODES
from .scheme import SoftNc

LABELS = {
    "separate": "two soft decoders",
    "exact": "exact rule, one decoder",
    "min": "min rule, one decoder",
    "separate-hard": "two hard decoders",
    "hard": "hard rule, one decoder",
}


def _capacity(_lab: Lab) -> Chart:
    snr_db = np.arange(-10, 10.1, 0.25)
    curves = {
        "AWGN, traditional": bpsk_capacity(snr_db),
        "AWGN, combined": xor_capacity(snr_db, snr_db),
        "BSC, traditional": bsc_capacity(bpsk_error_rate(snr_db)),
        "BSC, combined": xor_capacity(snr_db, snr_db, "hard"),
    }
    series = [
        Series(label, snr_db, capacity, kind="theory", style=style)
        for style, (label, capacity) in enumerate(curves.items())
    ]
    return [Panel("Es/N0 per link (dB)", "Capacity (bits per symbol)", series, y_range=(0, 1.02))]


def _relay_panel(lab: Lab, rate: str, first_db: dict[str, float]) -> Panel:
    series = [
        lab.error_rates(
            SoftNc(measure="relay", combine=combine, rate=float(Fraction(rate))),
            first + np.arange(0, 2.6 if lab.quick else 4.1, 0.5),
            {},
            label=LABELS[combine],
            style=list(LABELS).index(combine),
            max_frames=10_000 if lab.quick else 500_000,
            rate="ber",
            axis="ebn0_db",
        )
        for combine, first in first_db.items()
    ]
    return Panel(
        "Eb/N0 per link (dB)", "Bit error rate of the XOR", series, log_y=True, title=f"rate {rate}"
    )


def _inputs(lab: Lab) -> Chart:
    return [_relay_panel(lab, "1/2", dict(zip(LABELS, (2, 3, 3, 4, 4.5), strict=True)))]


def _rates(lab: Lab) -> Chart:
    starts = {"1/2": (2, 3), "3/4": (2.5, 3), "7/8": (3, 3.5)}
    return [_relay_panel(lab, rate, {"separate": a, "min": b}) for rate, (a, b) in starts.items()]


def _fading(lab: Lab) -> Chart:
    # Rate 1/3 gives the two ends the air time that the relay would take.
    schemes = {"no relay, rate 1/3": SoftNc(generators="25,33,37", relay_mode="off")}
    schemes |= {f"relay {mode}": SoftNc(relay_mode=mode) for mode in MODES}
    series = [
        lab.error_rates(
            scheme,
            np.arange(5, 21 if lab.quick else 26, 2.5),
            {},
            label=label,
            style=style,
            max_frames=20_000 if lab.quick else 1_000_000,
            channel="rayleigh",
            axis="ebn0_db",
        )
        for style, (label, scheme) in enumerate(schemes.items())
    ]
    title = "Equal Rayleigh links, and 3.06 channel uses per bit or fewer"
    return [Panel("Eb/N0 (dB)", "Frame error rate at the ends", series, log_y=True, title=title)]


FIGURES = [
    Figure("capacity", "Capacity of the traditional and the combined channel (fig. 4).", _capacity),
    Figure("inputs", "BER of the relay's XOR, for hard and soft inputs (fig. 5).", _inputs),
    Figure("rates", "BER of the relay's XOR at rates 1/2, 3/4 and 7/8 (fig. 6).", _rates),
    Figure(
        "fading", "The two-way network in Rayleigh fading, against no relay at equal cost.", _fading
    ),
]
