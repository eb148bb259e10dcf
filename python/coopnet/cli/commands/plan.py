# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet plan`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import click

from ...base import values
from ...channels.geometry.positions import Position
from ...experiments.planning import maps, plans
from ...experiments.plotting.plots import plot_format
from ...experiments.sweep.workers import worker_count
from ...schemes import all_planners
from .. import console
from ..options import (
    TABLE_OPTIONS,
    WORKER_OPTIONS,
    as_arguments,
    command_with,
    json_option,
    pop_settings,
    positions_in,
    setting_options,
    text_option,
)

PLANNER = all_planners()["ra-relay"]
OPTIONS = [
    text_option("--fer", "X", "The frame error rate to meet.", 0.01),
    text_option("--sink", "X,Y", "In metres.  [default: the row named sink, or 0,0]"),
    text_option("--snr-at-1m", "DB", "Es/N0 at 1 m.", plans.Field.snr_at_1m_db),
    text_option("--path-loss-exponent", "X", "2 is free space.", plans.Field.path_loss_exponent),
    *setting_options(PLANNER),
    click.Option(
        ["--check/--no-check"], default=True, help="Simulate each route before accepting it."
    ),
    text_option("--plot", "FILE", "Draw the map, as .png, .svg or .pdf."),
    *TABLE_OPTIONS,
    text_option("--seed", "N", "Fixes the checks' noise.", 0),
    *WORKER_OPTIONS,
    json_option,
]


def _pop_sink(positions: dict[str, Position], given: str | None) -> Any:
    rows = [positions.pop(name) for name in list(positions) if name.lower() == plans.SINK]
    if len(rows) + (given is not None) > 1:
        raise ValueError("the sink is placed twice; keep one row named sink, or --sink")
    if not positions:
        raise ValueError("the file lists no node but the sink")
    if given is not None:
        return given.split(",")
    return rows[0] if rows else plans.Field.sink


def _report(plan: plans.SensorPlan) -> dict[str, Any]:
    route, check = plan.route, plan.check
    counts = ("frames", "frame_errors", "fer", "fer_interval")
    return {
        "name": plan.name,
        **plan.position._asdict(),
        "direct_db": plan.direct_db,
        "outage": route is None,
        "relay": route and route.relay,
        "redundancy": route and route.redundancy,
        "settings": route and asdict(route.scheme),
        "links_db": route and route.links,
        "arguments": route and as_arguments(route.scheme, route.links),
        "check": check and {name: getattr(check, name) for name in counts},
    }


def _print(planned: Sequence[plans.SensorPlan], sink: Position) -> None:
    for index, plan in enumerate(planned):
        title = f"{maps.mark_of(index)}  {plan.name}"
        if (route := plan.route) is None:
            console.result(f"{title}: outage; its direct link has {plan.direct_db:g} dB")
            continue
        way = "direct" if route.relay is None else f"through {route.relay}"
        check = plan.check
        seen = f"; lost {check.frame_errors} of {check.frames} frames" if check else ""
        console.result(f"{title}: {way}, {route.redundancy:.2f} channel uses per bit{seen}")
        console.result(f"     coopnet run {' '.join(as_arguments(route.scheme, route.links))}")
    console.result()
    for line in maps.text_map(planned, sink):
        console.result(line)


@command_with(*OPTIONS)
@click.argument("file")
def plan(file: str, as_json: bool, plot: str | None, **options: Any) -> None:
    """Choose each sensor's code and relay, for the fewest channel uses.

    FILE is a table of nodes with the columns name, x and y, in metres.
    """
    positions = positions_in(file, options)
    sink = _pop_sink(positions, options.pop("sink"))
    field = plans.Field(sink, options.pop("snr_at_1m"), options.pop("path_loss_exponent"))
    planner = PLANNER(**pop_settings(PLANNER, options))
    worker_count(options["workers"])
    if plot is not None:
        plot_format(plot)

    planned: list[plans.SensorPlan] = []
    try:
        with console.progress_bar("planning") as update:

            def progress(sensor: plans.SensorPlan) -> None:
                planned.append(sensor)
                update(len(planned), len(positions))

            plans.plan(positions, planner, field, progress=progress, **options)
    finally:  # the sensors that were planned are worth having after Ctrl-C
        if planned and as_json:
            goal = {"fer": values.number("fer", options["fer"])}
            console.result_json(asdict(field) | goal | {"sensors": list(map(_report, planned))})
        elif planned:
            _print(planned, field.sink)
    if plot is not None:
        maps.plot_plan(planned, field.sink, plot)
