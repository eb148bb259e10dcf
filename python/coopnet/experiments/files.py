# SPDX-License-Identifier: GPL-3.0-or-later
"""Files at the two ends of a flowgraph.

GNU Radio's own file blocks refuse an empty file, and on a full disk throw where nobody can catch.
"""

import hashlib
import io
import os
import secrets
import shutil
import stat
import tempfile
from pathlib import Path
from typing import IO

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

END_OF_STREAM = -1
Bytes = NDArray[np.uint8]


def sample_file() -> IO[bytes]:
    """What is sent when the user names no file: 48 kB of made-up readings."""
    lines = (f"reading {i:04d}: {20 + 5 * np.sin(i / 50):7.3f} C\n" for i in range(2000))
    return io.BytesIO("".join(lines).encode())


def open_input(path: Path) -> IO[bytes]:
    """A seekable file with the contents of `path`, which may also be a pipe."""
    file = path.open("rb")
    mode = os.fstat(file.fileno()).st_mode
    if stat.S_ISREG(mode):
        return file
    with file:
        if not stat.S_ISFIFO(mode) and not path.samefile(os.devnull):
            raise ValueError(f"{path} is a device, which may never end; send a file or a pipe")
        spool = tempfile.TemporaryFile()
        shutil.copyfileobj(file, spool)
        spool.seek(0)
        return spool


class PendingFile:
    """A file that appears under its name only once it is whole, so it cannot harm an older one."""

    def __init__(self, directory: Path) -> None:
        self._path = directory / f".coopnet-{secrets.token_hex(6)}.tmp"
        try:
            self.file = self._path.open("xb")
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(directory)) from None

    def publish(self, path: Path) -> None:
        try:
            self.file.flush()
            os.fsync(self.file.fileno())
            self._path.replace(path)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None

    def close(self) -> None:
        self._path.unlink(missing_ok=True)
        self.file.raw.close()  # without a flush: unpublished bytes are not wanted


class file_reader(gr.sync_block):
    """Sends a file's bytes, and keeps their count and digest, and any error."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__("file_reader", None, [np.uint8])
        self._file = file
        self.size = 0
        self.digest = hashlib.sha256()
        self.error: OSError | None = None

    def work(self, _inputs: list[Bytes], outputs: list[Bytes]) -> int:
        try:
            data = self._file.read(len(outputs[0]))
        except OSError as error:
            self.error = error
            return END_OF_STREAM
        outputs[0][: len(data)] = np.frombuffer(data, np.uint8)
        self.size += len(data)
        self.digest.update(data)
        return len(data) or END_OF_STREAM


class file_writer(gr.sync_block):
    """Writes bytes to a file, if there is one, and keeps their digest and any error."""

    def __init__(self, file: IO[bytes] | None) -> None:
        super().__init__("file_writer", [np.uint8], None)
        self._file = file
        self.digest = hashlib.sha256()
        self.error: OSError | None = None

    def work(self, inputs: list[Bytes], _outputs: list[Bytes]) -> int:
        data = inputs[0].tobytes()
        self.digest.update(data)
        try:
            if self._file is not None:
                self._file.write(data)
        except OSError as error:
            self.error = error
            return END_OF_STREAM
        return len(data)
