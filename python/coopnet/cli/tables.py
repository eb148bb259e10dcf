# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep as a table: live on a terminal, and otherwise line by line."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from ..experiments.sweep.results import Point, Sweep
from ..experiments.sweep.statistics import Interval
from ..simulation.traffic import Traffic
from . import console

HEADER = (
    f"{'Es/N0':>6} {'Eb/N0':>6} {'frames':>9} {'errors':>6}  "
    f"{'FER':<8} {'95 % interval':<16}  {'BER':<8} {'95 % interval':<16}  bits/use"
)
BAR_WIDTH = 10
SPARE_LINES = 4


def _rate(rate: float, interval: Interval) -> str:
    low, high = interval
    return f"{rate:8.2e} {low:7.1e}..{high:7.1e}" if rate else f"{'0':<8} {f'< {high:.1e}':<16}"


def traffic_lines(traffic: Traffic | None) -> list[str]:
    """What an adaptive network's packets took."""
    if traffic is None or traffic.energy_per_bit is None or traffic.delay is None:
        return []
    delays = f"delay {traffic.delay * 1e3:,.0f} ms, at most {traffic.longest_delay * 1e3:,.0f} ms"
    spent = f"{traffic.energy_per_bit:.3g} Es per delivered bit"
    return [
        f"{spent}; {traffic.goodput / 1e3:,.1f} kb/s; {delays}",
        *relayed_lines(traffic.relayed),
    ]


def relayed_lines(relayed: Mapping[str, Mapping[str, int]]) -> list[str]:
    return [
        f"{relay} relayed {count:,} packet{'s' * (count != 1)} for {sender}"
        for sender, relays in relayed.items()
        for relay, count in relays.items()
    ]


def _rows(point: Point) -> list[str]:
    rows = []
    for name, counts in point.breakdown().items():
        whole = counts is point
        where = f"{point.snr_db:6.2f} {point.ebn0_db:6.2f}" if whole else " " * 13
        note = "unfinished" * (not point.finished) if whole else name
        rows.append(
            f"{where} {counts.frames:9d} {counts.frame_errors:6d}  "
            f"{_rate(counts.fer, counts.fer_interval)}  {_rate(counts.ber, counts.ber_interval)}"
            f"  {counts.throughput:8.4f}  {note}".rstrip()
        )
    return rows + [f"{'':<14}{line}" for line in traffic_lines(point.traffic)]


class SweepPrinter:
    """Prints each point once, in order."""

    def __init__(self) -> None:
        self._next = 0
        self._setup: object = None

    def print_finished(self, sweep: Sweep) -> None:
        while self._next < len(sweep) and sweep[self._next].finished:
            self._print_next(sweep)

    def print_rest(self, sweep: Sweep) -> None:
        while self._next < len(sweep):
            self._print_next(sweep)

    def _print_next(self, sweep: Sweep) -> None:
        point = sweep[self._next]
        self._next += 1
        if not point.frames:
            return
        if point.setup != self._setup:
            if self._setup is not None:
                console.result()
            self._setup = point.setup
            if label := sweep.labels()[point.setup]:
                console.result(label)
            console.result(HEADER)
        for row in _rows(point):
            console.result(row)


def _live_table(sweep: Sweep, height: int) -> Any:
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    labels, finished = sweep.labels(), sum(point.finished for point in sweep)
    caption = f"{finished} of {len(sweep)} points finished"
    table = Table(box=None, caption=caption, caption_justify="left", pad_edge=False)
    for name in ("Es/N0", "frames", "errors", "FER", "BER"):
        table.add_column(name, justify="right", no_wrap=True)
    table.add_column("progress")
    table.add_column("", overflow="ellipsis")
    # If they do not all fit, show those around the first that is still running.
    running = next((i for i, point in enumerate(sweep) if not point.finished), len(sweep))
    first = max(min(running - height // 2, len(sweep) - height), 0)
    for point in sweep.points[first : first + height]:
        table.add_row(
            f"{point.snr_db:.2f}",
            f"{point.frames:,}",
            f"{point.frame_errors:,}",
            *(f"{rate:.2e}" if rate else "" for rate in (point.fer, point.ber)),
            ProgressBar(1, point.progress, BAR_WIDTH),
            Text(console.printable(labels[point.setup]), no_wrap=True),
        )
    return table


@contextmanager
def _live_progress() -> Iterator[Callable[[Sweep], None]]:
    from rich.console import Console  # slow to import
    from rich.live import Live

    terminal = Console(stderr=True)
    # No thread to refresh it: workers are forked while it shows.
    with Live(console=terminal, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        height = max(terminal.height - SPARE_LINES, 1)
        yield lambda sweep: live.update(_live_table(sweep, height), refresh=True)


@contextmanager
def _plain_progress() -> Iterator[Callable[[Sweep], None]]:
    with console.progress_bar("sweep") as update:

        def show(sweep: Sweep) -> None:
            now = next((point for point in sweep if not point.finished), sweep[-1])
            note = f"at {now.snr_db:.2f} dB, {now.frame_errors} errors in {now.frames} frames"
            update(sum(point.progress for point in sweep), len(sweep), note)

        yield show


@contextmanager
def sweep_progress(printer: SweepPrinter | None = None) -> Iterator[Callable[[Sweep], None]]:
    """Yields a sweep's `progress`. The printer gets points as they finish, unless a table shows."""
    live = sys.stderr.isatty()
    with ExitStack() as stack:
        show = stack.enter_context(_live_progress() if live else _plain_progress())

        def progress(sweep: Sweep) -> None:
            show(sweep)
            if printer and not live:
                printer.print_finished(sweep)

        yield progress
