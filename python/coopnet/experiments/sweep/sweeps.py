# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates against SNR."""

import itertools
import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

from ...base import values
from ...base.values import PathLike
from ...network.scheme import Scheme, described
from ...network.wiring import Wiring
from ...simulation.conditions import Conditions, decibels, links_of
from . import store
from .chunks import Chunking
from .dispatch import Curve, Job, Limits, run_jobs
from .grid import as_grid
from .results import Setup, Sweep
from .statistics import Counts, Tally
from .workers import LocalWorkers, Workers, worker_count

MAX_CURVES = 100
SECONDS_BETWEEN_REPORTS = 0.1
SECONDS_BETWEEN_SAVES = 1.0

Grid = Iterable[float] | float | str


def _variants(
    scheme: Scheme, conditions: Conditions, vary: Mapping[str, Iterable[Any]]
) -> dict[Setup, tuple[Scheme, Conditions]]:
    """Every combination of the listed values, once."""
    link_names = links_of(scheme)
    known = [*scheme.settings(), *link_names, "channel", "seed"]
    lists = {}
    for name, given in vary.items():
        if name not in known:
            raise values.unknown_name("setting or link", name, known)
        single = isinstance(given, str) or not isinstance(given, Iterable)
        lists[name] = [given] if single else list(itertools.islice(given, MAX_CURVES + 1))
        if not lists[name]:
            raise ValueError(f"the list for {name} is empty")
    if math.prod(map(len, lists.values())) > MAX_CURVES:
        raise ValueError(f"the lists make more than {MAX_CURVES} curves")

    perfect = dict.fromkeys(scheme.perfect_in_sweeps, math.inf)
    variants = {}
    for combination in itertools.product(*lists.values()):
        chosen: dict[str, Any] = dict(zip(lists, combination, strict=True))
        settings = {name: chosen.pop(name) for name in scheme.settings() if name in chosen}
        links = {name: chosen.pop(name) for name in link_names if name in chosen}
        variant = (
            replace(scheme, **settings) if settings else scheme,
            replace(conditions, links={**perfect, **conditions.links, **links}, **chosen),
        )
        variants[Setup.of(*variant)] = variant
    return variants


def _new_records(
    scheme: Scheme, conditions: Conditions, axis: str, grid: Sequence[float]
) -> list[tuple[Curve, store.Record]]:
    conditions.require_links_of(scheme)
    wiring, setup = Wiring(described(scheme)), Setup.of(scheme, conditions)
    network, curve = wiring.network, Curve(scheme, conditions, Chunking.of(wiring))
    nothing = Tally(Counts(), {flow.name: Counts() for flow in network.flows})
    gap = 10 * math.log10(network.symbols_per_bit)
    if axis == "snr_db":
        return [(curve, store.Record(setup, db, db + gap, nothing)) for db in grid]
    return [(curve, store.Record(setup, decibels("snr", db - gap), db, nothing)) for db in grid]


def _workers(count: object, scheduler: str | None) -> Workers:
    if scheduler is None:
        return LocalWorkers(worker_count(count))
    if count is not None:
        raise ValueError("give workers or a scheduler, not both: a cluster has its own workers")
    from .cluster import ClusterWorkers

    return ClusterWorkers(scheduler)


def _at_most_every(seconds: float, action: Callable[[], None]) -> Callable[[], None]:
    due = -math.inf

    def poll() -> None:
        nonlocal due
        if (start := time.monotonic()) >= due:
            action()
            # In a huge sweep the action is slow, and must not crowd out the work.
            due = start + max(seconds, 10 * (time.monotonic() - start))

    return poll


def _key(record: store.Record) -> tuple[Setup, float]:
    return record.setup, round(record.snr_db, 6)


def sweep(
    scheme: Scheme,
    snr_db: Grid | None = None,
    conditions: Conditions | None = None,
    frame_errors: int = 100,
    max_frames: int = 1_000_000,
    *,
    ebn0_db: Grid | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Callable[[Sweep], None] = lambda so_far: None,
) -> Sweep:
    """Measures error rates at each SNR. The counts depend on the seed, never on the workers.

    Args:
        snr_db: Es/N0 of the links that `conditions` does not fix: numbers, or text like "0:5:1".
        frame_errors: A point ends with the chunk of frames that brings this many errors,
        max_frames: or at this many frames. Both count all flows together.
        ebn0_db: Instead of `snr_db`.
        vary: Lists of values for settings, links, "channel" or "seed". Each combination is a curve.
        workers: How many processes; by default one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        output: A file to save to as it goes, and to resume or extend if it exists.
        progress: Gets the points so far, now and then, and once more however the sweep ends.
    """
    if (snr_db is None) == (ebn0_db is None):
        raise ValueError("give either snr_db or ebn0_db")
    axis = "snr_db" if ebn0_db is None else "ebn0_db"
    grid = as_grid(axis.removesuffix("_db"), snr_db if ebn0_db is None else ebn0_db)
    limits = Limits(
        values.whole_number("frame_errors", frame_errors, lowest=1),
        values.whole_number("max_frames", max_frames, lowest=1),
    )
    variants = _variants(scheme, conditions or Conditions(), vary or {})
    asked = [pair for variant in variants.values() for pair in _new_records(*variant, axis, grid)]

    with ExitStack() as stack:
        path, saved = None, store.Saved([], axis)
        if output is not None:
            path, saved = stack.enter_context(
                store.resume(output, {setup: pair[0] for setup, pair in variants.items()})
            )
        old = {_key(record): record for record in saved.records}
        jobs = [Job(curve, old.get(_key(record), record), limits) for curve, record in asked]

        def everything() -> store.Saved:
            merged = old | {_key(job.record): job.record for job in jobs}
            return saved.extended(list(merged.values()), axis)

        def so_far() -> Sweep:
            return everything().sweep(job.record for job in jobs)

        def save() -> None:
            if path:
                store.write(path, everything())

        pool = _workers(workers, scheduler)
        stack.callback(lambda: progress(so_far()))
        stack.enter_context(closing(pool))
        stack.callback(save)
        polls = [
            _at_most_every(SECONDS_BETWEEN_SAVES, save),
            _at_most_every(SECONDS_BETWEEN_REPORTS, lambda: progress(so_far())),
        ]
        run_jobs(jobs, pool, polls)
    return so_far()
