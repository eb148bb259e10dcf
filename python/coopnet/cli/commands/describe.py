# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet describe`."""

import dataclasses
from typing import Any

import click

from ...experiments.plotting.networks import draw_network
from ...network.outline import Outline
from ...network.scheme import Scheme, described
from .. import console
from ..options import per_scheme, pop_settings, text_option

OPTIONS = [
    text_option("--plot", "FILE", "Draw the nodes and slots, as .png, .svg or .pdf."),
    click.Option(["--on-air"], is_flag=True, help="As it runs on radios, where that differs."),
]


@per_scheme("describe", lambda _: OPTIONS, conditions=False)
def describe(scheme_class: type[Scheme], options: dict[str, Any]) -> int:
    """Show a scheme's nodes, flows and slots, with each link's name in brackets."""
    scheme = scheme_class(**pop_settings(scheme_class, options))
    outline = Outline.of(described(scheme, options["on_air"]))
    if options["plot"] is not None:
        draw_network(outline, options["plot"])
    if options["as_json"]:
        settings = dataclasses.asdict(scheme)
        console.result_json(
            {"scheme": scheme.name, "settings": settings, **dataclasses.asdict(outline)}
        )
    else:
        for line in outline.lines():
            console.result(line)
    return 0
