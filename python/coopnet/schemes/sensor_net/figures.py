# SPDX-License-Identifier: GPL-3.0-or-later
"""One sensor's throughput, against fixed rates that are chosen with hindsight."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...network.charts import Chart, Panel, Series
from ...network.figure import Figure, Lab
from ...network.finding import find_scheme
from . import rates
from .scheme import SensorNet

DESIGN_OFFSETS_DB = {"awgn": (-1.2, -0.8, -0.5, -0.3, -0.15, 0), "rayleigh": range(-7, 4)}
SLOW_ROUNDS = 50
HIGHEST_REPEAT = 7


def _throughputs(
    lab: Lab,
    scheme: Any,
    grid: Sequence[float],
    channel: str,
    frames: int,
    label: str = "",
    style: int = 0,
) -> Series:
    return lab.error_rates(
        scheme,
        grid,
        {},
        label=label,
        style=style,
        max_frames=frames,
        channel=channel,
        rate="throughput",
        effort=frames,
    )


def _fixed_for(snr_db: float) -> Any:
    """One RA-coded link, whose rate and modulation suit a steady channel of this Es/N0."""
    route = rates.direct(snr_db)
    rate = max(1 / (route.symbols * rates.BITS[route.modulation]), 1 / (HIGHEST_REPEAT + 1))
    settings: dict[str, Any] = {
        "rate": rate,
        "repeat": max(int(np.ceil(1 / rate)) - 1, 4),
        "modulation": rates.NAMES[route.modulation],
        "puncturing": "periodic",
        "fraction": 0,
    }
    return find_scheme("ra-relay")(**settings)


def _best_fixed(lab: Lab, grid: Sequence[float], channel: str) -> Series:
    frames, best = 100 if lab.quick else 2000, []
    for db in grid:
        schemes = [
            _fixed_for(db + each) for each in DESIGN_OFFSETS_DB[channel][:: 1 + 3 * lab.quick]
        ]
        best.append(max(np.max(_throughputs(lab, s, [db], channel, frames).y) for s in schemes))
    return Series("best fixed rate, with no header", grid, best, style=1)


def _throughput(lab: Lab) -> Chart:
    grid = [0.0, 20.0] if lab.quick else [-5, -4, -2, 0, 2.5, 5, 7.5, 10, 12.5, 15, 17.5, 20]
    frames, fine = 200 if lab.quick else 8000, np.linspace(-5, 20, 51)
    capacity = Series("capacity", fine, np.log2(1 + 10 ** (fine / 10)), kind="limit")
    ours = _throughputs(lab, SensorNet(1), grid, "awgn", frames, "sensor-net")
    steady = [ours, _best_fixed(lab, grid, "awgn"), capacity]

    grid = grid if lab.quick else list(range(-5, 21, 5))
    slow, label = SensorNet(1, coherence=SLOW_ROUNDS), f"sensor-net, {SLOW_ROUNDS} rounds a fade"
    fading = [
        _throughputs(
            lab, SensorNet(1), grid, "rayleigh", 4 * frames, "sensor-net, a fade each round"
        ),
        _best_fixed(lab, grid, "rayleigh"),
        _throughputs(lab, slow, grid, "rayleigh", 8 * frames, label, 2),
    ]
    labels = "Mean Es/N0 (dB)", "Throughput (bits per channel use)"
    return [Panel(*labels, steady, title="AWGN"), Panel(*labels, fading, title="Rayleigh fading")]


FIGURES = [Figure("throughput", "One sensor against the best fixed rate.", _throughput)]
