# SPDX-License-Identifier: GPL-3.0-or-later
"""A comparison as text."""

import math
import textwrap
from collections.abc import Iterator

from ..experiments.compare.results import Comparison, Contender

WIDTH = 100
HEADER = "    Eb/N0  95 % interval    gain uses/bit bits/use    slope"
MOST_THROUGHPUT_ROWS = 25


def _number(value: float, form: str, width: int = 0) -> str:
    return f"{format(value, form) if math.isfinite(value) else '-':>{width}}"


def _slope(contender: Contender) -> str:
    slope, (_, high) = contender.diversity, contender.diversity_interval
    return "-" if math.isnan(slope) else f"{round(slope, 1) + 0:.1f}+-{high - slope:.1f}"


def _row(comparison: Comparison, number: int, contender: Contender) -> str:
    found = math.isfinite(contender.ebn0_db_at_fer)
    interval = "..".join(_number(end, ".2f") for end in contender.ebn0_db_interval)
    gain_db = math.nan if contender is comparison.baseline else comparison.gain_db(contender)
    return (
        f"{number:<3}{_number(contender.ebn0_db_at_fer, '.2f', 6)}  "
        f"{interval if found else 'not found':<14} {_number(gain_db, '+.2f', 6)} "
        f"{contender.channel_uses_per_bit:8.2f} {contender.throughput:8.3f} "
        f"{_slope(contender):>8}  {contender.name}"
    )


def _throughputs(comparison: Comparison) -> Iterator[str]:
    highest = max(each.curve.ebn0_db.max() for each in comparison)
    grid = comparison.grid[: sum(db < highest for db in comparison.grid) + 1]
    yield ""
    yield "Throughput in bits per channel use, to 2 %, for the Eb/N0 really spent:"
    yield f"{'Eb/N0':>9}" + "".join(f"{number + 1:7}" for number in range(len(comparison)))
    for db in grid[:: -(-len(grid) // MOST_THROUGHPUT_ROWS)]:
        yield f"{db:9.2f}" + "".join(_number(c.throughput_at(db), ".3f", 7) for c in comparison)


def _notes(comparison: Comparison) -> Iterator[str]:
    numbers: dict[str, list[str]] = {}
    for number, contender in enumerate(comparison, start=1):
        for note in contender.notes:
            numbers.setdefault(note, []).append(str(number))
    own = [
        f"{'Each of contenders' if each[1:] else 'Contender'} {', '.join(each)} {note}."
        for note, each in numbers.items()
    ]
    for sentence in [*own, *comparison.notes]:
        yield from textwrap.wrap(sentence, WIDTH, subsequent_indent="   ")


def comparison_lines(comparison: Comparison) -> Iterator[str]:
    yield f"Eb/N0 in dB for an FER of {comparison.fer:g}, and the gain over the baseline:"
    yield HEADER
    for number, contender in enumerate(comparison, start=1):
        yield _row(comparison, number, contender)
    if comparison.by_throughput:
        yield from _throughputs(comparison)
    yield ""
    yield from _notes(comparison)
