# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads nodes' positions from a table, as people and spreadsheets save it."""

import math
import re
import unicodedata
import warnings
from pathlib import Path
from typing import NamedTuple

from ...base.text_files import LEGACY_ENCODING, guess_encoding, without_paste_marks
from ...base.values import PathLike
from .lengths import NUMBERS, readings
from .position_table import find_table
from .table_rows import Row

MAX_BYTES = 2**20
MAX_NODES = 500
MAX_METRES = 1e9
SUMMARIES = {"total", "totals", "grand total", "sum", "average", "mean"}


class Position(NamedTuple):
    """In metres."""

    x: float
    y: float


def _decode(data: bytes, encoding: str | None) -> str:
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES:,} bytes")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("it is a workbook; save its sheet as CSV")
    guessed, encoding = not encoding, encoding or guess_encoding(data)
    if guessed and encoding == LEGACY_ENCODING:
        # Only names can differ between code pages, so this is no reason to stop.
        message = "the file is not Unicode; if names look wrong as cp1252, name its --encoding"
        warnings.warn(message, UnicodeWarning, stacklevel=1)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}") from None
    except UnicodeError:
        raise ValueError(f"it is not {encoding} text; name its encoding with --encoding") from None
    text = without_paste_marks(text.rstrip("\0\x1a"))
    if "\0" in text:
        raise ValueError("it is not text")
    return unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text))


def _decimal_mark(table: list[Row], separator: str) -> str:
    """The mark that the numbers show. Only the likes of 1,234 can be read with either."""
    shown: dict[str, str] = {}
    doubtful = None
    for line, (_, *cells), _ in table:
        for axis, cell in zip("xy", cells, strict=True):
            read_as = readings(cell)
            if not read_as:
                raise ValueError(f"line {line}: {axis} must be a number of metres, not {cell!r}")
            if len(read_as) == 1:
                shown.setdefault(next(iter(read_as)), f"{cell!r} on line {line}")
            elif read_as["."] != read_as[","] and ("," in cell or separator == ";"):
                doubtful = doubtful or f"line {line}: {cell!r}"
    if len(shown) > 1:
        raise ValueError(f"it mixes decimal marks: {' and '.join(shown.values())}")
    if doubtful and not shown:
        raise ValueError(f"{doubtful} may have a decimal mark or a thousands mark; use --decimal")
    return next(iter(shown), ".")


def _positions(text: str, decimal: str | None) -> dict[str, Position]:
    table, separator = find_table(text)
    if not 0 < len(table) <= MAX_NODES:
        raise ValueError(f"it must list from 1 to {MAX_NODES} nodes, not {len(table)}")
    decimal = decimal or _decimal_mark(table, separator)
    positions = {}
    for line, (name, *cells), _ in table:
        if not name or name in positions:
            raise ValueError(f"line {line}: each node needs a name of its own, not {name!r}")
        if name.lower().rstrip(":") in SUMMARIES:
            raise ValueError(f"line {line}: {name!r} looks like no node; delete or rename it")
        metres = [readings(cell).get(decimal, math.nan) for cell in cells]
        for axis, cell, value in zip("xy", cells, metres, strict=True):
            if not abs(value) <= MAX_METRES:
                raise ValueError(
                    f"line {line}: {axis} must be a number of metres up to {MAX_METRES:g}, "
                    f"not {cell!r}"
                )
        positions[name] = Position(*metres)
    return positions


def read_positions(
    path: PathLike, encoding: str | None = None, decimal: str | None = None
) -> dict[str, Position]:
    """Reads nodes' positions from a file. A doubtful reading gives a warning.

    Args:
        path: A text table, such as CSV, of name, x and y in metres for 1 to 500 nodes. See
            docs/planning.md.
        encoding: Such as "cp1251". Detected unless given.
        decimal: The decimal mark, "." or ",". Detected unless given.

    Returns:
        Each node's (x, y) in metres, by its name.
    """
    if decimal not in (None, *NUMBERS):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    with Path(path).expanduser().open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        return _positions(_decode(data, encoding), decimal)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
