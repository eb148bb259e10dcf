# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs chunks on a Dask cluster, and decides how long to wait for it."""

import itertools
import os
import re
import signal
import time
import warnings
from collections import Counter
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from .chunks import Chunk
from .forks import forked
from .statistics import Tally
from .workers import MOST_DEATHS_PER_CHUNK

ADDRESS = re.compile(r"(tcp://)?([\w.-]+|\[[\w:.%]+\]):(?P<port>[0-9]{1,5})")
CONNECT_SECONDS = 10
SECONDS_OF_SILENCE = 30
SECONDS_WITHOUT_WORKERS = 60
LONGEST_TICK_SECONDS = 1
CHUNKS_PER_THREAD = 2  # one running and one waiting, to hide the network's delay


@dataclass
class _Task:
    key: Hashable
    work: bytes
    worker: str | None = None
    deaths: int = 0


class ClusterWorkers:
    """The workers of the Dask scheduler at `address`, such as "tcp://host:8786".

    Each chunk is tied to a worker that is known to be fit, and moves if that one ceases to be.
    Left to itself, Dask would use any worker, and wait minutes for a frozen one.
    """

    def __init__(self, address: str) -> None:
        # Dask takes an empty address as a wish for a new cluster, and hangs on some others.
        parts = ADDRESS.fullmatch(str(address))
        if not parts or not 0 < int(parts["port"]) < 2**16:
            raise ValueError(f"scheduler must be an address like tcp://host:8786, not {address!r}")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                from . import dask_client
        except ImportError:
            raise ValueError(
                "a scheduler needs Dask: install python3-distributed, or gr-coopnet[cluster]"
            ) from None
        self._dask = dask_client
        self._address = address
        self._numbers = itertools.count()
        self._tasks: dict[int, _Task] = {}
        self._threads: dict[str, int] = {}
        self._connected = False
        self._fault: Exception | None = None
        self._silent = self._without_workers = 0.0
        self._ticked = time.monotonic()
        self._pid: int | None = None
        try:
            with forked(lambda pipe: dask_client.serve(pipe, address, SECONDS_OF_SILENCE)) as child:
                self._pipe, self._pid = child
            while not self._connected:
                self.collect(LONGEST_TICK_SECONDS / 2)
        except BaseException:
            self.close()
            raise

    def spare_capacity(self) -> int:
        return CHUNKS_PER_THREAD * sum(self._threads.values()) - len(self._tasks)

    def submit(self, key: Hashable, chunk: Chunk) -> None:
        self._tasks[next(self._numbers)] = _Task(key, self._dask.pack(chunk))

    def collect(self, seconds: float) -> dict[Any, Tally]:
        if self._fault:  # only now, so that the counts that came just before it are kept
            raise self._fault
        self._assign()
        self._tick()
        finished: dict[Any, Tally] = {}
        while not self._fault and self._pipe.poll(seconds):
            seconds = 0
            self._receive(finished)
        self._fault = self._fault or self._overdue()
        return finished

    def cancel(self, key: Hashable) -> None:
        for number in [number for number, task in self._tasks.items() if task.key == key]:
            self._recall(number)

    def close(self) -> None:
        # No farewell, which a frozen scheduler would not answer. It drops a dead client's tasks.
        if pid := self._pid:
            self._pid = None
            self._pipe.close()
            with suppress(ProcessLookupError, ChildProcessError):  # the host program may reap it
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)

    def _send(self, message: object) -> None:
        with suppress(ConnectionError):  # `_receive` will see it
            self._pipe.send(message)

    def _receive(self, finished: dict[Any, Tally]) -> None:
        try:
            message = self._pipe.recv()
        except (EOFError, OSError):
            message = RuntimeError("the process that talks to Dask died")
        if isinstance(message, Exception):
            self._fault = message
        elif isinstance(message, self._dask.WorkerThreads):
            self._connected, self._silent, self._threads = True, 0, message.threads
            for number, task in list(self._tasks.items()):
                if task.worker and task.worker not in self._threads:
                    self._retry(number)
        elif message.number in self._tasks:
            if message.tally is None:
                self._retry(message.number)
            else:
                finished[self._tasks.pop(message.number).key] = message.tally

    def _assign(self) -> None:
        loads = Counter(task.worker for task in self._tasks.values())
        for number, task in self._tasks.items():
            if task.worker is None and self._threads:
                worker = min(self._threads, key=lambda each: loads[each] / self._threads[each])
                if loads[worker] >= CHUNKS_PER_THREAD * self._threads[worker]:
                    break
                task.worker = worker
                loads[worker] += 1
                self._send(self._dask.Order(number, worker, task.work))

    def _recall(self, number: int) -> _Task:
        self._send(self._dask.Recall(number))
        return self._tasks.pop(number)

    def _retry(self, number: int) -> None:
        task = self._recall(number)
        task.worker, task.deaths = None, task.deaths + 1
        self._tasks[next(self._numbers)] = task
        if task.deaths > MOST_DEATHS_PER_CHUNK:
            self._fault = RuntimeError(
                f"{task.deaths} Dask workers were lost on the same frames; see their logs"
            )

    def _tick(self) -> None:
        """A long gap means that we were stopped, as by Ctrl-Z, which is not the cluster's fault."""
        before, self._ticked = self._ticked, time.monotonic()
        passed = min(self._ticked - before, LONGEST_TICK_SECONDS)
        self._silent += passed
        self._without_workers = (
            0 if self._threads or not self._connected else self._without_workers + passed
        )

    def _overdue(self) -> OSError | None:
        if not self._connected:
            late = self._silent > CONNECT_SECONDS
            return self._dask.no_scheduler(self._address) if late else None
        if self._silent > SECONDS_OF_SILENCE:
            return OSError(
                f"the Dask scheduler at {self._address} has not answered for {SECONDS_OF_SILENCE} s"
            )
        # Only the scheduler's latest word counts: if it is silent, that is the cause.
        if self._without_workers > SECONDS_WITHOUT_WORKERS and not (self._silent or self._threads):
            return OSError(
                f"{self._address} has had no workers that answer for {SECONDS_WITHOUT_WORKERS} s; "
                "start some, with the same release of Dask as the scheduler"
            )
        return None
