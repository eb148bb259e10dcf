# SPDX-License-Identifier: GPL-3.0-or-later
"""A running node's network and messages, as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields
from typing import Any

from ..network.status import COLUMNS, cells_of, sensors_in
from ..packets.message_counts import MessageCounts


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Nothing, if there is only the heading."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return lines if len(lines) > 1 else []


def network_lines(status: Mapping[str, Any]) -> list[str]:
    rows: list[Sequence[str]] = [(*COLUMNS, "heard by (dB)")]
    for sensor in sensors_in(status):
        links = ", ".join(f"{name} {snr_db:.1f}" for name, snr_db in sensor.links_db.items())
        rows.append((*cells_of(sensor), links))
    return _aligned(rows)


def message_lines(counts: Mapping[str, MessageCounts]) -> list[str]:
    heading = ("messages", *(field.name for field in fields(MessageCounts)))
    rows = ((peer, *(f"{n:,}" for n in astuple(each))) for peer, each in counts.items())
    return _aligned([heading, *rows])
