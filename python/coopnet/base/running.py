# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from a program that must stay in control."""

import threading
from collections.abc import Callable

from gnuradio import gr

from .._native import SerialScheduler

POLL_SECONDS = 0.1


class Ended(Exception):
    """What a `poll` raises to stop a flowgraph that would run for ever."""


def run_to_end(
    graph: gr.top_block | SerialScheduler, poll: Callable[[], None], patience: float | None = None
) -> None:
    """Runs a flowgraph and calls `poll` now and then. Any exception, Ctrl-C too, stops it first.

    A `graph` that takes over `patience` seconds to start or to stop is left behind. So it is on a
    second Ctrl-C.
    """
    started, finished = threading.Event(), threading.Event()
    failures: list[Exception] = []

    # In threads of their own, because any of GNU Radio's calls can hang, and take no signal.
    def run() -> None:
        try:
            graph.start()
            started.set()
            graph.wait()
        except Exception as error:
            failures.append(error)
        started.set()
        finished.set()

    def stop() -> None:
        started.wait()
        graph.stop()

    runner = threading.Thread(target=run, daemon=True)
    try:
        runner.start()
        if not started.wait(patience):
            patience = 0
            raise RuntimeError("the flowgraph did not start: a block hangs, or failed to start")
        while not finished.wait(POLL_SECONDS):
            poll()
    except BaseException:
        stopper = threading.Thread(target=stop, daemon=True)
        if runner.ident is not None:
            stopper.start()
            if finished.wait(patience):
                stopper.join()
                runner.join()
        raise
    runner.join()
    if failures:
        graph.stop()
        raise failures[0]
    poll()
