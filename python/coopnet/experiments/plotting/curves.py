# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep as a plot of error rates."""

from dataclasses import replace

import numpy as np

from ...base.values import PathLike
from ...channels.model import CHANNELS
from ...network.charts import Chart, Panel, Series, Threshold
from ...schemes import Scheme, all_schemes
from ..sweep.results import AXES, Setup, Sweep, show_value
from .limits import limit_db, rayleigh_outage
from .plots import draw

RATE_NAMES = {"fer": "Frame error rate", "ber": "Bit error rate"}
OUTAGE_POINTS = 12
FARTHEST_LIMIT_DB = 10  # a line any further off would squeeze the curves into a corner


def series_of(curve: Sweep, rate: str, label: str, style: int) -> Series:
    curve = curve.only(sorted(curve, key=lambda point: point.snr_db))
    x, y, interval = (getattr(curve, name) for name in (curve.axis, rate, f"{rate}_interval"))
    return Series(label, x, y, interval, style=style)


def _scheme(setup: Setup) -> Scheme | None:
    """None for a scheme or a setting that this release does not have, or the user's own."""
    if setup.digests or setup.channel not in CHANNELS:
        return None
    try:
        return all_schemes()[setup.scheme](**setup.settings)
    except (KeyError, TypeError, ValueError):
        return None


def _limits(curve: Sweep, style: int) -> tuple[list[Series], list[Threshold]]:
    setup, snr_db = curve[0].setup, curve.snr_db
    if (scheme := _scheme(setup)) is None:
        return [], []
    shift = getattr(curve[0], curve.axis) - curve[0].snr_db
    if setup.channel == "awgn":
        limit = limit_db(scheme, setup.links_db)
        near = snr_db.min() - FARTHEST_LIMIT_DB < limit < snr_db.max() + FARTHEST_LIMIT_DB
        return [], [Threshold("capacity", limit + shift, style=style)] * bool(near)
    grid = np.linspace(snr_db.min(), snr_db.max(), OUTAGE_POINTS)
    outage = rayleigh_outage(scheme, setup.links_db, grid)
    series = Series("capacity outage", grid + shift, outage, kind="limit", style=style)
    return [series] * bool(np.isfinite(outage).any()), []


def _title(sweep: Sweep) -> str:
    """What all the curves share, of the scheme, the channel and the fixed links."""
    first, *others = sweep.setups
    names = {"scheme": "{}", "channel": "{}"} | {n: f"{n} {{}} dB" for n in first.links_db}
    return ", ".join(
        names[name].replace("{}", show_value(value))
        for name, value in first.flat().items()
        if name in names and all(other.flat().get(name) == value for other in others)
    )


def sweep_chart(sweep: Sweep) -> Chart:
    sweep = sweep.only(point for point in sweep if point.frames)
    if not sweep.points:
        raise ValueError("there is nothing to plot yet: no point has any frames")
    labels, curves = list(sweep.labels().values()), sweep.curves
    panels = []
    for rate, name in RATE_NAMES.items():
        series = [
            series_of(curve, rate, label or "simulated", style)
            for style, (curve, label) in enumerate(zip(curves, labels, strict=True))
        ]
        panels.append(
            Panel(f"{AXES[sweep.axis]} (dB)", name, series, (), True, title=_title(sweep))
        )
    limits = [_limits(curve, style) for style, curve in enumerate(curves)]
    outages = [series for found, _ in limits for series in found]
    lines = [line for _, found in limits for line in found]
    fer, ber = panels
    return [replace(fer, series=[*fer.series, *outages], thresholds=lines), ber]


def plot_sweep(sweep: Sweep, path: PathLike) -> None:
    """Draws FER and BER with their intervals and the theoretical limit, as PNG, SVG or PDF."""
    draw(sweep_chart(sweep), path)
