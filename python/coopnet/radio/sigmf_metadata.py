# SPDX-License-Identifier: GPL-3.0-or-later
"""What a SigMF metadata file says about its samples."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..base.text_files import guess_encoding
from ..base.values import flag, number, whole_number
from .sample_types import half_type
from .stored_files import StoredFile

META, DATA = ".sigmf-meta", ".sigmf-data"
FORMAT_VERSION = 1
MAX_METADATA_BYTES = 1 << 26

T = TypeVar("T")


@dataclass(frozen=True)
class Capture:
    """A run of samples, which lasts until the next one starts."""

    start: int = 0
    """Counted from the data file's first sample."""
    header_bytes: int = 0
    global_index: int | None = None
    datetime: str | None = None
    frequency: float | None = None


@dataclass(frozen=True)
class Metadata:
    """SigMF's core fields, with None for what is not given."""

    half: np.dtype[Any]
    """The type of each half of a sample."""
    channels: int | None = None
    sample_rate: float | None = None
    captures: tuple[Capture, ...] = (Capture(),)
    """At least one, in order."""
    offset: int = 0
    """What the file's own sample indices add to each capture's start."""
    trailing_bytes: int = 0
    dataset: str | None = None
    metadata_only: bool = False
    sha512: str | None = None
    needed_extensions: tuple[str, ...] = ()


def read_metadata(stored: StoredFile) -> Metadata:
    """Reads and checks the fields of `stored` that a replay depends on, and no others."""
    if stored.size > MAX_METADATA_BYTES:
        raise ValueError(f"{stored.name} is over {MAX_METADATA_BYTES >> 20} MB")
    with stored.open() as file:
        data = file.read(stored.size)
    try:
        document = json.loads(data.decode(guess_encoding(data), errors="replace"))
    except (RecursionError, ValueError) as error:
        raise ValueError(f"{stored.name} is not SigMF metadata: {error}") from None
    if not isinstance(document, dict) or not isinstance(document.get("global"), dict):
        raise ValueError(f"{stored.name} is not SigMF metadata: it has no 'global' object")
    try:
        return _metadata(document["global"], document.get("captures") or [])
    except KeyError as error:
        raise ValueError(f"{stored.name} lacks {error}") from None
    except (OverflowError, ValueError) as error:
        raise ValueError(f"{stored.name}: {error!s:.200}") from None


def _metadata(fields: dict[str, Any], listed: object) -> Metadata:
    if (_optional(fields, "coopnet:version", _index) or 0) > FORMAT_VERSION:
        raise ValueError("it is from a newer release of gr-coopnet")
    if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
        raise ValueError("captures must be a list of objects")
    captures = sorted(map(_capture, listed), key=lambda each: each.start) or [Capture()]
    offset = _optional(fields, "core:offset", _index) or 0
    # The specification says both that starts include the offset and that they count from the
    # file's beginning. One below the offset can only mean the second.
    if captures[0].start < offset:
        offset = 0
    extensions = fields.get("core:extensions")
    return Metadata(
        half=half_type(_text("core:datatype", fields["core:datatype"])),
        channels=_optional(fields, "core:num_channels", _count) or 1,
        sample_rate=_optional(fields, "core:sample_rate", _finite),
        captures=tuple(replace(each, start=each.start - offset) for each in captures),
        offset=offset,
        trailing_bytes=_optional(fields, "core:trailing_bytes", _index) or 0,
        dataset=_optional(fields, "core:dataset", _file_name),
        metadata_only=bool(_optional(fields, "core:metadata_only", flag)),
        sha512=_optional(fields, "core:sha512", _text),
        needed_extensions=tuple(
            str(each.get("name"))
            for each in (extensions if isinstance(extensions, list) else [])
            if isinstance(each, dict) and each.get("optional") is False
        ),
    )


def _capture(fields: dict[str, Any]) -> Capture:
    return Capture(
        start=_index("core:sample_start", fields["core:sample_start"]),
        header_bytes=_optional(fields, "core:header_bytes", _index) or 0,
        global_index=_optional(fields, "core:global_index", _index),
        datetime=_optional(fields, "core:datetime", lambda _key, value: str(value)),
        frequency=_optional(fields, "core:frequency", _finite),
    )


def _optional(fields: dict[str, Any], key: str, read: Callable[[str, object], T]) -> T | None:
    return None if fields.get(key) in (None, "") else read(key, fields[key])


def _index(key: str, value: object) -> int:
    return whole_number(key, value, 0)


def _count(key: str, value: object) -> int:
    return whole_number(key, value, 1)


def _finite(key: str, value: object) -> float:
    if not math.isfinite(result := number(key, value)):
        raise ValueError(f"{key} must be finite")
    return result


def _text(key: str, value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{key} must be text, not {value}")
    return value


def _file_name(key: str, value: object) -> str:
    name = _text(key, value)
    if name in (".", "..") or set(name) & set("/\\\0"):
        raise ValueError(f"{key} must name a file beside the metadata, not {name!r}")
    return name
