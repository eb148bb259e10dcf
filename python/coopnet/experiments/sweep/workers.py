# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs chunks in processes on this machine.

The workers are forks, so they start at once and need no `__main__` guard in the user's script.
The standard pools do not serve: they cannot drop a running task, and outlive a killed parent.
"""

import ctypes
import gc
import os
import pickle
import signal
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, NoReturn, Protocol

from ...base import values
from .chunks import Chunk, run_chunk
from .forks import forked
from .statistics import Tally

MAX_WORKERS = 1024
MOST_DEATHS_PER_CHUNK = 3
MALLOC_OPTIONS = {-1: 2**28, -3: 2**25, -8: 1}
"""M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_ARENA_MAX."""


class Workers(Protocol):
    """Somewhere to run chunks, each known by a key."""

    def spare_capacity(self) -> int: ...

    def submit(self, key: Hashable, chunk: Chunk) -> None: ...

    def collect(self, seconds: float) -> dict[Any, Tally]:
        """Waits at most `seconds` for any chunk to finish."""

    def cancel(self, key: Hashable) -> None: ...

    def close(self) -> None: ...


def worker_count(asked: object) -> int:
    """By default, one for each core that this process may use."""
    if asked is None:
        has_affinity = hasattr(os, "sched_getaffinity")
        return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    count = values.whole_number("workers", asked, lowest=1)
    if count > MAX_WORKERS:
        raise ValueError(f"workers must be at most {MAX_WORKERS}, not {count}")
    return count


def _settle(number: int, count: int) -> None:
    """Keeps a worker's flowgraph to its own share of the cores, and its streams in their caches."""
    with suppress(AttributeError, OSError):  # only speed depends on it
        cores = sorted(os.sched_getaffinity(0))
        if count <= len(cores):
            os.sched_setaffinity(0, cores[number::count])


def _keep_memory() -> None:
    """Or the system takes back each batch's arrays, and has to clear them again for the next."""
    gc.freeze()  # a collection would visit, and so copy, all of the parent's objects
    with suppress(AttributeError, OSError):  # only glibc has these
        for option, value in MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, value)


def _serve(pipe: Connection, parent: int) -> NoReturn:
    def leave_if_orphaned() -> None:
        if os.getppid() != parent:
            os._exit(0)

    while True:
        chunk = pipe.recv()
        try:
            pipe.send(run_chunk(chunk, leave_if_orphaned))
        except Exception as error:
            pipe.send(error)


@dataclass
class _Task:
    key: Hashable
    chunk: Chunk
    deaths: int = 0


class LocalWorkers:
    """Up to `count` processes. A chunk whose process dies runs again in a new one."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pids: dict[Connection, int] = {}
        self._numbers: dict[Connection, int] = {}
        self._tasks: dict[Connection, _Task] = {}

    def spare_capacity(self) -> int:
        return self._count - len(self._tasks)

    def submit(self, key: Hashable, chunk: Chunk) -> None:
        self._assign(_Task(key, chunk))

    def collect(self, seconds: float) -> dict[Any, Tally]:
        finished = {}
        ready = wait(list(self._tasks), seconds)
        for pipe in [pipe for pipe in self._tasks if pipe in ready]:
            task = self._tasks.pop(pipe)
            try:
                answer = pipe.recv()
            except (EOFError, OSError):
                self._dismiss(pipe)
                self._retry(task)
                continue
            if isinstance(answer, Exception):
                raise answer
            finished[task.key] = answer
        return finished

    def cancel(self, key: Hashable) -> None:
        for pipe in [pipe for pipe, task in self._tasks.items() if task.key == key]:
            del self._tasks[pipe]
            self._dismiss(pipe)

    def close(self) -> None:
        self._dismiss(*self._pids)

    def _assign(self, task: _Task) -> None:
        pipe = next((pipe for pipe in self._pids if pipe not in self._tasks), None) or self._fork()
        self._tasks[pipe] = task
        try:
            pipe.send(task.chunk)
        except ConnectionError:
            pass  # it died while idle, which `collect` will see
        except (pickle.PicklingError, AttributeError) as error:
            raise ValueError(
                f"a sweep sends its scheme and channel to other processes, so define their classes "
                f"at the top level of a file: {error}"
            ) from error

    def _retry(self, task: _Task) -> None:
        task.deaths += 1
        if task.deaths > MOST_DEATHS_PER_CHUNK:
            raise RuntimeError(
                f"{task.deaths} workers died on the same frames; if memory is short, use fewer"
            )
        self._assign(task)

    def _fork(self) -> Connection:
        parent = os.getpid()
        number = min(set(range(self._count)) - {self._numbers[pipe] for pipe in self._pids})

        def serve(pipe: Connection) -> None:
            _settle(number, self._count)
            _keep_memory()
            _serve(pipe, parent)

        with forked(serve, self._pids) as (pipe, pid):
            self._pids[pipe], self._numbers[pipe] = pid, number
        return pipe

    def _dismiss(self, *pipes: Connection) -> None:
        pids = [self._pids.pop(pipe) for pipe in pipes]
        for pipe, pid in zip(pipes, pids, strict=True):
            del self._numbers[pipe]
            pipe.close()
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGTERM)
        for pid in pids:
            with suppress(ChildProcessError):  # the host program may reap its children itself
                os.waitpid(pid, 0)
