# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending files through a simulated network."""

import errno
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from .._native import TransferStatus, depacketiser, packetiser
from ..schemes import Scheme
from ..schemes.network import Flow
from .conditions import Conditions
from .files import PendingFile, file_reader, file_writer, open_input, sample_file
from .simulation import Simulation, run_to_end

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Delivery:
    """What became of one flow's file."""

    sender: str
    receiver: str
    intact: bool
    bytes_sent: int
    bytes_delivered: int
    payload_bytes: int
    """Frame i holds the file from byte i * payload_bytes."""
    frames: int
    frames_lost: int
    lost: list[tuple[int, int]]
    """The first and last frame of each run of losses, up to 100,000 runs."""
    output: Path | None


def frames_for(size: int, k: int) -> int:
    """The frames that a file takes. The end packet is never full, so it may be an extra one."""
    return size // packetiser(k).payload_bytes + 1


def lost_runs(status: TransferStatus, frames: int) -> list[tuple[int, int]]:
    """The gaps that the receiver saw, and the frames after the last one that it heard."""
    runs = list(status.gaps)
    unheard = status.delivered_frames + status.lost_frames
    return [*runs, (unheard, frames - 1)] if unheard < frames else runs


def output_path(directory: Path, flow: Flow, intact: bool) -> Path:
    return directory / f"{flow.name}.{'bin' if intact else 'partial'}"


def prepare_output(directory: Path, flow: Flow) -> PendingFile:
    """Fails now, not after the transfer, if the result could not be saved."""
    if directory.exists() and not directory.is_dir():
        raise OSError(errno.ENOTDIR, "the output must be a folder, not a file", str(directory))
    directory.mkdir(parents=True, exist_ok=True)
    for path in (output_path(directory, flow, True), output_path(directory, flow, False)):
        if path.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    return PendingFile(directory)


class _FlowEnds:
    """The blocks between one flow's files and its nodes."""

    def __init__(
        self, graph: Simulation, flow: Flow, file: IO[bytes], slots: int, out: PendingFile | None
    ) -> None:
        self.flow, self.out = flow, out
        self.reader, self.packetiser = file_reader(file), packetiser(flow.k, min_frames=slots)
        self.depacketiser, self.writer = (
            depacketiser(flow.k),
            file_writer(out.file if out else None),
        )
        graph.connect(self.reader, self.packetiser, graph.network.endpoint(flow.sender))
        graph.connect(graph.network.endpoint(flow.receiver), self.depacketiser, self.writer)

    def frames_done(self) -> int:
        return int(self.depacketiser.nitems_read(0)) // self.flow.k

    def finish(self, directory: Path | None) -> Delivery:
        if self.reader.error:
            raise OSError(self.reader.error.errno, self.reader.error.strerror, "the input")
        if self.writer.error:
            raise OSError(self.writer.error.errno, self.writer.error.strerror, str(directory))
        status = self.depacketiser.status()
        frames = frames_for(self.reader.size, self.flow.k)
        intact = status.complete and self.reader.digest.digest() == self.writer.digest.digest()
        path = directory and output_path(directory, self.flow, intact)
        if self.out and path:
            self.out.publish(path)
        return Delivery(
            sender=self.flow.sender.node,
            receiver=self.flow.receiver.node,
            intact=intact,
            bytes_sent=self.reader.size,
            bytes_delivered=status.delivered_bytes,
            payload_bytes=self.packetiser.payload_bytes,
            frames=frames,
            frames_lost=frames - status.delivered_frames,
            lost=lost_runs(status, frames),
            output=path,
        )


def open_inputs(
    inputs: Sequence[PathLike] | PathLike, flows: Sequence[Flow], stack: ExitStack
) -> list[tuple[IO[bytes], int]]:
    """Each flow's file and its size. A shorter list repeats, and none means the sample."""
    paths = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    if len(paths) > len(flows):
        names = ", ".join(flow.name for flow in flows)
        raise ValueError(f"{len(paths)} inputs are too many; there is one for each flow: {names}")
    files = [
        stack.enter_context(open_input(Path(paths[i % len(paths)])) if paths else sample_file())
        for i in range(len(flows))
    ]
    return [(file, _size_of(file)) for file in files]


def _size_of(file: IO[bytes]) -> int:
    try:
        size = file.seek(0, os.SEEK_END)
    except OSError:  # files under /proc have no end to seek to
        return 0
    file.seek(0)
    return size


def run(
    scheme: Scheme,
    inputs: Sequence[PathLike] | PathLike = (),
    output: PathLike | None = None,
    conditions: Conditions | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Delivery]:
    """Sends a file over each of a scheme's flows.

    What arrives goes to `output/<sender>-<receiver>.bin`, or to `.partial` if frames were lost.
    `progress` is told the frames done and their total.
    """
    graph = Simulation(scheme, conditions or Conditions())
    flows = graph.network.flows
    directory = None if output is None else Path(output)
    with ExitStack() as stack:
        files = open_inputs(inputs, flows, stack)
        slots = max(frames_for(size, flow.k) for flow, (_, size) in zip(flows, files, strict=True))
        ends = []
        for flow, (file, _) in zip(flows, files, strict=True):
            out = None
            if directory is not None:
                out = stack.enter_context(closing(prepare_output(directory, flow)))
            ends.append(_FlowEnds(graph, flow, file, slots, out))
        run_to_end(graph, lambda: progress(min(end.frames_done() for end in ends), slots))
        return [end.finish(directory) for end in ends]
