# SPDX-License-Identifier: GPL-3.0-or-later
"""A comparison as a plot."""

from collections.abc import Iterable

from ...base.values import PathLike
from ...network.charts import Chart, Panel, Series
from ..compare.results import Comparison
from .curves import PANELS, read_panels, series_of, shared_title
from .plots import draw


def comparison_chart(comparison: Comparison, panels: Iterable[str] | str | None = None) -> Chart:
    usual = ["fer", *["throughput"] * comparison.by_throughput]
    everything = comparison.baseline.curve.only(p for each in comparison for p in each.curve)
    chart = []
    for name in read_panels(panels or usual):
        series = [series_of(c.curve, name, c.name, style) for style, c in enumerate(comparison)]
        if name == "fer":
            ends = [everything.ebn0_db.min(), everything.ebn0_db.max()]
            series.append(Series("target", ends, [comparison.fer] * 2, kind="limit"))
        log_y, title = name != "throughput", shared_title(everything)
        chart.append(Panel("Eb/N0 really spent (dB)", PANELS[name], series, (), log_y, title=title))
    return chart


def plot_comparison(
    comparison: Comparison, path: PathLike, panels: Iterable[str] | str | None = None
) -> None:
    """Draws a comparison against Eb/N0.

    Args:
        comparison: From `compare`.
        path: The file to write, ending in .png, .svg or .pdf.
        panels: Any of "fer", "ber" and "throughput". By default it draws the first, and the last
            too if a contender retransmits.
    """
    draw(comparison_chart(comparison, panels), path)
