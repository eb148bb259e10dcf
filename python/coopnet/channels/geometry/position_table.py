# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the names and coordinates in a table, among its titles, headings and comments."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile
from typing import NamedTuple

from .lengths import METRES, is_unit, other_unit, readings, require_metres, words
from .table_rows import Row, check_quotes, split_line, split_rows

SEPARATORS = "\t;,| "
NAME_HEADINGS = ("name", "node", "sensor", "label", "id")
PROSE = {"and", "are", "in", "is", "of", "the", "coordinates", "positions"}
MAX_COMMENTED_HEADERS = 8
MAX_PREAMBLE = 100
"""How many rows at the top are searched for remarks and for a faulty header."""


class Columns(NamedTuple):
    """Where the name, x and y stand in a row."""

    name: int
    x: int
    y: int

    def pick(self, cells: list[str]) -> list[str]:
        """The name, x and y among a row's `cells`."""
        return [cells[i] if i < len(cells) else "" for i in self]

    def fit(self, cells: list[str]) -> bool:
        """Whether a row's `cells` place a node."""
        return len(cells) > max(self) and all(map(readings, self.pick(cells)[1:]))


BARE = Columns(0, 1, 2)


def _notice(row: Row, message: str) -> None:
    warnings.warn(f"line {row.line}: {message}", stacklevel=1)


def _headed(cells: list[str], axis: str) -> list[int]:
    """The columns headed `axis`: those in metres if there are any."""
    found = [
        i
        for i, cell in enumerate(cells)
        if axis in cell.lower() and {word for word in words(cell) if not is_unit(word)} == {axis}
    ]
    return [i for i in found if not other_unit(cells[i])] or found


def _is_header(cells: list[str]) -> bool:
    return bool(_headed(cells, "x") and _headed(cells, "y"))


def _columns(header: Row) -> Columns:
    line, cells, _ = header
    xs, ys = _headed(cells, "x"), _headed(cells, "y")
    if len(xs) > 1 or len(ys) > 1:
        raise ValueError(f"line {line}: more than one column is headed x or y")
    rest = [i for i in range(len(cells)) if i not in xs + ys]
    names = [i for name in NAME_HEADINGS for i in rest if name in words(cells[i])]
    names = names or sorted(rest, key=lambda i: not cells[i])
    if not names:
        raise ValueError(f"line {line}: there is no column of names beside x and y")
    return Columns(names[0], xs[0], ys[0])


def _with_units(cells: list[str]) -> list[str]:
    """Joins again the likes of `x (m)` and `x in m`, which splitting at spaces took apart."""
    joined = cells[:1]
    for cell in cells[1:]:
        is_part = cell.startswith(("(", "[")) or all(map(is_unit, words(cell) or [""]))
        so_far = words(joined[-1])
        if is_part and {"x", "y"} & set(so_far) and not METRES & set(so_far):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _spellings(row: Row, separator: str) -> list[Row]:
    """The ways in which this row may be a header."""
    found = [row.cells]
    if row.mark:  # NumPy puts `# ` before any text, whatever separates the data
        found += [split_line(row.unmarked, other) for other in separator + SEPARATORS]
    if row.mark or separator == " ":
        found += [_with_units(cells) for cells in found]
    return [row._replace(cells=cells) for cells in found if _is_header(cells)]


