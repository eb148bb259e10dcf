# SPDX-License-Identifier: GPL-3.0-or-later
"""Helper processes, each at the other end of a pipe."""

import os
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection, Pipe

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


@contextmanager
def forked(
    serve: Callable[[Connection], None], others: Iterable[Connection] = ()
) -> Iterator[tuple[Connection, int]]:
    """Yields a pipe to a new process, and its id. Ctrl-C waits until the caller has noted them.

    Args:
        serve: What the process does, given its end of the pipe.
        others: Pipes to earlier processes, which this one must not hold open.
    """
    ours, theirs = Pipe()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        pid = os.fork()
        if pid == 0:
            try:
                for pipe in (ours, *others):
                    pipe.close()
                signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
                # A handler waits for GNU Radio to finish a buffer, whose shared memory would leak.
                signal.signal(signal.SIGTERM, lambda *_: os._exit(0))
                signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
                serve(theirs)
            finally:
                os._exit(0)  # never return into the parent's code
        theirs.close()
        yield ours, pid
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
