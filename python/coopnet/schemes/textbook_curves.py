# SPDX-License-Identifier: GPL-3.0-or-later
"""For the textbook schemes' figures: a simulated curve in Rayleigh fading, on top of its theory."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..channels.model import Rayleigh
from ..network.charts import Series
from ..network.figure import Lab
from .textbook import Textbook

UNCODED: dict[str, Any] = {"k": 200, "code": "none"}
THEORY_POINTS = 16


def over_theory(
    lab: Lab,
    scheme: Textbook,
    grid_db: Sequence[float],
    label: str,
    style: int,
    rate: str = "fer",
    axis: str = "snr_db",
) -> list[Series]:
    """Every link has the same mean SNR, which goes through `grid_db`."""
    network = scheme.network()
    gap_db = 10 * np.log10(network.symbols_per_bit) * (axis == "ebn0_db")
    most = (2000 if rate == "throughput" else 10_000) * (1 if lab.quick else 20)
    effort = 1 if lab.quick else 100 if rate == "throughput" else 3
    simulated = lab.error_rates(
        scheme,
        np.add(grid_db, gap_db),
        {},
        label=label,
        style=style,
        max_frames=most,
        channel="rayleigh",
        rate=rate,
        axis=axis,
        effort=effort,
    )
    snr_db = np.linspace(min(grid_db), max(grid_db), THEORY_POINTS)
    rows = [scheme.predicted(dict.fromkeys(network.link_names, db), Rayleigh()) for db in snr_db]
    # The energy that a protocol really sends changes with the SNR.
    x = snr_db + np.interp(snr_db, grid_db, np.subtract(simulated.x, grid_db))
    return [simulated, Series("theory", x, [row[rate] for row in rows], kind="theory", style=style)]
