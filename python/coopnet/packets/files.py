# SPDX-License-Identifier: GPL-3.0-or-later
"""Files at the two ends of a flowgraph.

GNU Radio's own file blocks refuse an empty file, and on a full disk throw where nobody can catch.
"""

import hashlib
import io
import os
import select
import shutil
import stat
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..base.streams import DONE
from ..base.values import PathLike

Bytes = NDArray[np.uint8]
FEWEST_BYTES = 4096
"""The room that a reader waits for. A call into Python for each packet is slow."""


def sample_file() -> IO[bytes]:
    """What is sent when the user names no file: 48 kB of made-up readings."""
    lines = (f"reading {i:04d}: {20 + 5 * np.sin(i / 50):7.3f} C\n" for i in range(2000))
    return io.BytesIO("".join(lines).encode())


def _open_input(path: PathLike) -> IO[bytes]:
    file = os.fdopen(os.dup(0), "rb") if path == "-" else Path(path).open("rb")  # noqa: SIM115
    status = os.fstat(file.fileno())
    device = stat.S_ISCHR(status.st_mode) or stat.S_ISBLK(status.st_mode)
    if device and not file.isatty() and not os.path.samestat(status, Path(os.devnull).stat()):
        file.close()
        raise ValueError(f"{path} is a device, which may never end; send a file or a pipe")
    return file


def open_inputs(
    inputs: Sequence[PathLike] | PathLike, flows: Sequence[str], stack: ExitStack
) -> list[IO[bytes]]:
    """Each flow's file. A shorter list repeats, none means the sample, and - is standard input."""
    paths = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    if len(paths) > len(flows):
        names = ", ".join(flows)
        raise ValueError(f"{len(paths)} inputs are too many; there is one for each flow: {names}")
    if not paths:
        return [sample_file() for _ in flows]
    paths = [paths[index % len(paths)] for index in range(len(flows))]
    for path in paths:
        if paths.count(path) > 1 and (path == "-" or Path(path).is_fifo()):
            raise ValueError(f"{path} can be read only once, so it cannot feed several flows")
    return [stack.enter_context(_open_input(path)) for path in paths]


def with_size(file: IO[bytes], stack: ExitStack) -> tuple[IO[bytes], int]:
    """The file and its size. A pipe is first read to its end, into a temporary file."""
    with suppress(OSError):
        start = file.tell()
        size = file.seek(0, os.SEEK_END) - start
        file.seek(start)
        return file, size
    spool = stack.enter_context(tempfile.TemporaryFile())
    shutil.copyfileobj(file, spool)
    spool.seek(0)
    return with_size(spool, stack)


def read_ready(file: IO[bytes], count: int, seconds: float = 0) -> bytes | None:
    """None if a pipe has nothing within `seconds`. Waiting on would keep a graph from stopping."""
    try:
        if file.seekable():
            return file.read(count)
        readable, _, _ = select.select([file], [], [], seconds)
        return os.read(file.fileno(), count) if readable else None
    except OSError as error:
        raise OSError(error.errno, error.strerror, "the input") from None


class file_reader(gr.sync_block):
    """Sends a file's bytes, and keeps their count and digest, and any error."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__("file_reader", None, [np.uint8])
        self.set_min_noutput_items(FEWEST_BYTES)
        self._file = file
        self.size = 0
        self.ended = False
        self.digest = hashlib.sha256()
        self.error: OSError | None = None

    def work(self, _inputs: list[Bytes], outputs: list[Bytes]) -> int:
        try:
            data = None if self.error else read_ready(self._file, len(outputs[0]), 0.05)
        except OSError as error:
            # The stream stays open: its end would mark a truncated file as whole.
            self.error, data = error, None
        if data is None:
            return 0
        outputs[0][: len(data)] = np.frombuffer(data, np.uint8)
        self.size += len(data)
        self.digest.update(data)
        self.ended = not data
        return len(data) or DONE


class file_writer(gr.sync_block):
    """Writes bytes to a file, if there is one, and keeps their count and digest, and any error."""

    def __init__(self, file: IO[bytes] | None, name: str) -> None:
        super().__init__("file_writer", [np.uint8], None)
        self._file, self._name = file, name
        self.size = 0
        self.digest = hashlib.sha256()
        self.error: OSError | None = None

    def work(self, inputs: list[Bytes], _outputs: list[Bytes]) -> int:
        data = inputs[0].tobytes()
        try:
            if self._file is not None:
                self._file.write(data)
        except OSError as error:
            self.error = OSError(error.errno, error.strerror, self._name)
            return DONE
        self.digest.update(data)
        self.size += len(data)
        return len(data)
