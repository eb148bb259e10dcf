# SPDX-License-Identifier: GPL-3.0-or-later
"""What the gateways share: a thread that reads, and the counts."""

import os
import select
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from ...packets.message_counts import MessageCounts, counts_by_peer
from ...packets.message_packing import Unpacker
from ...packets.message_queue import MessageQueue


class Gateway:
    """It reads from the moment it is started, and never makes the radio wait.

    Attributes:
        queues: Of the messages for each peer, by its name.
        unpackers: Of those from each.
        error: What stopped its reading.
    """

    def __init__(self, files: ExitStack) -> None:
        self.queues: dict[str, MessageQueue] = {}
        self.unpackers: dict[str, Unpacker] = {}
        self.error: OSError | None = None
        self.notices: list[str] = []
        """What its user should be told at the start."""
        self._files = files
        self._readers: dict[int, Callable[[], None]] = {}
        """By the descriptor that must be readable."""
        self._undelivered: Counter[str] = Counter()
        self._why_undelivered = ""

    def start(self) -> None:
        stop_read, stop_write = os.pipe()
        thread = threading.Thread(target=self._read_until, args=[stop_read], daemon=True)
        thread.start()
        self._files.callback(os.close, stop_read)
        self._files.callback(thread.join)
        self._files.callback(os.close, stop_write)

    def _read_until(self, stop: int) -> None:
        watched = select.poll()
        for descriptor in (stop, *self._readers):
            watched.register(descriptor, select.POLLIN)
        while not self.error and stop not in (ready := dict(watched.poll())):
            for descriptor in ready:
                try:
                    self._readers[descriptor]()
                except BlockingIOError:
                    pass
                except OSError as error:
                    self.error = error

    def _note_undelivered(self, sender: str, why: str) -> None:
        self._undelivered[sender] += 1
        self._why_undelivered = why

    def _dropped_by_host(self, peer: str) -> int:
        """Before they could be read."""
        return 0

    def counts(self) -> dict[str, MessageCounts]:
        return {
            peer: replace(
                each,
                dropped=each.dropped + self._dropped_by_host(peer),
                undelivered=self._undelivered[peer],
            )
            for peer, each in counts_by_peer(self.queues, self.unpackers).items()
        }

    def faults(self) -> dict[str, tuple[int, str]]:
        """The count and the message of each kind."""
        kinds = {
            "dropped": ("queue full", "dropped a message: they come faster than the link carries"),
            "refused": ("bad message", "dropped an empty message"),
            "lost": ("lost message", "a message did not arrive whole, and is lost"),
            "undelivered": ("undelivered", f"dropped a message that came: {self._why_undelivered}"),
        }
        counts = self.counts().values()
        totals = {name: sum(getattr(each, name) for each in counts) for name in kinds}
        return {kind: (totals[name], text) for name, (kind, text) in kinds.items() if totals[name]}
