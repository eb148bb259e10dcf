# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet compare`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from ...experiments.compare import comparisons
from ...experiments.sweep.results import Setup, Sweep
from .. import console
from ..comparison_table import comparison_lines
from ..contenders import SHARED_SETTINGS, read_contenders
from ..exports import Exports, export_options
from ..options import (
    GRID,
    WORKER_OPTIONS,
    condition_options,
    json_option,
    pop_conditions,
    text_option,
)

EXAMPLE = 'coopnet compare "relay --protocol af" "ra-relay --fraction 0.25" --ebn0 0:30:2'
OPTIONS = [
    click.Argument(["contenders"], nargs=-1, metavar='"SCHEME [SETTINGS]"...'),
    text_option("--ebn0", GRID, "Where to look, in dB. It skips what cannot matter."),
    text_option("--fer", "X", "The frame error rate to reach.", 0.01),
    *(
        text_option(f"--{name}", "VALUE", "For each contender that has this setting.")
        for name in SHARED_SETTINGS
    ),
    *condition_options(),
    click.Option(
        ["--perfect-links/--no-perfect-links"],
        default=True,
        show_default=True,
        help="Whether links are perfect where a scheme's paper takes them to be.",
    ),
    text_option("--frame-errors", "N", "End a point once it has this many frame errors.", 100),
    text_option("--max-frames", "N", "Or at this many frames.  [default: 3 x errors / FER]"),
    text_option("--output", "FILE", "Save as it goes; repeat the command to resume or extend."),
    *export_options("fer, and throughput if one retransmits"),
    *WORKER_OPTIONS,
    json_option,
]
PASSED_ON = ("fer", "frame_errors", "max_frames", "perfect_links", "workers", "scheduler", "output")


class _Compare(click.Command):
    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments | {"params": OPTIONS})

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            advice = f"A scheme and its settings go in quotes, as in: {EXAMPLE}"
            if error.option_name == "--snr":
                advice = "Schemes are compared at equal energy per bit, so give --ebn0."
            raise click.UsageError(f"{error.format_message()}\n{advice}", ctx) from None


@contextmanager
def _progress(curves: int) -> Iterator[Callable[[Sweep], None]]:
    finished: dict[Setup, bool] = {}
    with console.progress_bar("compare") as update:

        def show(sweep: Sweep) -> None:
            finished.update({point.setup: point.finished for point in sweep})
            now = next((point for point in sweep if not point.finished), sweep[-1])
            note = f"{now.setup.scheme} at {now.ebn0_db:.2f} dB, {now.frame_errors} errors"
            update(sum(finished.values()), curves, f"{note} in {now.frames} frames")

        yield show


@click.command(cls=_Compare)
def compare(contenders: tuple[str, ...], **options: Any) -> None:
    """Compare schemes at equal energy per bit.

    Each contender is a scheme with its settings, in quotes; `coopnet sweep SCHEME --help` lists
    them, and a list makes several. It adds a baseline: the first one's flows without cooperation,
    in the same channel uses.

    \b
      coopnet compare "relay --protocol af,selective" ra-relay --channel rayleigh --ebn0 0:30:2
    """
    if not contenders or options["ebn0"] is None:
        raise ValueError(f"name the contenders, and where to look, as in: {EXAMPLE}")
    shared = {name: options[name] for name in SHARED_SETTINGS if options[name] is not None}
    schemes, conditions = read_contenders(contenders, shared), pop_conditions(options)
    exports = Exports(options["plot"], options["csv"], options["output"], options["panels"])
    with _progress(len(schemes) + 1) as progress:
        passed = {name: options[name] for name in PASSED_ON}
        found = comparisons.compare(
            schemes, options["ebn0"], conditions, progress=progress, **passed
        )
    if options["as_json"]:
        console.result_json(found.report())
    else:
        for line in comparison_lines(found):
            console.result(line)
    exports.write(found)
