# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws a network: the same nodes once for each slot, with arrows from those that send."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...base.values import PathLike
from ...network.outline import Outline, SlotOutline
from .plots import COLOURS, NEUTRAL, canvas, literal

Places = Mapping[str, tuple[float, float]]
Arrow = tuple[str, str, str]
"""A label, and the nodes at its tail and head."""

MOST_COLUMNS = 4
MOST_PANELS = 64
MOST_LABELS = 12
SENDING, FLOWING = COLOURS[2], COLOURS[1]


def _places(outline: Outline) -> Places:
    """On a circle, where no arrow crosses a node: senders left, receivers right, relays on top."""
    sides: dict[str, str] = {}
    for sender, receiver, _ in outline.flows:
        sides.setdefault(sender, "left")
        sides.setdefault(receiver, "right")
    left, top, right = (
        [node for node in outline.antennas if sides.get(node, "top") == side]
        for side in ("left", "top", "right")
    )
    around = [*reversed(left), *top, *right]
    step = 2 * math.pi / len(around)
    middle = len(left) + (len(top) - 1) / 2 if top else (len(left) - 1) / 2
    first = (math.pi / 2 if top else math.pi) + middle * step
    return {
        node: (math.cos(first - number * step), math.sin(first - number * step))
        for number, node in enumerate(around)
    }


def _draw_panel(
    axes: Any, outline: Outline, title: str, arrows: Iterable[Arrow], colour: str
) -> None:
    places, arrows = _places(outline), list(dict.fromkeys(arrows))
    senders, listeners = ({each[end] for each in arrows} for end in (1, 2))
    x, y = np.transpose(list(places.values()))
    axes.set(xlim=(x.min() - 0.45, x.max() + 0.45), ylim=(y.min() - 0.25, y.max() + 0.25))
    axes.set_title("\n".join(literal(line) for line in title.splitlines()))
    axes.set_axis_off()
    boxes = {}
    for node, place in places.items():
        count, sends = outline.antennas[node], node in senders
        edge = colour if sends or node in listeners else "0.7"
        box = {"boxstyle": "round,pad=0.4", "fc": colour if sends else "white", "ec": edge}
        ink = "white" if sends else "black" if node in listeners else "0.55"
        name = literal(node) + f"\n{count} antennas" * (count > 1)
        boxes[node] = axes.text(
            *place, name, ha="center", va="center", color=ink, bbox=box, zorder=2
        )
    for label, tail, head in arrows:
        look = {"arrowstyle": "-|>", "color": colour, "shrinkA": 2, "shrinkB": 2}
        ends = {"patchA": boxes[tail].get_bbox_patch(), "patchB": boxes[head].get_bbox_patch()}
        axes.annotate("", places[head], places[tail], arrowprops=look | ends, zorder=3)
        if label and len(arrows) <= MOST_LABELS:
            # Off the middle, where the arrows of a circle cross.
            share = 0.5 if (label, head, tail) in arrows else 0.42
            middle = np.add(np.multiply(places[tail], 1 - share), np.multiply(places[head], share))
            blank = {"boxstyle": "square,pad=0.15", "fc": "white", "ec": "none"}
            axes.text(
                *middle,
                literal(label),
                ha="center",
                va="center",
                color=NEUTRAL,
                bbox=blank,
                zorder=4,
            )


def _slot_panel(number: int, slot: SlotOutline) -> tuple[str, list[Arrow], str]:
    contents = f"{slot.channel_uses} symbols" if slot.channel_uses else slot.sendings[0].contents
    arrows = [
        (link, each.sender, node) for each in slot.sendings for node, link in each.listeners.items()
    ]
    title = textwrap.fill(", ".join(filter(None, [contents, slot.sharing])), 40)
    return f"slot {number}\n{title}", arrows, SENDING


def draw_network(outline: Outline, path: PathLike) -> None:
    """Saves the diagram as PNG, SVG or PDF. The file's description is the outline's text."""
    if len(outline.slots) >= MOST_PANELS:
        raise ValueError(f"a diagram holds under {MOST_PANELS} slots, not {len(outline.slots)}")
    flows = [("", sender, receiver) for sender, receiver, _ in outline.flows]
    panels = [("flows\nwho has packets for whom", flows, FLOWING)]
    panels += [_slot_panel(number, each) for number, each in enumerate(outline.slots, start=1)]
    if not outline.slots:
        panels.append(("no fixed slots\nany node may use any link", list(outline.links), SENDING))
    rows = -(-len(panels) // MOST_COLUMNS)
    columns = -(-len(panels) // rows)
    width = max(2.7, 0.65 * len(outline.antennas))
    height = width * (0.8 if len(outline.antennas) > 3 else 0.55) + 0.4
    inches = (width * columns, height * rows)
    with canvas(path, inches, "\n".join(outline.lines())) as figure:
        figure.subplots_adjust(wspace=0.12, hspace=0.4)
        for number, panel in enumerate(panels, start=1):
            _draw_panel(figure.add_subplot(rows, columns, number), outline, *panel)
