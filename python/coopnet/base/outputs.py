# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes result files whole or not at all."""

import csv
import errno
import io
import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

from .pending_file import PendingFile
from .values import PathLike

FORMULA_STARTS = ("=", "+", "-", "@")


def destination(path: PathLike) -> Path:
    """The file that `path` names, once it is known to be writable: ask before any long work."""
    if not os.fspath(path):
        raise ValueError("a file name cannot be empty")
    target = Path(os.path.realpath(Path(path).expanduser()))
    if target.exists() and not target.is_file():
        raise ValueError(f"{path} is a directory or a device; name a file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    PendingFile(target.parent).close()
    return target


def write_whole(path: PathLike, data: bytes) -> None:
    target = destination(path)
    with closing(PendingFile(target.parent)) as pending:
        try:
            pending.file.write(data)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        pending.publish(target)


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS):
        return f"'{value}"
    return value


def write_csv(path: PathLike, rows: Sequence[Mapping[str, object]]) -> None:
    names = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    table: list[Sequence[object]] = [names, *([row.get(name) for name in names] for row in rows)]
    csv.writer(text).writerows(map(_cell, row) for row in table)
    # Without the mark, Excel takes anything beyond ASCII for a legacy code page.
    encoding = "ascii" if text.getvalue().isascii() else "utf-8-sig"
    write_whole(path, text.getvalue().encode(encoding, "backslashreplace"))
