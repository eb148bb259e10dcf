# SPDX-License-Identifier: GPL-3.0-or-later
"""Results go to standard output; notices and progress go to standard error."""

import atexit
import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from typing import TextIO

import click
from gnuradio import gr

SECONDS_BETWEEN_PLAIN_LINES = 5

_results: ContextVar[TextIO | None] = ContextVar("results", default=None)


def _drop_unwritten(stream: TextIO) -> None:
    """A write that failed was dealt with then. Python would try it again at exit, and complain."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def reserve_standard_output() -> None:
    """GNU Radio logs to standard output from C++. Send that to standard error instead."""
    results = os.dup(1)
    os.dup2(2, 1)
    sys.stdout = os.fdopen(results, "w", errors="backslashreplace")
    atexit.register(_drop_unwritten, sys.stdout)
    # Our reports already say what the blocks would warn of.
    if hasattr(gr.logging, "set_default_level"):
        gr.logging().set_default_level(gr.log_levels.err)


@contextmanager
def diverting_prints() -> Iterator[None]:
    """What users' code prints within is no result, so it goes to standard error."""
    token = _results.set(_results.get() or sys.stdout)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _results.reset(token)


def printable(text: object) -> str:
    """Users' text, such as a file name, without anything that a terminal would act on."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def result(line: str = "") -> None:
    click.echo(printable(line), _results.get())


def notice(line: str) -> None:
    click.echo(printable(line), err=True)


def result_json(document: object) -> None:
    click.echo(json.dumps(document, indent=2, default=os.fspath, allow_nan=False), _results.get())


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[..., None]]:
    """Yields `update(done, total, note="")`: a bar on a terminal, otherwise occasional lines."""
    if not sys.stderr.isatty():
        yield _plain_progress(title)
        return
    from rich import progress  # slow to import
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.percentage:>3.0f}%"),  # Rich 11 has no column for it
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.fields[note]}", markup=False),
    )
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(title, total=1, note="")
        yield lambda done, total, note="": bar.update(task, completed=done, total=total, note=note)


def _plain_progress(title: str) -> Callable[..., None]:
    last = time.monotonic()

    def update(done: float, total: float, note: str = "") -> None:
        nonlocal last
        if time.monotonic() - last >= SECONDS_BETWEEN_PLAIN_LINES:
            last = time.monotonic()
            notice(f"{title}: {done / max(total, 1):.0%} {note}".rstrip())

    return update


@contextmanager
def status_lines() -> Iterator[Callable[[list[str]], None]]:
    """Yields `show(lines)`: they are live on a terminal, and otherwise printed now and then."""
    if sys.stderr.isatty():
        from rich.console import Console  # slow to import
        from rich.live import Live
        from rich.text import Text

        with Live(console=Console(stderr=True), transient=True, redirect_stdout=False) as live:
            yield lambda lines: live.update(
                Text("\n".join(map(printable, lines)), no_wrap=len(lines) > 1, overflow="ellipsis")
            )
        return
    last = time.monotonic() - SECONDS_BETWEEN_PLAIN_LINES

    def show(lines: list[str]) -> None:
        nonlocal last
        if time.monotonic() - last >= SECONDS_BETWEEN_PLAIN_LINES:
            last = time.monotonic()
            for line in lines:
                notice(line)

    yield show
