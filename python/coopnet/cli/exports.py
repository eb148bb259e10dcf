# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that can be made of a sweep or a comparison."""

import os
from dataclasses import dataclass

import click

from ..base.outputs import destination, write_csv
from ..experiments.compare.results import Comparison
from ..experiments.plotting.comparisons import plot_comparison
from ..experiments.plotting.curves import USUAL_PANELS, plot_sweep, read_panels
from ..experiments.plotting.plots import plot_format
from ..experiments.sweep.results import Sweep
from .options import text_option


def export_options(usual_panels: str = ",".join(USUAL_PANELS)) -> list[click.Option]:
    return [
        text_option("--plot", "FILE", "Draw the curves, as .png, .svg or .pdf."),
        text_option(
            "--panels", "fer,ber,throughput", f"What --plot draws.  [default: {usual_panels}]"
        ),
        text_option("--csv", "FILE", "Export the points as a table."),
    ]


@dataclass(frozen=True)
class Exports:
    """Checks its files when it is made, so that a slip cannot cost a long sweep."""

    plot: str | None
    csv: str | None
    saved: str | None
    panels: str | None = None

    def __post_init__(self) -> None:
        if self.plot is not None:
            plot_format(self.plot)
        if self.panels is not None:
            read_panels(self.panels)
            if self.plot is None:
                raise ValueError("--panels needs --plot")
        if self.csv is not None:
            destination(self.csv)
        paths = [os.path.realpath(path) for path in (self.plot, self.csv, self.saved) if path]
        if len(set(paths)) < len(paths):
            raise ValueError("the saved sweep, --plot and --csv each need a file of their own")

    def write(self, results: Sweep | Comparison) -> None:
        if self.csv:
            write_csv(self.csv, results.rows())
        if self.plot and isinstance(results, Comparison):
            plot_comparison(results, self.plot, self.panels)
        elif self.plot and isinstance(results, Sweep):
            plot_sweep(results, self.plot, self.panels or USUAL_PANELS)
