# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws a planned network: as a plot, and as text for a terminal."""

import math
import string
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base.values import PathLike
from ...channels.geometry.positions import Position
from ..plotting.plots import COLOURS, NEUTRAL, canvas, literal
from .plans import SensorPlan

LONGEST_LABEL = 24
SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1))
TEXT_COLUMNS, TEXT_ROWS = 64, 16
SINK_MARK, CROWD_MARK = "@", "*"
MARKS = string.ascii_uppercase + string.ascii_lowercase
LOOKS = {
    "sink": {"marker": "*", "color": COLOURS[0], "markersize": 13},
    "sends directly": {"marker": "o", "color": COLOURS[2], "markersize": 6},
    "uses a relay": {"marker": "s", "color": COLOURS[1], "markerfacecolor": "white", "ms": 6},
    "outage": {"marker": "x", "color": COLOURS[0], "markersize": 7},
}


def _role(plan: SensorPlan) -> str:
    if plan.route is None:
        return "outage"
    return "sends directly" if plan.route.relay is None else "uses a relay"


def _arrow(axes: Any, start: Position, end: Position, **look: object) -> None:
    style = {"arrowstyle": "-|>", "shrinkA": 4, "shrinkB": 6, "linewidth": 0.9}
    axes.annotate("", end, start, arrowprops=style | look, zorder=1)


def _clear_side(place: Position, ends: Sequence[Position]) -> tuple[int, int]:
    """The side of a node that is furthest from the arrows that meet it."""
    bearings = [math.atan2(y - place.y, x - place.x) for x, y in ends]

    def crowding(side: tuple[int, int]) -> float:
        return max(math.cos(math.atan2(side[1], side[0]) - bearing) for bearing in bearings)

    return min(SIDES, key=crowding)


def plot_plan(plans: Sequence[SensorPlan], sink: Position, path: PathLike) -> None:
    """Draws a plan as a map. Each label gives the sensor's channel uses per bit.

    Args:
        plans: From `plan`.
        sink: Its (x, y) in metres, as in the `Field`.
        path: The file to write, ending in .png, .svg or .pdf.
    """
    places = {plan.name: plan.position for plan in plans}
    with canvas(path, (6.6, 5.4)) as figure:
        axes = figure.subplots()
        for role, look in LOOKS.items():
            members = [sink] if role == "sink" else [p.position for p in plans if _role(p) == role]
            if members:
                axes.plot(*np.transpose(members), linestyle="", label=role, **look)
        for plan in plans:
            cut = len(plan.name) > LONGEST_LABEL
            label = literal(plan.name[:LONGEST_LABEL]) + "..." * cut
            target = places[plan.route.relay] if plan.route and plan.route.relay else None
            if plan.route:
                label += f"\n({plan.route.redundancy:.2f})"
                if target is None:
                    _arrow(axes, plan.position, sink, color=NEUTRAL)
                else:
                    _arrow(axes, plan.position, target, color=COLOURS[1], linestyle="--")
            ends = [p.position for p in plans if p.route and p.route.relay == plan.name]
            right, up = _clear_side(plan.position, [*ends, target or sink])
            axes.annotate(
                label,
                plan.position,
                (6 * right, 6 * up),
                textcoords="offset points",
                ha=("right", "center", "left")[right + 1],
                va=("top", "center", "bottom")[up + 1],
                fontsize=8,
            )
        axes.set(xlabel="x (m)", ylabel="y (m)", title="In brackets: channel uses per bit")
        # Room for the labels, which Matplotlib does not count.
        corners = np.array([sink, *places.values()], float)
        room = max(0.15 * np.ptp(corners, axis=0).max(), 0.1)
        left_bottom, right_top = corners.min(axis=0) - room, corners.max(axis=0) + room
        axes.update_datalim([left_bottom, right_top])
        axes.margins(0)
        axes.set_aspect("equal", "datalim")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncol=4, frameon=False)


def mark_of(index: int) -> str:
    """The character for a plan's sensor on the text map."""
    return MARKS[index] if index < len(MARKS) else CROWD_MARK


def text_map(plans: Sequence[SensorPlan], sink: Position) -> list[str]:
    """To scale, for characters twice as tall as they are wide."""
    places = np.array([*(plan.position for plan in plans), sink], float) * (2, -1)
    places -= places.min(axis=0)
    scale = max((places.max(axis=0) / (TEXT_COLUMNS - 1, TEXT_ROWS - 1)).max(), 1e-300)
    cells = np.rint(places / scale).astype(int)
    grid = np.full(cells.max(axis=0)[::-1] + 1, " ")
    for index, (column, row) in enumerate(cells[:-1]):
        grid[row, column] = mark_of(index) if grid[row, column] == " " else CROWD_MARK
    grid[cells[-1, 1], cells[-1, 0]] = SINK_MARK
    border = f"+{'-' * (grid.shape[1] + 2)}+"
    key = f"{SINK_MARK} is the sink and {CROWD_MARK} a crowd; a row is {scale:.2g} m."
    return [border, *(f"| {''.join(row)} |" for row in grid), border, key]
