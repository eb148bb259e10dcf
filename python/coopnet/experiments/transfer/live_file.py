# SPDX-License-Identifier: GPL-3.0-or-later
"""A flow's result on a radio, where a sender forgets what has been acknowledged."""

import itertools
import os
from contextlib import suppress
from pathlib import Path
from typing import IO

from ...network.description import Flow
from .inbox import OutputFile


def _set_aside(path: Path) -> None:
    """Gives any file of this name the first free number."""
    if path.exists():
        names = (path.with_suffix(f".{number}{path.suffix}") for number in itertools.count(1))
        path.rename(next(name for name in names if not name.exists()))


class LiveFile:
    """It grows as `<flow>.partial`, where it can be read at once, and never replaces another."""

    def __init__(self, directory: Path, flow: Flow) -> None:
        OutputFile(directory, flow).close()  # fails now if it could not be saved
        self._path = directory / f"{flow.name}.partial"
        self._file: IO[bytes] | None = None

    @property
    def file(self) -> IO[bytes]:
        if self._file is None:
            _set_aside(self._path)
            self._file = self._path.open("xb")
        return self._file

    def publish_as(self, intact: bool) -> Path:
        try:
            self.file.flush()
            os.fsync(self.file.fileno())
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._path)) from None
        if not intact:
            return self._path
        _set_aside(whole := self._path.with_suffix(".bin"))
        return self._path.rename(whole)

    def close(self) -> None:
        if self._file:
            with suppress(OSError):  # a full disk has been reported by now
                self._file.close()
