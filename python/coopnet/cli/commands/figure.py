# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet figure`."""

from typing import Any

import click

from ...experiments.plotting import figures
from ...experiments.plotting.plots import FORMATS
from ...schemes import all_figures
from .. import console
from ..options import WORKER_OPTIONS, command_with, json_option, text_option
from ..tables import sweep_progress

OPTIONS = [
    click.Option(["--list", "listing"], is_flag=True, help="Describe the figures."),
    click.Option(["--quick"], is_flag=True, help="A rough one, in under a minute."),
    text_option("--output", "DIR", "Where to save the plot and its data.", "."),
    text_option("--format", "|".join(FORMATS), "The plot's format.", "png"),
    text_option("--seed", "N", "Fixes all chance.", 0),
    *WORKER_OPTIONS,
    json_option,
]


def _list(as_json: bool) -> None:
    described = {name: figure.description for name, figure in all_figures().items()}
    if as_json:
        console.result_json({"figures": described})
        return
    width = max(map(len, described))
    for name, description in described.items():
        console.result(f"{name:{width}}  {description}")


@command_with(*OPTIONS)
@click.argument("name", required=False)
def figure(name: str | None, listing: bool, as_json: bool, output: str, **options: Any) -> None:
    """Regenerate a figure, and its data as CSV."""
    if listing:
        _list(as_json)
        return
    if name is None:
        raise ValueError("name a figure; `coopnet figure --list` describes them")
    with sweep_progress() as progress:
        plot, data = figures.figure(name, output, progress=progress, **options)
    if as_json:
        console.result_json({"figure": figures.figure_name(name), "plot": plot, "data": data})
    else:
        console.result(f"saved {plot} and {data}")
