# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures points on workers, and saves them as it goes."""

import math
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

from ...base.values import PathLike
from . import store
from .curve import Curve
from .dispatch import Job, Limits, run_jobs
from .results import Point, Setup, Sweep
from .workers import LocalWorkers, Workers, worker_count

SECONDS_BETWEEN_REPORTS = 0.1
SECONDS_BETWEEN_SAVES = 1.0

Walk = Generator[tuple[float, Limits], Point, None]
"""Asks for a curve's points one after another, and is sent each when it is finished."""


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


class _Walker:
    """The jobs of one walk so far. Only the last can be unfinished."""

    def __init__(self, walk: Walk, job_for: Callable[[float, Limits], Job]) -> None:
        self._walk, self._job_for = walk, job_for
        self.jobs = [job_for(*next(walk))]

    def goes_on(self) -> bool:
        while self.jobs[-1].finished:
            try:
                asked = self._walk.send(self.jobs[-1].record.point())
            except StopIteration:
                return False
            self.jobs.append(self._job_for(*asked))
        return True


@dataclass(frozen=True)
class Measuring:
    """How points are measured. The fields are `sweep`'s arguments of the same names."""

    workers: int | None
    scheduler: str | None
    output: PathLike | None
    progress: Callable[[Sweep], None]

    def run(self, walks: Sequence[tuple[Curve, Walk]], axis: str) -> Sweep:
        """Gives the points walk after walk, in the order in which each asked for them."""
        with ExitStack() as stack:
            path, saved = None, store.Saved([], axis)
            if self.output is not None:
                schemes = {curve.setup: curve.scheme for curve, _ in walks}
                path, saved = stack.enter_context(store.resume(self.output, schemes))
            old = {_key(record): record for record in saved.records}

            def walker(curve: Curve, walk: Walk) -> _Walker:
                def job_for(db: float, limits: Limits) -> Job:
                    new = curve.new_record(axis, db)
                    record = replace(old.get(_key(new), new), channel_uses=new.channel_uses)
                    return Job(curve, record, limits)

                return _Walker(walk, job_for)

            walkers = [walker(*each) for each in walks]
            going = list(walkers)

            def unfinished() -> list[Job]:
                going[:] = [each for each in going if each.goes_on()]
                return [each.jobs[-1] for each in going]

            def records() -> list[store.Record]:
                return [job.record for each in walkers for job in each.jobs]

            def everything() -> store.Saved:
                merged = old | {_key(record): record for record in records()}
                return saved.extended(list(merged.values()), axis)

            def so_far() -> Sweep:
                return everything().sweep(records())

            def save() -> None:
                if path:
                    store.write(path, everything())

            pool = _workers(self.workers, self.scheduler)
            stack.callback(lambda: self.progress(so_far()))
            stack.enter_context(closing(pool))
            stack.callback(save)
            polls = [
                _at_most_every(SECONDS_BETWEEN_SAVES, save),
                _at_most_every(SECONDS_BETWEEN_REPORTS, lambda: self.progress(so_far())),
            ]
            run_jobs(unfinished, pool, polls)
        return so_far()
