# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiving end of an adaptive network's flow: from its packets to a file."""

import hashlib
from collections import Counter
from pathlib import Path

from ...base.values import PathLike
from ...network.description import Flow
from ...packets.messages import Delivered, Outcome
from .inbox import OutputFile, Receipt
from .live_file import LiveFile

MOST_RUNS = 100_000


class Collector:
    """Saves the files of a `flow` in a `directory`, if there is one.

    A sender that restarts begins a new file, and has given up on any that it left unfinished.
    If the collector `is_live`, it keeps that too, as a `LiveFile` does.
    """

    def __init__(self, flow: Flow, directory: PathLike | None, is_live: bool = False) -> None:
        self.flow, self._directory = flow, directory
        self._kind: type[LiveFile] | type[OutputFile] = LiveFile if is_live else OutputFile
        self._output: OutputFile | LiveFile | None = None
        self._epoch: int | None = None
        self.relayed: Counter[str] = Counter()
        """The packets that each relay has helped with."""
        self._begin()

    def _begin(self) -> None:
        self.close()
        if self._directory is not None:
            self._output = self._kind(Path(self._directory), self.flow)
        self.digest = hashlib.sha256()
        self.frames = self._bytes = self._frames_lost = 0
        self.ended = self._began = False
        self._lost: list[tuple[int, int]] = []
        self._published: Path | None = None

    def take(self, outcome: Outcome) -> int:
        """Gives the bits that it delivers."""
        if self.frames and outcome.epoch != self._epoch:
            self._begin()
        self._epoch = outcome.epoch
        if not isinstance(outcome, Delivered):
            self._lose(outcome.packets)
            return 0
        data, first, self.ended = outcome.packet
        self._began |= first
        if outcome.relay:
            self.relayed[outcome.relay] += 1
        try:
            if self._output:
                self._output.file.write(data)
                self._output.file.flush()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._directory)) from None
        self.digest.update(data)
        self.frames, self._bytes = self.frames + 1, self._bytes + len(data)
        return 8 * len(data)

    def _lose(self, count: int) -> None:
        first, self._began = self.frames, self._began or not self.frames
        if self._lost and self._lost[-1][1] == first - 1:
            first = self._lost.pop()[0]
        self.frames, self._frames_lost = self.frames + count, self._frames_lost + count
        if len(self._lost) < MOST_RUNS:
            self._lost.append((first, self.frames - 1))

    def receipt(self) -> Receipt:
        return Receipt(
            sender=self.flow.sender.node,
            intact=self._began and self.ended and not self._frames_lost,
            ended=self.ended,
            bytes_delivered=self._bytes,
            frames=self.frames,
            frames_lost=self._frames_lost,
            lost=list(self._lost),
            output=self._published,
            began=self._began or not self.frames,
        )

    def publish(self, trusted: bool = True) -> None:
        if self._output and not self._published:
            self._published = self._output.publish_as(trusted and self.receipt().intact)

    def close(self) -> None:
        if self._output:
            self._output.close()
