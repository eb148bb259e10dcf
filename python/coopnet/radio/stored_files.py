# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that are read where they lie, in a folder or an archive. Nothing is extracted."""

import errno
import lzma
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

MOST_MEMBERS = 100_000
_ZIP_MARKS = (b"PK\3\4", b"PK\5\6")
# The standard library has no one exception for a damaged archive.
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    lzma.LZMAError,
    zlib.error,
    ArithmeticError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    RuntimeError,
    ValueError,
)


@dataclass(frozen=True)
class StoredFile:
    """A file's name for messages, its size in bytes, and the way to open it."""

    name: str
    size: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]


def plain_file(path: Path) -> StoredFile:
    """The file at `path`. A pipe or a device is refused, since it might never end."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise ValueError(f"{path} is not a regular file")
    return StoredFile(str(path), status.st_size, lambda: path.open("rb"))


def archived_files(path: Path) -> dict[PurePosixPath, StoredFile]:
    """The regular files of the zip or tar archive at `path`, by their names in it."""
    with plain_file(path).open() as file:
        members = _zip_members if file.read(4) in _ZIP_MARKS else _tar_members
    with _naming_damage(path):
        return {PurePosixPath(name): file for name, file in members(path)}


@contextmanager
def _naming_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        reason = str(error).partition("\n")[0].rstrip(":") or type(error).__name__
        message = f"not a whole tar, tar.gz, tar.xz, tar.bz2 or zip archive ({reason:.100})"
        raise OSError(errno.EIO, message, str(path)) from None


def _zip_members(path: Path) -> Iterator[tuple[str, StoredFile]]:
    @contextmanager
    def read(member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
        if member.flag_bits & 1:
            raise ValueError(f"{path} is encrypted; unpack it first")
        with _naming_damage(path), zipfile.ZipFile(path) as archive, archive.open(member) as file:
            yield file

    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            if not member.is_dir():
                name = member.filename
                yield name, StoredFile(f"{path}/{name}", member.file_size, partial(read, member))


def _tar_members(path: Path) -> Iterator[tuple[str, StoredFile]]:
    @contextmanager
    def read(member: tarfile.TarInfo) -> Iterator[IO[bytes]]:
        with _naming_damage(path), tarfile.open(path) as archive:
            file = archive.extractfile(member)
            assert file is not None
            yield file

    with tarfile.open(path) as archive:
        for count, member in enumerate(archive):
            # A negative size leads back to an earlier member, for ever.
            if member.size < 0 or count >= MOST_MEMBERS:
                raise ValueError("its list of files does not end")
            if member.isfile():
                name = member.name
                yield name, StoredFile(f"{path}/{name}", member.size, partial(read, member))
        # A compressor's checksum is tested only at the very end.
        while archive.fileobj and archive.fileobj.read(1 << 20):
            pass
