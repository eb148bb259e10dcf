# SPDX-License-Identifier: GPL-3.0-or-later
"""Saving a file without harming an older one of its name."""

import os
import secrets
import shutil
import tempfile
from pathlib import Path


class PendingFile:
    """A file that appears under its name only once it is whole, so it cannot harm an older one."""

    def __init__(self, directory: Path) -> None:
        self._path = directory / f".coopnet-{secrets.token_hex(6)}.tmp"
        try:
            self.file = self._path.open("x+b")
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(directory)) from None

    def drop_start(self, count: int) -> None:
        if count > 0:
            with tempfile.TemporaryFile(dir=self._path.parent) as rest:
                self.file.seek(count)
                shutil.copyfileobj(self.file, rest)
                self.file.seek(0)
                self.file.truncate()
                rest.seek(0)
                shutil.copyfileobj(rest, self.file)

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


def replace_text(path: Path, text: str) -> None:
    """For a small file that is rewritten often, and may be read at any moment. It does not wait
    for the disk, which would make a radio late."""
    pending = path.with_name(f".{path.name}.tmp")
    try:
        pending.write_text(text)
        pending.replace(path)
    except OSError as error:
        pending.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None