def _width(cells: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _fitting(spellings: list[Row], rows: list[Row]) -> Row | None:
    """The spelling under which the first rows place a node, best one as wide as the rows are."""
    rows = [row for row in rows[:MAX_PREAMBLE] if not row.mark] or rows[:MAX_PREAMBLE]
    if not rows or _is_header(rows[0].cells):
        return None
    width = max(_width(row.cells) for row in rows)
    for header in sorted(spellings, key=lambda header: abs(_width(header.cells) - width)):
        with suppress(ValueError):
            columns = _columns(header)
            is_named = set(words(header.cells[columns.name])) & set(NAME_HEADINGS)
            is_sentence = not is_named and PROSE & {cell.lower() for cell in header.cells}
            if not is_sentence and any(columns.fit(row.cells) for row in rows[:2]):
                return header
    return None


def _check_heading(row: Row, separator: str) -> None:
    """Refuses a header whose x or y has a unit other than metres, or one unknown here."""
    text = row.unmarked
    for other in separator + SEPARATORS if row.mark else separator:
        cells = split_line(text, other)
        cells = _with_units(cells) if other == " " else cells
        axes = []
        for axis in "xy":
            plain = [cells[i] for i in _headed(cells, axis)]
            noted = [c for c in cells if re.fullmatch(rf"(?i){axis}( ?[(\[].*|( in |[_ /])\w+)", c)]
            axes += (plain or noted)[:1]
        if len(axes) == 2 and len(cells) > 2:
            for cell in axes:
                require_metres(row.line, cell)
                if set(words(cell)) - METRES - {"x", "y"}:
                    raise ValueError(
                        f"line {row.line}: positions must be in metres, "
                        f"under a heading such as 'x' or 'x (m)', not {cell!r}"
                    )
            return


def _is_units(row: Row, cells: list[str]) -> bool:
    """Whether these cells of x and y hold only units, which must be metres."""
    found = [words(cell) for cell in cells]
    if not any(found) or not all(is_unit(word) for cell in found for word in cell):
        return False
    for cell in cells:
        require_metres(row.line, cell)
    return all(found)


def _uncommented(rows: list[Row], columns: Columns) -> Iterator[Row]:
    """Drops comments. Since `#1` may be a name, a doubtful row gets a notice."""
    is_numbered = any(row.cells[0][:1].isdigit() for row in rows if not row.mark)
    for row in rows:
        if not row.mark:
            yield row
            continue
        is_spaced = row.unmarked[:1].isspace() and not row.unmarked.startswith("\t")
        is_label = bool(re.fullmatch(r"# ?\d+\w?", row.cells[0])) and not is_numbered
        if not columns.fit(row.cells):
            if is_label and not is_spaced and any(row.cells[1:]):
                _notice(row, f"{row.cells[0]!r} has no position, so it is read as a comment")
        elif is_label or not is_spaced:
            if is_spaced or not is_label:
                _notice(
                    row,
                    f"{row.cells[0]!r} is read as a node's row; quote that cell to keep it, "
                    f"or put '# ' before it to leave it out",
                )
            yield row


def _check_preamble(rows: list[Row], table: list[Row], columns: Columns, separator: str) -> None:
    """Looks for units in the titles and comments above the first node."""
    for row in rows[:MAX_PREAMBLE]:
        if table and row.line >= table[0].line:
            break
        if row.mark:
            _, x, y = columns.pick(row.unmarked.split() if separator == " " else row.cells)
            if x and y and (x == y or x != "in"):  # not "heights in ft"
                _is_units(row, [x, y])
        said = re.search(r"(?i)(?:\bin |\bunits?\W+|[(\[])(\w+)(?! \w)", row.text)
        if said and not _spellings(row, separator) and (unit := other_unit(said[1])):
            _notice(row, f"it mentions {unit}, but positions are read as metres")


def _check_unit_cells(rows: list[Row], header: Row, columns: Columns, separator: str) -> None:
    """Looks for units in a column of their own, or parted from their numbers by a space."""
    headed = {i for i, cell in enumerate(header.cells) if words(cell) in (["unit"], ["units"])}
    for row in rows:
        last = {_width(row.cells) - 1} & {columns.y + 1} if separator == " " else set()
        for i in sorted((headed | last) - set(columns)):
            cell = "".join(row.cells[i : i + 1])
            if i - 1 in (columns.x, columns.y):
                _is_units(row, [cell])
            elif unit := other_unit(cell):  # it may be that of another column
                _notice(header, f"a column mentions {unit}, but positions are read as metres")
                return


def _records(rows: list[Row], header: Row, separator: str) -> list[Row]:
    columns = _columns(header)
    for row in rows:
        check_quotes(row, separator, columns.fit)
    for cell in columns.pick(header.cells)[1:]:
        require_metres(header.line, cell)
    _check_heading(header, separator)
    table, width = [], _width(header.cells)
    for row in _uncommented([row for row in rows if row.line > header.line], columns):
        if not columns.fit(row.cells):
            is_comment = row.cells[0].startswith("#")  # which a spreadsheet has quoted
            is_units = _is_units(row, columns.pick(row.cells)[1:])
            if is_comment or is_units or row.cells == header.cells:
                continue
        if any(row.cells[width:]):
            raise ValueError(
                f"line {row.line} has more cells than the header; quote any that holds a separator"
            )
        table.append(row)
    _check_unit_cells(table, header, columns, separator)
    _check_preamble(rows, table, columns, separator)
    return [row._replace(cells=columns.pick(row.cells)) for row in table]


def _header(splits: dict[str, list[Row]]) -> tuple[Row, str] | None:
    """The header and the separator. A comment is a header only if the rows below fit it."""
    for separator, rows in splits.items():
        tries = 0
        for index, row in enumerate(rows):
            if not {"x", "y"} <= set(row.text.lower()):
                continue
            if row.mark and tries == MAX_COMMENTED_HEADERS:
                continue
            if spellings := _spellings(row, separator):
                tries += 1
                if header := _fitting(spellings, rows[index + 1 :]):
                    return header, separator
                if not row.mark:
                    return spellings[0], separator
    return None


def _bare_rows(rows: list[Row]) -> list[Row] | None:
    """Rows of name, x and y with no header, perhaps under a title of one cell."""

    def is_title(row: Row) -> bool:
        is_short = len(row.cells) <= 3 and not row.mark and row.text.split()[-2:-1] != ["in"]
        return len(row.cells) == 1 or (is_short and _is_units(row, row.cells[-2:]))

    filled = [row._replace(cells=[cell for cell in row.cells if cell]) for row in rows]
    filled = list(dropwhile(is_title, filled))
    plain = [row for row in filled if not row.mark] or filled[-1:]
    if not plain or any(len(row.cells) != 3 for row in plain):
        return None
    has_numbers = all(re.match(r"\W*\d", cell) for cell in plain[0].cells[1:])
    return [row for row in filled if len(row.cells) == 3] if has_numbers else None


def _bare_table(splits: dict[str, list[Row]]) -> tuple[list[Row], str] | None:
    for separator, rows in splits.items():
        if bare := _bare_rows(rows):
            for row in rows:
                check_quotes(row, separator, BARE.fit)
            table = list(_uncommented(bare, BARE))
            _check_preamble(rows, table, BARE, separator)
            return table, separator
    return None


def find_table(text: str) -> tuple[list[Row], str]:
    """Each node's name, x and y as the cells of a row, and the separator that `text` uses."""
    splits = {separator: split_rows(text, separator) for separator in SEPARATORS}
    if found := _header(splits):
        header, separator = found
        return _records(splits[separator], header, separator), separator
    top = [(row, separator) for separator, rows in splits.items() for row in rows[:MAX_PREAMBLE]]
    for row, separator in top:
        _check_heading(row, separator)
    if table := _bare_table(splits):
        return table
    # There is a mistake, and what is left is to name it.
    for separator, rows in splits.items():
        for row in rows:
            check_quotes(row, separator, BARE.fit)
    for row, separator in top:
        cells = split_line(row.unmarked, separator) if separator == " " else row.cells
        if _is_header(cells):
            return _records(splits[separator], row._replace(cells=cells), separator), separator
    raise ValueError("it has no columns headed name, x and y")
