# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiving end of a flow: from its packets to a file."""

import errno
import os
from dataclasses import dataclass
from pathlib import Path

from gnuradio import gr

from ..._native import depacketiser
from ...base.pending_file import PendingFile
from ...base.streams import Endpoint
from ...base.values import PathLike
from ...network.description import Flow
from ...packets.files import file_writer


@dataclass(frozen=True)
class Receipt:
    """What a receiver knows of a file."""

    sender: str
    intact: bool
    ended: bool
    """If not, frames after the last that arrived may be lost as well."""
    bytes_delivered: int
    frames: int
    """Up to the last that it heard of."""
    frames_lost: int
    lost: list[tuple[int, int]]
    """The first and last frame of each run of losses, up to 100,000 runs."""
    output: Path | None
    began: bool = True
    """If not, it missed the start of the file, as when it was restarted."""


class OutputFile(PendingFile):
    """A flow's result. Making one fails now, not after the transfer, if it could not be saved."""

    def __init__(self, directory: Path, flow: Flow) -> None:
        if directory.exists() and not directory.is_dir():
            raise OSError(errno.ENOTDIR, "the output must be a folder, not a file", str(directory))
        directory.mkdir(parents=True, exist_ok=True)
        self.directory = directory
        self._names = {True: f"{flow.name}.bin", False: f"{flow.name}.partial"}
        for name in self._names.values():
            if (directory / name).is_dir():
                raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(directory / name))
        super().__init__(directory)

    def publish_as(self, intact: bool) -> Path:
        path = self.directory / self._names[intact]
        self.publish(path)
        return path


class Inbox:
    def __init__(self, flow: Flow, directory: PathLike | None) -> None:
        self.flow = flow
        self._depacketiser = depacketiser(flow.k)
        self._output = None if directory is None else OutputFile(Path(directory), flow)
        self._writer = file_writer(self._output.file if self._output else None, str(directory))
        self._published: Path | None = None

    def connect(self, graph: gr.top_block, packets: Endpoint) -> None:
        graph.connect(packets, self._depacketiser, self._writer)

    @property
    def error(self) -> OSError | None:
        return self._writer.error

    @property
    def digest(self) -> bytes:
        return self._writer.digest.digest()

    @property
    def frames_seen(self) -> int:
        """Slots so far, whatever they held."""
        return int(self._depacketiser.nitems_read(0)) // self.flow.k

    @property
    def packets_of_messages(self) -> int:
        """Which it has dropped."""
        return self._depacketiser.faults().get("wrong traffic", 0)

    @property
    def ended(self) -> bool:
        return self._depacketiser.status().ended

    @property
    def flushed(self) -> bool:
        status = self._depacketiser.status()
        return self._writer.size == status.earlier_bytes + status.delivered_bytes

    def receipt(self) -> Receipt:
        status = self._depacketiser.status()
        return Receipt(
            sender=self.flow.sender.node,
            intact=status.complete and self.flushed,
            ended=status.ended,
            bytes_delivered=max(0, self._writer.size - status.earlier_bytes),
            frames=status.delivered_frames + status.lost_frames,
            frames_lost=status.lost_frames,
            lost=status.gaps,
            output=self._published,
        )

    def publish(self, trusted: bool = True) -> None:
        """Saves the last file that was begun: its sender gave up on any before it."""
        if self._output:
            self._output.drop_start(self._depacketiser.status().earlier_bytes)
            self._published = self._output.publish_as(trusted and self.receipt().intact)

    def close(self) -> None:
        if self._output:
            self._output.close()
