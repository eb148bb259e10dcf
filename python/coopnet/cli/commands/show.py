# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet show`."""

import click

from ...experiments.sweep.store import load_sweep
from .. import console
from ..exports import Exports, export_options
from ..options import command_with, json_option
from ..tables import SweepPrinter


@command_with(*export_options(), json_option)
@click.argument("file")
def show(file: str, plot: str | None, panels: str | None, csv: str | None, as_json: bool) -> None:
    """Print, plot or export a saved sweep, even while it runs."""
    exports = Exports(plot, csv, file, panels)
    sweep = load_sweep(file)
    if not sweep.points:
        raise ValueError(f"{file} has no frames yet")
    if as_json:
        console.result_json(sweep.report())
    else:
        SweepPrinter().print_rest(sweep)
    exports.write(sweep)
