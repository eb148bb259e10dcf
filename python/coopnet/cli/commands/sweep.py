# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet sweep`."""

from typing import Any

from ...experiments.sweep import sweeps
from ...experiments.sweep.results import Sweep
from ...network.scheme import Scheme, described
from .. import console
from ..exports import Exports, export_options
from ..options import (
    GRID,
    WORKER_OPTIONS,
    per_scheme,
    pop_condition_lists,
    pop_setting_lists,
    text_option,
)
from ..tables import SweepPrinter, sweep_progress

OPTIONS = [
    text_option("--snr", GRID, "Mean Es/N0 in dB of the links that --link leaves."),
    text_option("--ebn0", GRID, "Eb/N0 in dB, instead of --snr."),
    text_option("--frame-errors", "N", "End a point once it has this many frame errors.", 100),
    text_option("--max-frames", "N", "Or at this many frames.", 1_000_000),
    text_option("--output", "FILE", "Save as it goes; repeat the command to resume or extend."),
    *export_options(),
    *WORKER_OPTIONS,
]


def _snr_of_fixed_links(scheme: Scheme, lists: dict[str, list[Any]]) -> Any:
    """A plan fixes every link, and then there is just one point."""
    links = described(scheme).link_names
    if any(name not in lists for name in links) or len(lists[links[0]]) > 1:
        raise ValueError("say where to measure, such as --snr -8:-5:0.5 or --ebn0 0,3,6")
    return lists[links[0]]


@per_scheme("sweep", lambda _: OPTIONS, lists=True)
def sweep(scheme_class: type[Scheme], options: dict[str, Any]) -> int:
    """Measure a scheme's error rates against SNR.

    Any setting, link or channel option takes a list, A,B,C or START:STOP:STEP, and each
    combination is a curve.
    """
    settings = pop_setting_lists(scheme_class, options)
    scheme = scheme_class(**{name: each[0] for name, each in settings.items()})
    conditions, lists = pop_condition_lists(options)
    snr, ebn0 = options["snr"], options["ebn0"]
    if snr is not None and ebn0 is not None:
        raise ValueError("give --snr or --ebn0, not both")
    if snr is None and ebn0 is None:
        snr = _snr_of_fixed_links(scheme, lists)
    exports = Exports(options["plot"], options["csv"], options["output"], options.get("panels"))
    printer = None if options["as_json"] else SweepPrinter()

    latest = Sweep(())
    try:
        with sweep_progress(printer) as show:

            def progress(so_far: Sweep) -> None:
                nonlocal latest
                latest = so_far
                show(so_far)

            sweeps.sweep(
                scheme,
                snr,
                conditions,
                ebn0_db=ebn0,
                vary=settings | {n: each for n, each in lists.items() if n not in settings},
                progress=progress,
                **{
                    name: options[name]
                    for name in ("frame_errors", "max_frames", "workers", "scheduler", "output")
                },
            )
    finally:  # what was measured is worth having after Ctrl-C
        if printer:
            printer.print_rest(latest)
        elif measured := latest.only(point for point in latest if point.frames):
            console.result_json(measured.report())
    exports.write(latest)
    return 0
