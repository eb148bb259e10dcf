# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that can be made of a sweep, new or saved."""

import os
from dataclasses import dataclass

from ..base.outputs import destination, write_csv
from ..experiments.plotting.curves import USUAL_PANELS, plot_sweep, read_panels
from ..experiments.plotting.plots import plot_format
from ..experiments.sweep.results import Sweep
from .options import text_option

EXPORT_OPTIONS = [
    text_option("--plot", "FILE", "Draw the curves, as .png, .svg or .pdf."),
    text_option("--panels", "fer,ber,throughput", "What --plot draws.  [default: fer,ber]"),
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

    def write(self, sweep: Sweep) -> None:
        if self.csv:
            write_csv(self.csv, sweep.rows())
        if self.plot:
            plot_sweep(sweep, self.plot, self.panels or USUAL_PANELS)
