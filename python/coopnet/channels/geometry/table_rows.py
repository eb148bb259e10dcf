# SPDX-License-Identifier: GPL-3.0-or-later
"""Splits a table's text into rows, and finds the quotes that run over rows."""

import csv
import io
import re
import warnings
from collections.abc import Callable
from typing import NamedTuple

_COMMENT = re.compile(r"\s*(#+|%+|//+|```)")


class Row(NamedTuple):
    """The cells of a record, with its first line's number and its text as written."""

    line: int
    cells: list[str]
    text: str

    @property
    def mark(self) -> str:
        """The comment mark that it begins with, if any. A quoted one is none."""
        return match[1] if (match := _COMMENT.match(self.text)) else ""

    @property
    def unmarked(self) -> str:
        """Its text after any comment mark."""
        return self.text.lstrip().removeprefix(self.mark)


def split_rows(text: str, separator: str) -> list[Row]:
    """The rows of `text` that are not empty, with `separator` between cells."""
    lines = io.StringIO(text, newline=None).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, done = [], 0
    try:
        for cells in reader:
            source = "".join(lines[done : reader.line_num])
            rows.append(Row(done + 1, [" ".join(cell.split()) for cell in cells], source))
            done = reader.line_num
    except csv.Error as error:
        cause = "a quote is not closed" if reader.line_num > done + 1 else error
        raise ValueError(f"line {done + 1}: {cause}") from None
    return [row for row in rows if any(row.cells)]


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, whose quotes end with it."""
    rows = split_rows(line, separator)
    return rows[0].cells if rows else []


def check_quotes(row: Row, separator: str, is_record: Callable[[list[str]], bool]) -> None:
    """Tells a cell of several lines from a quote left open, which is a ValueError.

    Args:
        row: As `split_rows` gave it.
        separator: What it was split at.
        is_record: Whether some cells would be a row of the table's data.
    """
    if "\n" not in row.text.strip():
        return

    def reads(line: str) -> bool:
        return any(is_record(split_line(text, separator)) for text in (line, line.replace('"', "")))

    between = re.escape(separator)
    quoted = rf'(?:^|(?<={between})) *"([^"]*(?:""[^"]*)*)("?)([^{between}\n]*)'
    for match in re.finditer(quoted, row.text):
        inside, closer, after = match.groups()
        first, *later = inside.split("\n")
        if not later:
            continue
        before = row.text[: match.start()]
        line = row.line + before.count("\n")
        before = before.rpartition("\n")[2]
        holds_rows = any(map(reads, later)) or (reads(before + first) and not reads(before))
        if not closer:
            is_open = any(
                text.strip(f" \t{separator}") and not _COMMENT.match(text) for text in later
            )
        elif after.strip():  # the quote that ends it was meant to open a cell
            is_open = holds_rows or later[-1].rstrip(" ")[-1:] in ("", separator)
        else:
            rest = row.text[match.end() :].partition("\n")[0]
            is_open = holds_rows and reads(later[-1] + rest)
        if is_open:
            raise ValueError(f"line {line}: a quote is not closed, so it hides the rows after it")
        if holds_rows:
            message = f"line {line}: the quoted cell holds what looks like a row, read as text"
            warnings.warn(message, stacklevel=1)
