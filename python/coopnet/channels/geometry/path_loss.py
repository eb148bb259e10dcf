# SPDX-License-Identifier: GPL-3.0-or-later
"""What a layout of nodes costs each link."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...base import values
from .positions import MAX_METRES, Position

FREE_SPACE = 2.0


def read_exponent(name: str, given: object) -> float:
    exponent = values.number(name, given)
    if not 0 < exponent <= 10:
        raise ValueError(f"{name} must be above 0 and at most 10, not {exponent:g}")
    return exponent


def snr_at(metres: float, snr_at_1m_db: float, exponent: float = FREE_SPACE) -> float:
    """The SNR at a distance, by a power law of path loss.

    Args:
        metres: The distance, above 0.
        snr_at_1m_db: The SNR at 1 m, in dB.
        exponent: Of the path loss; 2 is free space.

    Returns:
        `snr_at_1m_db - 10 * exponent * log10(metres)`, in dB.
    """
    if metres < 0:
        raise ValueError(f"a distance cannot be negative, as {metres:g} m is")
    return snr_at_1m_db - 10 * exponent * math.log10(max(metres, 1e-300))


def path_loss_db(a: Position, b: Position, exponent: float) -> float:
    """Against a link of 1 m."""
    return -snr_at(math.dist(a, b), 0, exponent)


def _plain(name: object) -> str:
    return "".join(str(name).lower().replace("_", " ").split())


def read_place(name: str, given: object) -> Position:
    numbers = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    metres = [values.number(f"the position of {name}", each) for each in numbers]
    if len(metres) != 2 or not all(abs(each) <= MAX_METRES for each in metres):
        raise ValueError(
            f"the position of {name} must be X,Y in metres, up to {MAX_METRES:g}; not {given!r}"
        )
    return Position(*metres)


def read_layout(given: Mapping[str, Any]) -> dict[str, Position]:
    """Positions by their nodes' names, in which letter case and spaces do not count."""
    layout: dict[str, Position] = {}
    for name, place in given.items():
        if _plain(name) in layout:
            raise ValueError(f"the positions list {name} twice")
        layout[_plain(name)] = read_place(name, place)
    return layout


def position_of(node: str, layout: Mapping[str, Position]) -> Position:
    """A lone "relay" and "relay1" stand for each other."""
    name = _plain(node)
    for each in (name, f"{name}1", re.sub(r"(?<=\D)1$", "", name)):
        if each in layout:
            return layout[each]
    raise ValueError(f"the positions lack the node {node}; they list {', '.join(layout) or 'none'}")


def placed(nodes: Iterable[str], layout: Mapping[str, Position]) -> dict[str, Position]:
    """The position of each of these `nodes`. Others in the `layout` do not matter."""
    found: dict[Position, str] = {}
    for node in nodes:
        place = position_of(node, layout)
        if found.setdefault(place, node) != node:
            raise ValueError(
                f"{found[place]} and {node} are in one place, ({place.x:g}, {place.y:g}), where "
                "path loss has no meaning"
            )
    return {node: place for place, node in found.items()}
