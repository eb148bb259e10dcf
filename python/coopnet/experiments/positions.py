# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads nodes' positions from a table, as people and spreadsheets save it."""

import csv
import io
import math
import re
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..text_files import LEGACY_ENCODING, guess_encoding
from .files import PathLike

MAX_BYTES = 2**20
MAX_NODES = 500
MAX_METRES = 1e9
SEPARATORS = "\t;,| "
HEADINGS = {
    "name": ("name", "node", "sensor", "label", "id"),
    "x": ("x",),
    "y": ("y",),
}
SUMMARIES = {"total", "totals", "grand total", "sum", "average", "mean"}
FILLERS = {"pos", "position", "coord", "coordinate", "in"}
METRES = {"m", "metre", "metres", "meter", "meters"}
OTHER_UNITS = {"mm", "cm", "km", "ft", "feet", "inch", "inches", "deg", "degrees"}
# Digits with the other mark, an apostrophe or a space between thousands, by the decimal mark.
NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+)(?:[{mark}]\d*)?(?:e[+-]?\d+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}


class Position(NamedTuple):
    """In metres."""

    x: float
    y: float


class _Row(NamedTuple):
    line: int
    cells: list[str]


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
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError("it is not text")
    return unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text))


def _rows(text: str, separator: str) -> list[_Row]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        rows = [_Row(reader.line_num, [" ".join(c.split()) for c in cells]) for cells in reader]
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from None
    return [row for row in rows if any(row.cells)]


def _words(cell: str) -> list[str]:
    return [word for word in re.findall(r"[^\W_]+", cell.lower()) if word not in FILLERS]


def _columns(row: _Row) -> list[int] | None:
    """Where the name, x and y stand, if this row is a header."""
    words = [set(_words(cell)) - METRES - OTHER_UNITS for cell in row.cells]
    found = {
        role: [i for name in names for i, cell in enumerate(words) if name in cell]
        if role == "name"
        else [i for i, cell in enumerate(words) if cell == set(names)]
        for role, names in HEADINGS.items()
    }
    if not (found["x"] and found["y"]):
        return None
    if len(found["x"]) > 1 or len(found["y"]) > 1:
        raise ValueError(f"line {row.line}: more than one column is headed x or y")
    x, y = found["x"][0], found["y"][0]
    if units := OTHER_UNITS.intersection(_words(f"{row.cells[x]} {row.cells[y]}")):
        raise ValueError(f"line {row.line}: positions must be in metres, not {min(units)}")
    rest = [i for i, cell in enumerate(row.cells) if i not in (x, y)]
    names = found["name"] or sorted(rest, key=lambda i: not row.cells[i])
    if not names:
        raise ValueError(f"line {row.line}: there is no column of names beside x and y")
    return [names[0], x, y]


def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    text = unicodedata.normalize("NFKC", cell).lower().lstrip("'").removesuffix("m").strip()
    text = re.sub("[\u2212\u2013]", "-", text).replace("\u2019", "'")
    return {
        mark: float(re.sub(rf"[^\d{mark}e+-]", "", text).replace(",", "."))
        for mark, pattern in NUMBERS.items()
        if pattern.fullmatch(text) and re.match(r"[^e]*\d", text)
    }


def _headed_table(rows: list[_Row]) -> list[_Row] | None:
    for index, header in enumerate(rows):
        if columns := _columns(header):
            return list(_records(rows[index + 1 :], header, columns))
    return None


def _records(rows: list[_Row], header: _Row, columns: list[int]) -> Iterator[_Row]:
    width = max(i for i, cell in enumerate(header.cells) if cell) + 1
    for line, cells in rows:
        picked = [cells[i] if i < len(cells) else "" for i in columns]
        is_comment = cells[0].startswith(("#", "```")) and not all(map(_readings, picked[1:]))
        is_units = all(METRES.issuperset(_words(cell) or [""]) for cell in picked[1:])
        if is_comment or is_units or cells == header.cells:
            continue
        if any(cells[width:]):
            raise ValueError(
                f"line {line} has more cells than the header; quote any that holds a separator"
            )
        yield _Row(line, picked)


def _bare_table(rows: list[_Row]) -> list[_Row] | None:
    """Rows of name, x and y with no header, perhaps under a title of one cell."""
    filled = [_Row(line, [cell for cell in cells if cell]) for line, cells in rows]
    while filled and len(filled[0].cells) == 1:
        del filled[0]
    fits = all(len(cells) == 3 for _, cells in filled)
    return filled if filled and fits and all(map(_readings, filled[0].cells[1:])) else None


def _table(text: str) -> tuple[list[_Row], str]:
    """Each node's name, x and y as text, and the separator."""
    splits = {separator: _rows(text, separator) for separator in SEPARATORS}
    for find in (_headed_table, _bare_table):
        for separator, rows in splits.items():
            if (table := find(rows)) is not None:
                return table, separator
    raise ValueError("it has no columns headed name, x and y")


def _decimal_mark(table: list[_Row], separator: str) -> str:
    """The mark that the numbers show. Only the likes of 1,234 can be read with either."""
    shown: dict[str, str] = {}
    doubtful = None
    for line, (_, *cells) in table:
        for axis, cell in zip("xy", cells, strict=True):
            readings = _readings(cell)
            if not readings:
                raise ValueError(f"line {line}: {axis} must be a number of metres, not {cell!r}")
            if len(readings) == 1:
                shown.setdefault(next(iter(readings)), f"{cell!r} on line {line}")
            elif readings["."] != readings[","] and ("," in cell or separator == ";"):
                doubtful = doubtful or f"line {line}: {cell!r}"
    if len(shown) > 1:
        raise ValueError(f"it mixes decimal marks: {' and '.join(shown.values())}")
    if doubtful and not shown:
        raise ValueError(f"{doubtful} may have a decimal mark or a thousands mark; use --decimal")
    return next(iter(shown), ".")


def _positions(text: str, decimal: str | None) -> dict[str, Position]:
    table, separator = _table(text)
    if not 0 < len(table) <= MAX_NODES:
        raise ValueError(f"it must list from 1 to {MAX_NODES} nodes, not {len(table)}")
    decimal = decimal or _decimal_mark(table, separator)
    positions = {}
    for line, (name, *cells) in table:
        if not name or name in positions:
            raise ValueError(f"line {line}: each node needs a name of its own, not {name!r}")
        if name.lower().rstrip(":") in SUMMARIES:
            raise ValueError(f"line {line}: {name!r} looks like no node; delete or rename it")
        metres = [_readings(cell).get(decimal, math.nan) for cell in cells]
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
    """Each node's position, by its name. The encoding and decimal mark are found unless given."""
    if decimal not in (None, *NUMBERS):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    with Path(path).expanduser().open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        return _positions(_decode(data, encoding), decimal)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
