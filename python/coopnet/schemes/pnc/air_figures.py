# SPDX-License-Identifier: GPL-3.0-or-later
"""What radios cost the shared slot, and what they cannot stand."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...network.charts import Chart, Panel, Series
from ...network.figure import Figure, Lab
from .air_trial import AirTrial
from .nodes import Shape
from .scheme import Pnc

FER = "Frame error rate of the relay's XOR"
TWO = Shape(2, 2, 2)
DOPPLER_HZ = 8
"""Walking pace, at 2.4 GHz."""


def _measured(
    lab: Lab,
    label: str,
    style: int,
    x: Sequence[float],
    trial: Callable[[float], AirTrial],
    max_frames: int,
) -> Series:
    errors, max_frames = (20, max_frames // 10) if lab.quick else (100, max_frames)
    counts = [trial(each).count(Pnc().code, errors, max_frames, lab.seed) for each in x]
    return lab.counted(label, x, counts, style)


def _loss(lab: Lab) -> Chart:
    panels = []
    for sensors, snr_db in ((1, [7, 10, 13, 16, 19, 22]), (2, [-1, 1, 3, 5, 7, 9])):
        shape = Shape(sensors, sensors, sensors)
        scheme = Pnc(sensors, sensors, sensors, precoder="none", detector="ml", measure="relay")
        frames = 2000 if lab.quick else 20_000
        ideal = lab.error_rates(
            scheme,
            snr_db,
            {},
            label="ideal reception",
            style=0,
            max_frames=frames,
            channel="rayleigh",
        )
        air = _measured(lab, "simulated radios", 1, snr_db, partial(AirTrial, shape), 6000)
        title = f"K = Q = N = {sensors}"
        panels.append(
            Panel(
                "Mean Es/N0 of each link's payload (dB)",
                FER,
                [ideal, air],
                log_y=True,
                title=title,
            )
        )
    return panels


def _offsets(lab: Lab) -> Chart:
    def series(x: Sequence[float], name: str) -> list[Series]:
        return [
            _measured(lab, f"{snr_db} dB", style, x, partial(_faulty, snr_db, name), 1000)
            for style, snr_db in enumerate((3, 7))
        ]

    frequency = series([0, 100, 200, 300, 400, 500, 700], "frequency_error")
    arrival = series([0, 5, 10, 12, 14, 16, 20], "lateness")
    return [
        Panel("The destination's frequency error (Hz at 1 MS/s)", FER, frequency, log_y=True),
        Panel("The destination's lateness (samples)", FER, arrival, log_y=True),
    ]


def _faulty(snr_db: float, name: str, amount: float) -> AirTrial:
    fault: dict[str, Any] = {name: amount}
    return AirTrial(TWO, snr_db, **fault)


def _aged(shape: Shape, age_ms: float) -> AirTrial:
    from scipy.special import j0  # slow to import

    return AirTrial(shape, 3, align=True, correlation=j0(2 * np.pi * DOPPLER_HZ * age_ms / 1e3))


def _feedback(lab: Lab) -> Chart:
    ages = [0, 10, 20, 30, 48]
    series = [
        _measured(lab, f"align, N = {n}", style, ages, partial(_aged, Shape(2, 2, n)), 1000)
        for style, n in enumerate((2, 4))
    ]
    series.append(_measured(lab, "no precoder", 2, [0, 48], lambda _: AirTrial(TWO, 3), 1000))
    x_label = f"Age of the feedback (ms, at a Doppler shift of {DOPPLER_HZ} Hz)"
    return [Panel(x_label, FER, series, log_y=True, title="K = Q = 2, 3 dB")]


AIR_FIGURES = [
    Figure("air", "The shared slot through simulated radios, beside ideal reception.", _loss),
    Figure("air-offsets", "What a sender's frequency error or lateness costs.", _offsets),
    Figure("air-feedback", "What the age of the precoder's feedback costs.", _feedback),
]
