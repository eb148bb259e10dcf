# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates against SNR."""

import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import fields, replace
from typing import Any

from ...base import values
from ...base.values import PathLike
from ...channels.model import SETTINGS
from ...network.scheme import Scheme, described, require_scheme
from ...network.wiring import Wiring
from ...simulation.conditions import Conditions, decibels, links_of, unknown_link
from . import store
from .chunks import Chunking
from .dispatch import Curve, Job, Limits, run_jobs
from .grid import as_grid
from .results import Setup, Sweep
from .statistics import Counts, Tally
from .workers import LocalWorkers, Workers, worker_count

MAX_CURVES = 100
SHARED = [field.name for field in fields(Conditions) if field.name not in ("snr_db", "links")]
SECONDS_BETWEEN_REPORTS = 0.1
SECONDS_BETWEEN_SAVES = 1.0

Grid = Iterable[float] | float | str


def _lists(vary: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    lists = {}
    for name, given in vary.items():
        single = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
        lists[name] = [given] if single else list(itertools.islice(given, MAX_CURVES + 1))
        if not lists[name]:
            raise ValueError(f"the list for {name} is empty")
    if math.prod(map(len, lists.values())) > MAX_CURVES:
        raise ValueError(f"the lists make more than {MAX_CURVES} curves")
    return lists


def _combinations(lists: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
    for combination in itertools.product(*lists.values()):
        yield dict(zip(lists, combination, strict=True))


def _for_its_channel(
    conditions: Conditions, chosen: dict[str, Any], channels: list[Any]
) -> dict[str, Any]:
    """Drops a setting such as the Rice factor where it is meant for another of the `channels`."""
    names = [str(each).strip().lower() for each in channels]
    own = str(chosen.get("channel", conditions.channel)).strip().lower()
    others = [n for n, takers in SETTINGS.items() if own not in takers and set(takers) & set(names)]
    return chosen | dict.fromkeys(others)


def _variants(
    scheme: Scheme, conditions: Conditions, vary: Mapping[str, Iterable[Any]]
) -> dict[Setup, tuple[Scheme, Conditions]]:
    """Every combination of the listed values, once. A link need only be in one of the networks."""
    require_scheme(scheme)
    lists = _lists(vary)
    settings = {name: lists[name] for name in lists if name in scheme.settings()}
    schemes = {
        tuple(map(id, each.values())): replace(scheme, **each) if each else scheme
        for each in _combinations(settings)
    }
    known = {key: links_of(each) for key, each in schemes.items()}
    link_names = list(dict.fromkeys(name for each in known.values() for name in each))
    for name in conditions.links.keys() - link_names:
        raise unknown_link(name, scheme)
    for name in lists.keys() - {*settings, *link_names, *SHARED}:
        raise values.unknown_name(
            "setting or link", name, [*scheme.settings(), *link_names, *SHARED]
        )

    variants = {}
    for chosen in _combinations(lists):
        key = tuple(id(chosen.pop(name)) for name in settings)
        links = {**conditions.links, **{n: chosen.pop(n) for n in link_names if n in chosen}}
        laid_out = chosen.get("positions", conditions.positions) is not None
        links = dict.fromkeys(() if laid_out else scheme.perfect_in_sweeps, math.inf) | links
        chosen = _for_its_channel(conditions, chosen, lists.get("channel", []))
        own = {name: value for name, value in links.items() if name in known[key]}
        variant = schemes[key], replace(conditions, links=own, **chosen)
        variants[Setup.of(*variant)] = variant
    return variants


def _new_records(
    setup: Setup, scheme: Scheme, conditions: Conditions, axis: str, grid: Sequence[float]
) -> list[tuple[Curve, store.Record]]:
    wiring = Wiring(described(scheme))
    network, curve = wiring.network, Curve(scheme, conditions, Chunking.of(wiring, conditions))
    nothing = Tally(Counts(), {flow.name: Counts() for flow in network.flows})
    gap = 10 * math.log10(network.symbols_per_bit)
    places = [
        (db, db + gap) if axis == "snr_db" else (decibels("snr", db - gap), db) for db in grid
    ]
    return [
        (curve, store.Record(setup, *place, nothing, channel_uses=network.channel_uses))
        for place in places
    ]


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
        vary: Lists of values for settings, links, or further `Conditions` such as "channel".
            Each combination is a curve.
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
    asked = [
        pair for setup, each in variants.items() for pair in _new_records(setup, *each, axis, grid)
    ]

    with ExitStack() as stack:
        path, saved = None, store.Saved([], axis)
        if output is not None:
            path, saved = stack.enter_context(
                store.resume(output, {setup: pair[0] for setup, pair in variants.items()})
            )
        old = {_key(record): record for record in saved.records}
        jobs = [
            Job(curve, replace(old.get(_key(new), new), channel_uses=new.channel_uses), limits)
            for curve, new in asked
        ]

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
