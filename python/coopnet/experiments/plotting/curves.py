# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep as a plot of error rates."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ...base import values
from ...base.values import PathLike
from ...channels.model import NativeModel
from ...network.charts import Chart, Panel, Series, Threshold
from ...network.scheme import Scheme, described
from ...simulation.conditions import Conditions
from ...theory.capacity import Floats
from ..sweep.results import AXES, Sweep, show_value
from .limits import fading_outage, least_snr_db, limit_db
from .plots import draw

PANELS = {
    "fer": "Frame error rate",
    "ber": "Bit error rate",
    "throughput": "Throughput (bits per channel use)",
}
USUAL_PANELS = ("fer", "ber")
THEORY_POINTS = 12
FARTHEST_LIMIT_DB = 10  # a line any further off would squeeze the curves into a corner


def series_of(curve: Sweep, rate: str, label: str, style: int) -> Series:
    curve = curve.only(sorted(curve, key=lambda point: point.snr_db))
    interval = getattr(curve, f"{rate}_interval", None)
    return Series(label, getattr(curve, curve.axis), getattr(curve, rate), interval, style=style)


@dataclass
class _Theory:
    """Against Es/N0."""

    curves: dict[str, Floats] = field(default_factory=dict)
    """Any of the `PANELS`, and "outage"."""
    limit_db: float = np.nan


def _theory(scheme: Scheme, conditions: Conditions, grid: Floats) -> _Theory:
    network, model = described(scheme), conditions.model
    by_name = set(conditions.links_db(network.round)) == set(network.link_names)
    if conditions.doppler or not (by_name and isinstance(model, NativeModel)):
        return _Theory()

    def predicted(snr_db: float) -> dict[str, float]:
        return scheme.predicted(replace(conditions, snr_db=snr_db).links_db(network.round), model)

    rows, found = [predicted(each) for each in grid], _Theory()
    # With estimated channels a limit still holds, but no error rate does.
    names = [name for name in rows[0] if name == "outage" or not conditions.pilots]
    found.curves = {name: np.array([row[name] for row in rows]) for name in names}
    bounded = conditions.positions is None and set(conditions.links) <= set(scheme.links)
    if model.powers() is None and found.curves.pop("outage", None) is not None:
        found.limit_db = least_snr_db(lambda snr_db: predicted(snr_db)["outage"] < 0.5)
    elif model.powers() is None and bounded:
        found.limit_db = limit_db(scheme, conditions.links)
    elif bounded and not rows[0]:
        found.curves["outage"] = fading_outage(scheme, conditions.links, grid, model.powers())
    return found


def _beside(curve: Sweep, style: int) -> tuple[dict[str, list[Series]], list[Threshold]]:
    """What theory adds to each panel, and the limit on AWGN."""
    curve = curve.only(sorted(curve, key=lambda point: point.snr_db))
    snr_db, known = curve.snr_db, curve[0].setup.built_in()
    grid = np.linspace(snr_db.min(), snr_db.max(), THEORY_POINTS)
    theory = _theory(*known, grid) if known else _Theory()
    # The energy that is really sent may change along a curve.
    shifts = getattr(curve, curve.axis) - snr_db
    x, series = grid + np.interp(grid, snr_db, shifts), {name: list[Series]() for name in PANELS}
    for name, y in theory.curves.items():
        if np.isfinite(y).any() and name == "outage":
            series["fer"].append(Series("capacity outage", x, y, kind="limit", style=style))
        elif np.isfinite(y).any():
            series[name].append(
                Series("theory", x, _near(y, curve, name), kind="theory", style=style)
            )
    limit = theory.limit_db
    if not snr_db.min() - FARTHEST_LIMIT_DB < limit < snr_db.max() + FARTHEST_LIMIT_DB:
        return series, []
    return series, [
        Threshold("capacity", limit + float(np.interp(limit, snr_db, shifts)), style=style)
    ]


def _near(theory: Floats, curve: Sweep, rate: str) -> Floats:
    """Without what lies so far below any measurable rate that it would squeeze the rest."""
    trials = {"fer": curve.frames, "ber": curve.bits}
    return (
        np.where(theory > 0.01 / trials[rate].max(), theory, np.nan) if rate in trials else theory
    )


def shared_title(sweep: Sweep) -> str:
    """What all the curves share, of the scheme, the channel and the fixed links."""
    first, *others = sweep.setups
    names = {"scheme": "{}", "channel": "{}"} | {n: f"{n} {{}} dB" for n in first.links_db}
    names |= {
        name: f"{name.replace('_', ' ')} {{}}" for name in first.details if name != "positions"
    }
    return ", ".join(
        names[name].replace("{}", show_value(value))
        for name, value in first.flat().items()
        if name in names and all(other.flat().get(name) == value for other in others)
    )


def read_panels(given: Iterable[str] | str) -> list[str]:
    names = given.split(",") if isinstance(given, str) else list(given)
    return list(dict.fromkeys(values.choice("panels", name, PANELS) for name in names or [""]))


def sweep_chart(sweep: Sweep, panels: Iterable[str] | str = USUAL_PANELS) -> Chart:
    sweep = sweep.only(point for point in sweep if point.frames)
    if not sweep.points:
        raise ValueError("there is nothing to plot yet: no point has any frames")
    labels, curves = list(sweep.labels().values()), sweep.curves
    theory = [_beside(curve, style) for style, curve in enumerate(curves)]
    chart = []
    for name in read_panels(panels):
        series = [
            series_of(curve, name, label or "simulated", style)
            for style, (curve, label) in enumerate(zip(curves, labels, strict=True))
        ]
        series += [each for found, _ in theory for each in found[name]]
        lines = [line for _, found in theory for line in found if name == "fer"]
        x_label, log_y = f"{AXES[sweep.axis]} (dB)", name != "throughput"
        chart.append(Panel(x_label, PANELS[name], series, lines, log_y, title=shared_title(sweep)))
    return chart


def plot_sweep(sweep: Sweep, path: PathLike, panels: Iterable[str] | str = USUAL_PANELS) -> None:
    """Draws a sweep, with its 95 % intervals and any theory.

    Args:
        sweep: From `sweep` or `load_sweep`.
        path: The file to write, ending in .png, .svg or .pdf.
        panels: Any of "fer", "ber" and "throughput".
    """
    draw(sweep_chart(sweep, panels), path)
