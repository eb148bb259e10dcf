# SPDX-License-Identifier: GPL-3.0-or-later
"""Text files, in the encodings that editors and spreadsheets save."""

import codecs
import re
from pathlib import Path

LEGACY_ENCODING = "cp1252"
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def guess_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return LEGACY_ENCODING
    return "utf-8"


def without_paste_marks(text: str) -> str:
    """Drops a terminal's colour codes and Markdown's fences from `text`, keeping its lines."""
    return re.sub(r"(?m)\x1b\[[0-9;]*m|^```\w*(?= *\r?$)", "", text)


def read_text(path: Path, max_bytes: int) -> str:
    with path.open("rb") as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise ValueError(f"{path} is larger than {max_bytes:,} bytes")
    try:
        return without_paste_marks(data.decode(guess_encoding(data)))
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not a text file; save it as UTF-8") from None
