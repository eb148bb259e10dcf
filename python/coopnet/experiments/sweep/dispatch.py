# SPDX-License-Identifier: GPL-3.0-or-later
"""Hands out chunks and adds up their counts, so that timing cannot change a result.

A point counts its chunks strictly in order, and stops after the first that reaches a limit.
Chunks that ran ahead of that one are thrown away.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from .chunks import Chunk
from .curve import Curve
from .statistics import Counts, Tally
from .store import Record
from .workers import Workers

SECONDS_BETWEEN_POLLS = 0.2


@dataclass(frozen=True)
class Limits:
    frame_errors: int
    frames: int
    negligible_fer: float = 0
    """A point also ends once it lies below this, even with three more errors."""
    by_clusters: bool = False
    """Whether the errors of frames that share a fade or feedback count as one."""


class Job:
    """Brings one point's record up to the limits."""

    def __init__(self, curve: Curve, record: Record, limits: Limits) -> None:
        self.record = record
        self.running: set[int] = set()
        self._curve = curve
        self._limits = limits
        self._max_rounds = -(-limits.frames // len(record.whole.flows))
        self._next_index = record.chunks
        self._issued_rounds = record.whole.overall.rounds
        self._early: dict[int, Tally] = {}
        self._update_progress()

    @property
    def finished(self) -> bool:
        return self.record.progress >= 1

    @property
    def has_chunks(self) -> bool:
        return not self.finished and self._issued_rounds < self._max_rounds

    @property
    def coverage(self) -> float:
        """The rounds handed out, over those that the errors so far suggest it will need."""
        seen = self.record.whole.overall
        errors, _ = self._counted(seen)
        errors_per_round = (errors + 1) / (seen.rounds + 1)
        expected = errors + errors_per_round * (self._issued_rounds - seen.rounds)
        return expected / self._limits.frame_errors

    def next_chunk(self) -> tuple[int, Chunk]:
        index, snr_db = self._next_index, self.record.snr_db
        rounds = min(self._rounds(index), self._max_rounds - self._issued_rounds)
        self._next_index += 1
        self._issued_rounds += rounds
        self.running.add(index)
        # Each SNR has noise of its own, whichever others are measured with it.
        seed = self._curve.conditions.seed_for(f"snr {snr_db:.6f} chunk {index}")
        conditions = replace(self._curve.conditions, snr_db=snr_db, seed=seed)
        return index, Chunk(self._curve.scheme, conditions, rounds, self._curve.chunking)

    def accept(self, index: int, tally: Tally) -> None:
        self.running.discard(index)
        self._early[index] = tally
        while not self.finished and self.record.chunks in self._early:
            record, tally = self.record, self._early.pop(self.record.chunks)
            if tally.overall.rounds < self._rounds(record.chunks):
                record = replace(record, tail=tally)
            else:
                whole = record.whole + tally
                record = replace(record, whole=whole, chunks=record.chunks + 1, tail=None)
            self.record = record  # in one step, so that Ctrl-C cannot save half of it
            self._update_progress()

    def _rounds(self, index: int) -> int:
        return self._curve.chunking.rounds(index)

    def _counted(self, seen: Counts) -> tuple[float, float]:
        """Its frame errors and frames, as the limits count them."""
        if not (self._limits.by_clusters and seen.dependent_rounds):
            return seen.frame_errors, seen.frames
        if not seen.frame_errors:
            return 0, seen.rounds - seen.dependent_rounds
        burst = seen.frame_error_squares / seen.frame_errors
        return seen.frame_errors / burst, seen.frames / burst

    def _update_progress(self) -> None:
        seen, limits = self.record.whole.overall, self._limits
        errors, frames = self._counted(seen)
        rounds = self.record.total.overall.rounds / self._max_rounds
        settled = limits.negligible_fer * frames / (errors + 3)
        self.record.progress = min(max(errors / limits.frame_errors, rounds, settled), 1)


def _most_useful(jobs: Sequence[Job]) -> Job | None:
    """The first point that is likely to need another chunk, or else the likeliest."""
    best, lowest = None, math.inf
    for job in jobs:
        if job.has_chunks and job.coverage < lowest:
            best, lowest = job, job.coverage
            if lowest < 1:
                break
    return best


def run_jobs(
    unfinished: Callable[[], Sequence[Job]], workers: Workers, polls: Sequence[Callable[[], None]]
) -> None:
    """Runs until none is `unfinished`, and calls each of `polls` several times a second."""
    while waiting := unfinished():
        for _ in range(workers.spare_capacity()):
            if (chosen := _most_useful(waiting)) is None:
                break
            index, chunk = chosen.next_chunk()
            workers.submit((chosen, index), chunk)
        for poll in polls:
            poll()
        for (job, index), tally in workers.collect(SECONDS_BETWEEN_POLLS).items():
            job.accept(index, tally)
            while job.finished and job.running:
                workers.cancel((job, job.running.pop()))
