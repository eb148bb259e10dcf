# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet sweep`."""

from dataclasses import asdict
from typing import Any

from ... import values
from ...experiments import sweeps
from ...experiments.grid import parse_grid
from ...schemes import Scheme
from .. import console
from ..options import describe, per_scheme, pop_conditions, pop_settings, text_option

OPTIONS = [
    text_option("--snr", "START:STOP:STEP|A,B,C", "Mean Es/N0 of the links that --link leaves."),
    text_option("--frame-errors", "N", "End a point at this many frame errors.", 100),
    text_option("--max-frames", "N", "Or at this many frames.", 1_000_000),
]
HEADER = "Es/N0 dB  Eb/N0 dB     frames  errors       FER       95 % interval       BER"


def _row(point: sweeps.Point) -> str:
    low, high = point.fer_interval
    return (
        f"{point.snr_db:8.2f}  {point.ebn0_db:8.2f}  {point.frames:9d}  {point.frame_errors:6d}  "
        f"{point.fer:8.2e}  {low:8.2e}..{high:8.2e}  {point.ber:8.2e}"
    )


@per_scheme("sweep", OPTIONS)
def sweep(scheme_class: type[Scheme], options: dict[str, Any]) -> int:
    """Measure a scheme's error rates against SNR."""
    if options["snr"] is None:
        raise ValueError("say where to measure, such as --snr -8:-5:0.5 or --snr 0,3,6")
    scheme = scheme_class(**pop_settings(scheme_class, options))
    conditions = pop_conditions(options)
    errors = values.whole_number("frame_errors", options["frame_errors"], lowest=1)
    frames = values.whole_number("max_frames", options["max_frames"], lowest=1)
    points: list[sweeps.Point] = []
    try:
        for snr_db in parse_grid("snr", options["snr"]):
            with console.progress_bar(f"{snr_db:g} dB") as update:

                def show(point: sweeps.Point) -> None:
                    done = max(point.frame_errors / errors, point.frames / frames)
                    update(done, 1, f"{point.frame_errors} errors in {point.frames} frames")

                points += sweeps.sweep(scheme, [snr_db], conditions, errors, frames, show)
            if not options["as_json"]:
                if len(points) == 1:
                    console.result(HEADER)
                console.result(_row(points[-1]))
    finally:  # the points that were finished are worth having after Ctrl-C
        if options["as_json"] and points:
            listed = [
                asdict(p) | {"fer": p.fer, "ber": p.ber, "fer_interval": p.fer_interval}
                for p in points
            ]
            report = {"links_db": conditions.links, "points": listed}
            console.result_json(describe(scheme, conditions) | report)
    return 0
