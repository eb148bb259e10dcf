# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from a program that must stay in control."""

import threading
from collections.abc import Callable

from gnuradio import gr

POLL_SECONDS = 0.1


def run_to_end(graph: gr.top_block, poll: Callable[[], None]) -> None:
    """Runs a flowgraph and calls `poll` now and then. Any exception, Ctrl-C too, stops it first."""
    finished = threading.Event()
    waiting = threading.Lock()  # two waits at once join the same threads, which can hang

    def wait() -> None:
        with waiting:
            graph.wait()
        finished.set()

    waiter = threading.Thread(target=wait, daemon=True)
    try:
        graph.start()
        waiter.start()
        while not finished.wait(POLL_SECONDS):
            poll()
    except BaseException:
        graph.stop()
        graph.handle_sigint = False  # a second Ctrl-C gives up waiting
        wait()
        if waiter.is_alive():
            waiter.join()
        raise
    poll()
