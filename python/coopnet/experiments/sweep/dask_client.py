# SPDX-License-Identifier: GPL-3.0-or-later
"""The process that talks to Dask on behalf of `ClusterWorkers`.

Dask's client logs from its own threads, and waits for ever on a frozen peer, even at exit.
In a process of its own it can be silenced, and killed.
"""

import asyncio
import logging
import os
import pickle
import pkgutil
import sys
import threading
import uuid
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import distributed
from distributed.comm import connect
from distributed.core import send_recv
from distributed.protocol.pickle import dumps
from distributed.versions import get_versions

from ..._native import __version__
from .chunks import Chunk, run_chunk
from .statistics import Tally

SECONDS_BETWEEN_HEAD_COUNTS = 0.5
SECONDS_BETWEEN_TRIES = 0.5


@dataclass(frozen=True)
class Order:
    """Run `work`, from `pack`, on the worker at this address."""

    number: int
    worker: str
    work: bytes


@dataclass(frozen=True)
class Recall:
    """Drop the order with this number."""

    number: int


@dataclass(frozen=True)
class Outcome:
    """The counts of the order with this number, or None if the cluster dropped it."""

    number: int
    tally: Tally | None


@dataclass(frozen=True)
class WorkerThreads:
    """The threads of each worker that is fit for work, by its address."""

    threads: dict[str, int]


class _Call:
    """Unpickles as the result of a call."""

    def __init__(self, function: Callable[[Any], Any], argument: object) -> None:
        self._call = function, (argument,)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def pack(chunk: Chunk) -> bytes:
    """Bytes that `pickle.loads` turns into the pickled counts of `chunk`.

    A scheduler may unpickle its tasks. With only bytes to see, it needs no coopnet.
    """
    work: bytes = dumps(_Call(pickle.dumps, _Call(run_chunk, chunk)))
    return work


def no_scheduler(address: str) -> OSError:
    """The error for an `address` that is closed, silent or another kind of server's."""
    return OSError(f"no Dask scheduler answers at {address}")


def _require_same(who: str, package: str, theirs: str, ours: str) -> None:
    # What follows a plus sign is a distribution's own label.
    theirs, ours = (str(version).partition("+")[0] for version in (theirs, ours))
    if theirs != ours:
        raise ValueError(
            f"{who} has {package} {theirs}, but this is {ours}; install the same on both"
        )


@dataclass
class _Worker:
    threads: int
    vetting: "asyncio.Task[None]"
    vetted: bool = False
    heartbeat: float = 0
    silence: float = 0
    running: bool = False


