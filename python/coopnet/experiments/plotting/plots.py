# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws charts, in a style that a paper can print in grey."""

import io
import itertools
import math
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...base.outputs import destination, write_whole
from ...base.values import PathLike
from ...network.charts import Chart, Panel, Series, Threshold

FORMATS = ("png", "svg", "pdf")
# Okabe and Ito's colours, which the colour-blind can tell apart; markers do the same in grey.
COLOURS: tuple[str, ...] = (
    "#000000",
    "#D55E00",
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
)
COLOURS += ("#882255", "#999933", "#332288")  # Tol's
MARKERS = "os^Dv<>pXh*"
NEUTRAL = "0.35"
DASHES = {"points": "-", "marks": "", "theory": (0, (5, 2)), "limit": (0, (1, 1.6))}
PANEL_INCHES = (4.2, 3.6)
LEGEND_WIDTH, HANDLE_WIDTH = 60, 7  # in characters
STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.fontsize": 8,
    "axes.grid": True,
    "grid.color": "0.9",
    "lines.linewidth": 1.1,
    "lines.markersize": 4.5,
    "savefig.dpi": 170,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.hashsalt": "coopnet",
    "text.usetex": False,
    "text.parse_math": True,
}
UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def plot_format(path: PathLike) -> str:
    """Checks that a plot can be saved there."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise ValueError(f"a plot's name must end in .png, .svg or .pdf, unlike {str(path)!r}")
    destination(path)
    return kind


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in text)


def literal(text: str) -> str:
    """Text that Matplotlib will not take for mathematics."""
    return _printable(text).replace("$", r"\$")


def _typeset(text: str) -> str:
    return literal(text).replace("Es/N0", "$E_s/N_0$").replace("Eb/N0", "$E_b/N_0$")


@contextmanager
def canvas(path: PathLike, inches: tuple[float, float], description: str = "") -> Iterator[Any]:
    """Yields a Matplotlib figure, and saves it. It needs no display."""
    kind = plot_format(path)
    import matplotlib  # slow to import
    from matplotlib.figure import Figure

    style = {name: value for name, value in STYLE.items() if name in matplotlib.rcParams}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the box drawn instead says so
        figure = Figure(inches)
        figure.subplots_adjust(left=0.08, right=0.98, top=0.94, wspace=0.24)
        yield figure
        image = io.BytesIO()
        text = "\n".join(map(_printable, description.splitlines()))
        described = {"Subject" if kind == "pdf" else "Description": text or None}
        figure.savefig(image, format=kind, metadata=UNDATED[kind] | described, bbox_inches="tight")
    write_whole(path, image.getvalue())


def _look(kind: str, style: int | None) -> dict[str, Any]:
    look = {"color": NEUTRAL if style is None else COLOURS[style % len(COLOURS)]}
    if kind in ("points", "marks"):
        look |= {"marker": MARKERS[(style or 0) % len(MARKERS)], "markerfacecolor": "white"}
    return look | {"linestyle": DASHES[kind]}


def _draw_series(axes: Any, series: Series, log_y: bool) -> bool:
    """Says whether it drew any upper bound."""
    x, y = np.asarray(series.x, float), np.asarray(series.y, float)
    look = _look(series.kind, series.style)
    seen = np.isfinite(y) & ((y > 0) | (not log_y))
    axes.plot(x, np.where(seen, y, np.nan), **look)
    if series.interval is None:
        return False
    low, high = np.asarray(series.interval, float).T
    bars = np.maximum([(y - low)[seen], (high - y)[seen]], 0)
    axes.errorbar(x[seen], y[seen], bars, fmt="none", color=look["color"], capsize=2, lw=0.8)
    # A bound above a rate that was measured before it would look like a rise.
    lowest_so_far = np.minimum.accumulate(np.where(seen, high, np.inf))
    bounds = (y == 0) & log_y & (high <= lowest_so_far)
    for where in zip(x[bounds], high[bounds], strict=True):
        axes.plot(*where, **look)
        arrow = {"arrowstyle": "<-", "color": look["color"], "shrinkA": 0, "shrinkB": 3}
        axes.annotate("", where, (0, -15), textcoords="offset points", arrowprops=arrow)
    return bool(bounds.any())


def _draw_panel(axes: Any, panel: Panel) -> None:
    from matplotlib.lines import Line2D

    axes.set(xlabel=_typeset(panel.x_label), ylabel=_typeset(panel.y_label))
    axes.set_title(_typeset(panel.title))
    if panel.log_y:
        axes.set_yscale("log")
    bounded = [_draw_series(axes, series, panel.log_y) for series in panel.series]
    lines = [line for line in panel.thresholds if math.isfinite(line.x)]
    for line in lines:
        axes.axvline(line.x, **_look(line.kind, line.style))
    if panel.y_range:
        axes.set_ylim(panel.y_range)
    elif panel.log_y:
        bottom, top = axes.get_ylim()
        axes.set_ylim(bottom / (2 if any(bounded) else 1), min(2 * top, 1.3))

    # A label that several styles share, such as a limit's, gets one neutral entry.
    entries: dict[str, dict[str, Any]] = {}
    drawn: list[Series | Threshold] = [*panel.series, *lines]
    for item in drawn:
        shared = any(other.label == item.label and other.style != item.style for other in drawn)
        entries[item.label] = _look(item.kind, None if shared else item.style)
    entries = dict(sorted(entries.items(), key=lambda entry: "marker" not in entry[1]))
    if any(bounded):
        arrow = {"marker": r"$\downarrow$", "markersize": 8, "markeredgewidth": 0.2}
        entries["bound, no errors"] = arrow | {"color": NEUTRAL, "linestyle": ""}
    labels = ["\n".join(map(_typeset, textwrap.wrap(label, LEGEND_WIDTH))) for label in entries]
    columns = max(LEGEND_WIDTH // (max(map(len, entries)) + HANDLE_WIDTH), 1)
    handles = [Line2D([], [], **look) for look in entries.values()]
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.15)}  # where it hides no data
    axes.legend(handles, labels, ncol=columns, frameon=False, **below)


def draw(chart: Chart, path: PathLike) -> None:
    """Saves a chart as PNG, SVG or PDF, by the name's ending."""
    width, height = PANEL_INCHES
    with canvas(path, (max(width * len(chart), 5), height)) as figure:
        for axes, panel in zip(
            figure.subplots(1, len(chart), squeeze=False)[0], chart, strict=True
        ):
            _draw_panel(axes, panel)


def chart_rows(chart: Chart) -> list[dict[str, object]]:
    """Every number that a chart shows. A vertical line has no y."""
    rows: list[dict[str, object]] = []
    for panel in chart:
        where = {"panel": panel.title, "x_axis": panel.x_label, "y_axis": panel.y_label}
        names: dict[int | None, str]
        names = {s.style: s.label for s in reversed(panel.series) if s.style is not None}
        names |= {s.style: s.label for s in panel.series if s.kind == "points"}
        drawn: list[Series | Threshold] = [*panel.series, *panel.thresholds]
        for item in drawn:
            owner = names.get(item.style, item.label)
            label = item.label if owner == item.label else f"{owner}: {item.label}"
            if isinstance(item, Series):
                given = (item.x, item.y, item.interval)
                points = np.column_stack([np.asarray(a) for a in given if a is not None]).tolist()
            else:
                points = [[item.x]]
            columns = ("x", "y", "low", "high")
            rows += [
                where | {"series": label, **dict(itertools.zip_longest(columns, point))}
                for point in points
            ]
    return rows
