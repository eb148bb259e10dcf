# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's two figures, and what it leaves out: more sources, poor peers and slow fades."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._native import max_sources, min_sources
from ...network.charts import Chart, Panel, Series, joined
from ...network.figure import Figure, Lab
from .code import NetworkCode
from .scheme import MultiSource
from .theory import precoded_ber, uncooperative_ber, union_bound

Z_95 = 1.96
SHORT = 96
"""Bits per packet. With perfect peers any length has the same BER, and this sees most fades."""
FINE_DB = np.linspace(0, 20, 41)
ALONE = Series("no cooperation", FINE_DB, uncooperative_ber(FINE_DB), kind="limit")


def _panel(title: str, series: list[Series]) -> Panel:
    labels = "Mean Es/N0 to the destination (dB)", "Bit error rate"
    return Panel(*labels, [*series, ALONE], log_y=True, y_range=(1e-6, 1), title=title)


def _simulated(
    lab: Lab, scheme: MultiSource, snr_db: Iterable[float], label: str, style: int, **links: float
) -> Series:
    frames = (20_000 if lab.quick else 1_000_000) * SHORT // scheme.k
    return lab.error_rates(
        scheme,
        snr_db,
        links,
        label=label,
        style=style,
        max_frames=frames,
        channel="rayleigh",
        rate="ber",
        effort=(4 if lab.quick else 10) * scheme.coherence,
    )


def _grid(lab: Lab, last_db: float) -> list[float]:
    return list(np.arange(0, last_db + 0.1, 5 if lab.quick else 2.5))


def _bound(code: NetworkCode, style: int, coherence: int = 1) -> Series:
    bound = union_bound(code, FINE_DB, coherence)
    return Series("union bound", FINE_DB, bound, kind="theory", style=style)


def _precoded(lab: Lab, sources: int, snr_db: list[float]) -> Series:
    draws = 100_000 if lab.quick else 4_000_000
    ber, error = np.array([precoded_ber(sources, db, draws, lab.seed) for db in snr_db]).T
    interval = np.column_stack([np.maximum(ber - Z_95 * error, 0), ber + Z_95 * error])
    return Series("Vandermonde precoding", snr_db, ber, interval, style=1)


def _ber(lab: Lab) -> Chart:
    panels = []
    for sources, last_db in ((3, 17.5), (4, 15)):
        scheme, snr_db = MultiSource(sources, k=SHORT), _grid(lab, last_db)
        series = [
            _simulated(lab, scheme, snr_db, "network code", 0),
            _bound(scheme.network_code, 0),
            _precoded(lab, sources, snr_db),
        ]
        panels.append(_panel(f"{sources} sources", series))
    return panels


def _diversity(lab: Lab) -> Chart:
    counts = range(min_sources, max_sources + 1)
    codes = {count: NetworkCode(count) for count in counts}
    orders = [
        Series("a new fade each phase", counts, [c.distance for c in codes.values()], style=0),
        Series("slow fading", counts, [c.slow_diversity for c in codes.values()], style=1),
    ]
    curves = []
    for style, (count, last_db) in enumerate(((2, 20), (4, 15), (8, 10), (16, 7.5))):
        scheme = MultiSource(count, k=SHORT)
        curves.append(_simulated(lab, scheme, _grid(lab, last_db), f"{count} sources", style))
        curves.append(_bound(codes[count], style))
    return [
        Panel("Sources", "Diversity order", orders, y_range=(0, 8), title="The built-in codes"),
        _panel("A new fade each phase", curves),
    ]


def _peers(lab: Lab) -> Chart:
    panels = []
    for coherence, title in ((1, "A new fade each phase"), (32, "A fade lasts 32 phases")):
        scheme, snr_db = MultiSource(4, k=200, coherence=coherence), _grid(lab, 15)
        series = [_simulated(lab, replace(scheme, k=SHORT), snr_db, "perfect peers", 0)]
        for style, gap_db in enumerate((20, 10, 0), 1):
            label = f"peers {gap_db} dB better"
            points = [
                _simulated(lab, scheme, [db], label, style, peer=db + gap_db) for db in snr_db
            ]
            series.append(joined(points))
        panels.append(_panel(f"{title}, k={scheme.k}", series))
    return panels


def _slow(lab: Lab) -> Chart:
    panels = []
    for sources, last_db in ((4, 15), (8, 10)):
        series = []
        for style, coherence in enumerate((1, 2, 32)):
            scheme = MultiSource(sources, k=SHORT, coherence=coherence)
            label = f"coherence {coherence}"
            series.append(_simulated(lab, scheme, _grid(lab, last_db), label, style))
            series.append(_bound(scheme.network_code, style, coherence))
        panels.append(_panel(f"{sources} sources", series))
    return panels


FIGURES = [
    Figure("ber", "BER of 3 and 4 sources, beside the union bound and precoding.", _ber),
    Figure("diversity", "Diversity and BER against the number of sources.", _diversity),
    Figure("peers", "BER of 4 sources that do not always hear each other.", _peers),
    Figure("slow", "BER when a fade outlasts a phase.", _slow),
]
