# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the recording that a name stands for: SigMF files, an archive of them, or a raw file."""

import errno
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from .raw_files import raw_metadata
from .sigmf_metadata import DATA, META, Metadata, read_metadata
from .stored_files import StoredFile, archived_files, plain_file

ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_PACKED = {".sigmf", ".tar", ".tgz", ".gz", ".xz", ".bz2", ".zst", ".zip"}


@dataclass(frozen=True)
class Recording:
    """Samples, and what is known of them."""

    metadata: Metadata
    find_data: Callable[[], StoredFile]
    """Raises an error if the samples are missing."""


def recording_files(name: Path) -> tuple[Path, Path]:
    """The metadata and the samples, given either or their common stem as `name`."""
    stem = str(name).removesuffix(META).removesuffix(DATA)
    return Path(stem + META), Path(stem + DATA)


def read_recording(name: Path) -> Recording:
    """Reads a recording's metadata.

    Args:
        name: Either file of a recording or their stem; an archive or its stem; ARCHIVE/STEM for
            one of an archive's recordings; or a raw file.
    """
    meta, data = recording_files(name)
    if meta.exists():
        return _in_folder(meta)
    if name.suffix == ".sigmf-collection":
        raise ValueError(f"{name} is a collection; name one of its recordings")
    for archive in (name, *(Path(f"{name}{end}") for end in ARCHIVES if not name.is_file())):
        if _is_archive(archive):
            return _in_archive(archive, None)
    for archive in filter(_is_archive, name.parents):
        return _in_archive(archive, PurePosixPath(meta.relative_to(archive)))
    if name == data or not name.exists():
        missing = meta if data.exists() else name
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), str(missing))
    stored = plain_file(name)
    if name.with_suffix(META).exists():
        described = _in_folder(name.with_suffix(META))
        if described.metadata.dataset == name.name:
            return described
    return Recording(raw_metadata(stored), lambda: stored)


def _is_archive(path: Path) -> bool:
    return path.suffix.lower() in _PACKED and path.is_file()


def _in_folder(meta: Path) -> Recording:
    metadata = read_metadata(plain_file(meta))
    data = meta.with_name(metadata.dataset) if metadata.dataset else recording_files(meta)[1]

    def find_data() -> StoredFile:
        if not data.exists():
            raise _no_samples(str(meta), metadata, data.name)
        return plain_file(data)

    return Recording(metadata, find_data)


def _in_archive(archive: Path, wanted: PurePosixPath | None) -> Recording:
    files = archived_files(archive)
    # macOS packs each file's attributes as ._NAME.
    metas = [name for name in files if name.suffix == META and not name.name.startswith("._")]
    if not metas:
        raise ValueError(f"{archive} holds no {META} file")
    chosen = [name for name in metas if name == wanted] or [
        name for name in metas if wanted is None or name.name == str(wanted)
    ]
    if len(chosen) != 1:
        names = ", ".join(f"{archive}/{name.with_suffix('')}" for name in metas[:5])
        more = f" and {len(metas) - 5} more" * (len(metas) > 5)
        raise ValueError(f"name one of the archive's recordings: {names}{more}")
    (meta,) = chosen
    metadata = read_metadata(files[meta])
    # The sigmf library renames a dataset as it packs it, and leaves core:dataset as it was.
    names_tried = [name for name in (metadata.dataset, meta.stem + DATA) if name]

    def find_data() -> StoredFile:
        for name in names_tried:
            if meta.parent / name in files:
                return files[meta.parent / name]
        raise _no_samples(files[meta].name, metadata, names_tried[0])

    return Recording(metadata, find_data)


def _no_samples(meta: str, metadata: Metadata, data: str) -> ValueError:
    why = "it says core:metadata_only" if metadata.metadata_only else f"{data} is not beside it"
    return ValueError(f"{meta} has no samples: {why}")
