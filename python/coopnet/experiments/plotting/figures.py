# SPDX-License-Identifier: GPL-3.0-or-later
"""Regenerates a scheme's figures, by the same sweeps as any other experiment."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ..._native import __version__
from ...base import values
from ...base.outputs import destination, write_csv
from ...base.values import PathLike
from ...network.charts import Series
from ...network.figure import Links
from ...network.scheme import described
from ...schemes import Scheme, all_figures
from ...simulation.conditions import MAX_SNR_DB, Conditions
from ..sweep.crossing import Crossing
from ..sweep.results import Point, Sweep
from ..sweep.statistics import Counts, binomial_interval
from ..sweep.sweeps import sweep
from ..sweep.workers import worker_count
from .curves import series_of
from .limits import limit_db
from .plots import FORMATS, chart_rows, draw

SEARCH_STEP_DB = {"awgn": 0.2, "rayleigh": 2.0}


def _of_flows(point: Point, names: list[str]) -> Point:
    """How these flows' errors fall together is not recorded, so the interval assumes the worst."""
    total = sum((point.flows[name] for name in names), Counts())
    worst = {
        "rounds": point.rounds,
        "dependent_rounds": point.dependent_rounds,
        "frame_error_squares": total.frame_error_squares * len(names),
        "bit_error_squares": total.bit_error_squares * len(names),
    }
    return replace(point, **asdict(total) | worst)


@dataclass(frozen=True)
class SweepLab:
    """The `Lab` that figures get."""

    quick: bool = False
    seed: int = 0
    workers: int | None = None
    scheduler: str | None = None
    progress: Callable[[Sweep], None] = lambda so_far: None

    @property
    def _frame_errors(self) -> int:
        return 30 if self.quick else 100

    def _sweep(
        self, scheme: Scheme, links: Links, channel: str, effort: int = 1, **options: Any
    ) -> Sweep:
        return sweep(
            scheme,
            conditions=Conditions(links=links, channel=channel, seed=self.seed),
            frame_errors=self._frame_errors * effort,
            workers=self.workers,
            scheduler=self.scheduler,
            progress=self.progress,
            **options,
        )

    def error_rates(
        self,
        scheme: Scheme,
        snr_db: Iterable[float],
        links: Links,
        *,
        label: str,
        style: int,
        max_frames: int,
        channel: str = "awgn",
        rate: str = "fer",
        axis: str = "snr_db",
        receiver: str = "",
        effort: int = 1,
        sender: str = "",
    ) -> Series:
        grid = {axis: [round(db, 6) for db in snr_db]}
        curve = self._sweep(scheme, links, channel, effort, max_frames=max_frames, **grid)
        if receiver or sender:
            names = [
                flow.name
                for flow in described(scheme).flows
                if flow.receiver.node.startswith(receiver) and flow.sender.node.startswith(sender)
            ]
            curve = curve.only(_of_flows(point, names) for point in curve)
        return series_of(curve, rate, label, style)

    def counted(
        self, label: str, x: Sequence[float], counts: Sequence[tuple[int, int]], style: int
    ) -> Series:
        rates = [errors / trials for errors, trials in counts]
        return Series(label, x, rates, [binomial_interval(*each) for each in counts], style=style)

    def needed_snr(
        self, scheme: Scheme, links: Links, fer: float, near_db: float, channel: str = "awgn"
    ) -> tuple[float, float, float]:
        frames, step = math.ceil(self._frame_errors / fer), SEARCH_STEP_DB[channel]

        def measure(snr_db: float) -> Point:
            if abs(snr_db) > MAX_SNR_DB:
                raise ValueError(f"no SNR gives {scheme.name} an FER of {fer:g} on these links")
            return self._sweep(scheme, links, channel, snr_db=snr_db, max_frames=frames)[0]

        def stride() -> float:
            return step * (1 << len(points) // 8)  # a poor guess must not take all day

        # Walk outwards until the intervals at the two ends are clear of the target.
        points = [measure(round(near_db, 1))]
        while points[-1].fer_interval[1] > fer:
            points.append(measure(points[-1].snr_db + stride()))
        while points[0].fer_interval[0] < fer:
            points.insert(0, measure(points[0].snr_db - stride()))
        crossing = Crossing(points, fer)
        return crossing.value("snr_db"), *crossing.interval("snr_db")

    def limit_db(self, scheme: Scheme, links: Links) -> float:
        return limit_db(scheme, links)


def figure_name(name: str) -> str:
    """The full name. The scheme's part may be left out if only one has such a figure."""
    text, known = name.strip().lower().replace("_", "-"), list(all_figures())
    matches = [text] if text in known else [full for full in known if full.endswith(f"-{text}")]
    if len(matches) != 1:
        raise values.unknown_name("figure", name, matches or known)
    return matches[0]


def figure(
    name: str,
    directory: PathLike = ".",
    format: str = "png",
    *,
    quick: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Sweep], None] = lambda so_far: None,
) -> tuple[Path, Path]:
    """Measures and draws one of the schemes' figures.

    Args:
        name: Such as "relay-protocols". The command `coopnet figure --list` lists them.
        directory: The folder to write to, which is made if it is missing.
        format: "png", "svg" or "pdf".
        quick: Whether to make a rougher one. Its name ends in "-quick", so that it never replaces
            a full one.
        seed: Of all chance, 0 or more.
        workers, scheduler, progress: As in `sweep`, for each sweep that it takes.

    Returns:
        The paths of the plot, and of its data as CSV.
    """
    name, format = figure_name(name), values.choice("format", format, FORMATS)
    lab = SweepLab(quick, Conditions(seed=seed).seed, workers, scheduler, progress)
    worker_count(workers)
    stem = Path(directory).expanduser() / f"{name}{'-quick' * quick}"
    stem.parent.mkdir(parents=True, exist_ok=True)
    plot, data = stem.with_suffix(f".{format}"), stem.with_suffix(".csv")
    for path in (plot, data):
        destination(path)

    chart = all_figures()[name].make(lab)
    origin = {"seed": lab.seed, "version": __version__}
    write_csv(data, [row | origin for row in chart_rows(chart)])
    draw(chart, plot)
    return plot, data
