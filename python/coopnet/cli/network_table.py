# SPDX-License-Identifier: GPL-3.0-or-later
"""A running node's network and messages, as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields
from typing import Any

from ..network.status import COLUMNS, cells_of, sensors_in
from ..packets.message_counts import MessageCounts

MOST_FOR_DECIMALS = 11
"""Nodes. With more, the table would not fit 80 columns."""


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Nothing, if there is only the heading."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return lines if len(lines) > 1 else []


def network_lines(status: Mapping[str, Any]) -> list[str]:
    """Each sensor's route, and then the Es/N0 at which each node hears it."""
    sensors = sensors_in(status)
    nodes = ["sink", *(sensor.name for sensor in sensors)]
    digits = int(len(nodes) <= MOST_FOR_DECIMALS)
    links = [
        [
            each.name,
            *(f"{each.links_db[n]:.{digits}f}" if n in each.links_db else "-" for n in nodes),
        ]
        for each in sensors
    ]
    heading = ["dB at", *(name.removeprefix("sensor") for name in nodes)]
    return _aligned([COLUMNS, *map(cells_of, sensors)]) + _aligned([heading, *links])


def message_lines(counts: Mapping[str, MessageCounts]) -> list[str]:
    heading = ("messages", *(field.name for field in fields(MessageCounts)))
    rows = ((peer, *(f"{n:,}" for n in astuple(each))) for peer, each in counts.items())
    return _aligned([heading, *rows])
