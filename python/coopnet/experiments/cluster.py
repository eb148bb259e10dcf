# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs chunks on a Dask cluster, which itself repeats those of a worker that dies."""

import re
import time
from collections.abc import Hashable
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from .chunks import Chunk, run_chunk
from .statistics import Tally

ADDRESS = re.compile(r"(tcp://)?([\w.-]+|\[[\w:.%]+\]):(?P<port>[0-9]{1,5})")
CONNECT_SECONDS = 10
SECONDS_WITHOUT_WORKERS = 60
SECONDS_BETWEEN_HEAD_COUNTS = 1
CHUNKS_PER_THREAD = 2  # one running and one waiting, to hide the network's delay


class ClusterWorkers:
    def __init__(self, address: str) -> None:
        # Dask takes an empty address as a wish for a new cluster, and hangs on some others.
        parts = ADDRESS.fullmatch(str(address))
        if not parts or not 0 < int(parts["port"]) < 2**16:
            raise ValueError(f"scheduler must be an address like tcp://host:8786, not {address!r}")
        try:
            import distributed
        except ImportError:
            raise ValueError(
                "a scheduler needs Dask: install python3-distributed, or gr-coopnet[cluster]"
            ) from None
        self._address = address
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except OSError:
            raise OSError(f"no Dask scheduler answers at {address}") from None
        self._futures: dict[Hashable, Any] = {}
        self._done: SimpleQueue[Hashable] = SimpleQueue()
        self._threads = 0
        self._counted = -float("inf")
        self._last_staffed = time.monotonic()

    def vacancies(self) -> int:
        now = time.monotonic()
        if now - self._counted >= SECONDS_BETWEEN_HEAD_COUNTS:
            self._counted, self._threads = now, self._count_threads()
        if self._threads:
            self._last_staffed = now
        elif now - self._last_staffed > SECONDS_WITHOUT_WORKERS:
            raise OSError(f"{self._address} has had no workers for {SECONDS_WITHOUT_WORKERS} s")
        return CHUNKS_PER_THREAD * self._threads - len(self._futures)

    def submit(self, key: Hashable, chunk: Chunk) -> None:
        self._require_scheduler()
        self._futures[key] = self._client.submit(run_chunk, chunk, pure=False)
        self._futures[key].add_done_callback(lambda _: self._done.put(key))

    def collect(self, seconds: float) -> dict[Any, Tally]:
        keys = []
        with suppress(Empty):
            keys.append(self._done.get(timeout=seconds))
            while True:
                keys.append(self._done.get_nowait())
        return {key: self._result(key) for key in keys if key in self._futures}

    def cancel(self, key: Hashable) -> None:
        if key in self._futures:
            self._futures.pop(key).release()

    def close(self) -> None:
        with suppress(OSError, TimeoutError):
            self._client.close(timeout=CONNECT_SECONDS)

    def _lost(self) -> OSError:
        return OSError(f"lost the Dask scheduler at {self._address}")

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _count_threads(self) -> int:
        self._require_scheduler()
        try:
            return sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None

    def _result(self, key: Hashable) -> Tally:
        try:
            tally: Tally = self._futures.pop(key).result()
        except (CancelledError, OSError):
            raise self._lost() from None
        except ImportError as error:
            raise ValueError(f"a Dask worker cannot import coopnet: {error}") from None
        except ValueError:
            raise
        except Exception as error:
            raise RuntimeError(f"a chunk failed on the cluster: {error}") from error
        return tally