class _Session:
    def __init__(self, pipe: Connection, address: str, heartbeat_timeout: float) -> None:
        self._pipe = pipe
        self._address = address
        self._heartbeat_timeout = heartbeat_timeout
        self._packages = get_versions()["packages"]
        self._client: Any = None
        self._workers: dict[str, _Worker] = {}
        self._orders: dict[int, asyncio.Task[None]] = {}

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        threading.Thread(target=self._listen, args=(loop,), daemon=True).start()
        await self._reporting_faults(self._watch())
        await asyncio.Event().wait()  # until killed

    def _listen(self, loop: asyncio.AbstractEventLoop) -> None:
        try:
            while True:
                loop.call_soon_threadsafe(self._obey, self._pipe.recv())
        finally:
            os._exit(0)  # the parent is gone

    def _obey(self, message: Order | Recall) -> None:
        if isinstance(message, Order):
            self._orders[message.number] = self._start(self._carry_out(message))
        elif task := self._orders.pop(message.number, None):
            task.cancel()

    def _start(self, job: Coroutine[Any, Any, None]) -> "asyncio.Task[None]":
        return asyncio.create_task(self._reporting_faults(job))

    async def _reporting_faults(self, job: Coroutine[Any, Any, None]) -> None:
        try:
            await job
        except Exception as error:
            if isinstance(error, OSError) or (self._client and self._client.status != "running"):
                self._pipe.send(OSError(f"lost the Dask scheduler at {self._address}"))
            elif type(error) in (ValueError, RuntimeError):
                self._pipe.send(error)
            else:
                self._pipe.send(RuntimeError(f"Dask failed: {error!r}"))

    async def _watch(self) -> None:
        # A bare connection works between releases whose clients do not, and never reconnects.
        try:
            comm = await connect(self._address, timeout=self._heartbeat_timeout)
            role = (await send_recv(comm, op="identity"))["type"]
        except Exception:  # another kind of server may say anything
            self._pipe.send(no_scheduler(self._address))
            return
        if role in ("Worker", "Nanny"):
            raise ValueError(f"{self._address} is a Dask worker; give its scheduler's address")
        packages = (await send_recv(comm, op="versions"))["packages"]
        who = f"the Dask scheduler at {self._address}"
        _require_same(who, "Dask", packages["distributed"], self._packages["distributed"])
        self._client = await distributed.Client(
            self._address, asynchronous=True, timeout=self._heartbeat_timeout
        )
        while self._client.status == "running":
            self._note((await send_recv(comm, op="identity"))["workers"])
            self._count_heads()
            await asyncio.sleep(SECONDS_BETWEEN_HEAD_COUNTS)
        raise ConnectionError

    def _note(self, listed: dict[str, Any]) -> None:
        for address in self._workers.keys() - listed.keys():
            self._workers.pop(address).vetting.cancel()
        for address, facts in listed.items():
            if address not in self._workers:
                self._workers[address] = _Worker(facts["nthreads"], self._start(self._vet(address)))
            worker = self._workers[address]
            worker.silence += SECONDS_BETWEEN_HEAD_COUNTS
            if facts["last_seen"] != worker.heartbeat:
                worker.heartbeat, worker.silence = facts["last_seen"], 0
            worker.running = facts["status"] == "running"

    def _count_heads(self) -> None:
        threads = {
            address: worker.threads
            for address, worker in self._workers.items()
            if worker.vetted and worker.running and worker.silence < self._heartbeat_timeout
        }
        self._pipe.send(WorkerThreads(threads))

    async def _vet(self, address: str) -> None:
        while True:
            with suppress(OSError):  # out of reach, for now
                await self._require_fit(address)
                break
            await asyncio.sleep(SECONDS_BETWEEN_TRIES)
        self._workers[address].vetted = True
        self._count_heads()

    async def _require_fit(self, address: str) -> None:
        who = f"the Dask worker at {address}"
        answers = await self._client.scheduler.broadcast(msg={"op": "versions"}, workers=[address])
        packages = answers[address]["packages"]
        _require_same(who, "Dask", packages["distributed"], self._packages["distributed"])
        pythons = (".".join(each["python"].split(".")[:2]) for each in (packages, self._packages))
        _require_same(who, "Python", *pythons)
        try:
            answers = await self._client.run(
                pkgutil.resolve_name, "gnuradio.coopnet:__version__", workers=[address]
            )
        except OSError:
            raise
        except Exception as error:
            raise ValueError(f"{who} cannot import coopnet: {error}") from None
        _require_same(who, "coopnet", answers[address], __version__)

    async def _carry_out(self, order: Order) -> None:
        key = f"coopnet-{uuid.uuid4().hex}"
        future = self._client.submit(pickle.loads, order.work, key=key, workers=[order.worker])
        try:
            tally = await self._tally(future, order.worker)
        finally:
            future.release()
        del self._orders[order.number]
        self._pipe.send(Outcome(order.number, tally))

    async def _tally(self, future: Any, worker: str) -> Tally | None:
        with suppress(CancelledError):  # by Dask, as when somebody restarts the cluster
            await distributed.wait(future)
        if future.status == "error":
            error = await future.exception()
            if isinstance(error, distributed.KilledWorker):
                return None
            if isinstance(error, ValueError | ImportError):
                raise ValueError(f"on the Dask worker at {worker}: {error}")
            raise RuntimeError(f"a chunk failed on the Dask worker at {worker}: {error!r}")
        if future.status != "finished":
            return None
        # The client's own gather works in batches, so a frozen worker would hold up the others.
        answer = await self._client.scheduler.gather(keys=[future.key])
        tally: Tally | None = None
        if answer["status"] == "OK":
            tally = pickle.loads(answer["data"][future.key])
        return tally


def serve(pipe: Connection, address: str, heartbeat_timeout: float) -> None:
    """Talks to a cluster until the other end of the pipe closes.

    Args:
        pipe: Brings each `Order` and `Recall`. Takes each `Outcome`, a `WorkerThreads` whenever the
            scheduler answers, and any exception that should end the sweep.
        address: The scheduler's.
        heartbeat_timeout: Seconds without a heartbeat, after which a worker is unfit.
    """
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for descriptor in (1, 2):
        os.dup2(nowhere, descriptor)
    # A notebook or a progress bar puts its own streams here, and a program its own log handlers.
    sys.stdout = sys.stderr = os.fdopen(nowhere, "w")
    logging.disable()
    asyncio.run(_Session(pipe, address, heartbeat_timeout).run())
