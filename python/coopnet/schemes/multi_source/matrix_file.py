# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a parity matrix and its grouping from text, as docs/multi-source.md describes it."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..._native import max_sources
from ...base import values
from ...base.text_files import read_text

VERSION = 1
MAX_BYTES = 65_536

_INLINE = re.compile(r"([01]+(?:/[01]+)+)(?:@([0-9]+(?:\+[0-9]+)*))?")
_COMMENT = re.compile(r"#|%|//")
_MATRIX_NAME = re.compile(r"^\s*[pg]\w?\s*=", re.I)
_SETTING = re.compile(r"([a-z][a-z _-]*)([:=,;\t]?)(.*)", re.I)
_AS_DIGITS = str.maketrans("OoIilL", "001111")
_SEPARATORS = re.compile(r"[\s,;|\[\](){}\"']+")


class MatrixText(NamedTuple):
    rows: list[list[int]]
    first_group: list[int] | None


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text) if word]


def _letter_hint(word: str) -> str:
    letter = next((c for c in word if ord(c) in _AS_DIGITS), None)
    if letter is None or not re.fullmatch(r"[0-9.e+-]+", word.translate(_AS_DIGITS), re.I):
        return ""
    return f"; it has the letter {letter} for the digit {letter.translate(_AS_DIGITS)}"


def _entries(text: str) -> list[int]:
    entries: list[int] = []
    for word in _words(text):
        if set(word) <= {"0", "1"}:
            entries += map(int, word)
        elif re.fullmatch(r"[01]\.0*(e[+-]?0+)?", word, re.I):  # as NumPy and Octave save them
            entries.append(int(word[0]))
        else:
            raise ValueError(f"an entry must be 0 or 1, not {word[:20]!r}{_letter_hint(word)}")
    return entries


def _rows(line: str) -> list[list[int]]:
    """A semicolon ends a row in MATLAB, and an entry in a spreadsheet."""
    rows = []
    for bracketed in re.split(r"[\])}]", line):
        parts = [_entries(part) for part in bracketed.split(";")]
        rows += parts if max(map(len, parts)) > 1 else [_entries(bracketed)]
    return [row for row in rows if row]


def _numbers(name: str, text: str) -> list[int]:
    numbers = []
    for word in _words(text):
        try:
            numbers.append(values.whole_number(name, word[:20]))
        except ValueError as error:
            raise ValueError(f"{error}{_letter_hint(word)}") from None
    return numbers


def _is_name(text: str) -> bool:
    """Stray letters, and letters that look like digits, are a mistyped row."""
    words = re.findall("[a-z]{2,}", text, re.I)
    return not all(word.translate(_AS_DIGITS).isdigit() for word in words)


def _setting(line: str) -> tuple[str, list[int]] | None:
    match = _SETTING.fullmatch(line.replace('"', "").strip())
    if not match or not (match[2] in (":", "=") or _is_name(match[1])):
        return None
    name = " ".join(re.findall("[a-z]+", match[1].lower()))
    if name not in ("version", "first group"):
        raise values.unknown_name("setting", match[1].strip()[:40], ("version", "first group"))
    numbers = _numbers(name, match[3])
    if name == "version" and numbers != [VERSION]:
        raise ValueError(f"this release reads version {VERSION}, not {match[3].strip()[:20]!r}")
    return name, numbers


def parse_matrix(text: str) -> MatrixText:
    rows: list[list[int]] = []
    settings: dict[str, list[int]] = {}
    for number, whole_line in enumerate(text.splitlines(), 1):
        line = _MATRIX_NAME.sub("", _COMMENT.split(whole_line)[0])
        try:
            if setting := _setting(line):
                name, numbers = setting
                if settings.setdefault(name, numbers) != numbers:
                    raise ValueError(f"{name} is given twice")
                continue
            for row in _rows(line):
                if rows and len(row) != len(rows[0]):
                    raise ValueError(f"a row has {len(row)} entries, and the first {len(rows[0])}")
                if len(rows) == max_sources:
                    raise ValueError(f"a matrix has at most {max_sources} rows")
                rows.append(row)
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    if not rows:
        raise ValueError("there is no matrix: write a row of 0s and 1s for each source")
    return MatrixText(rows, settings.get("first group"))


def is_inline(text: object) -> bool:
    return isinstance(text, str) and _INLINE.fullmatch(text.strip()) is not None


def read_matrix(text_or_path: str | Path) -> MatrixText:
    """From the inline form, such as 011/101/110@1, or else from a file."""
    if text_or_path == "":
        raise ValueError("matrix must name a file, and is empty")
    mistyped = isinstance(text_or_path, str) and is_inline(text_or_path.translate(_AS_DIGITS))
    if is_inline(text_or_path) or (mistyped and not os.path.lexists(text_or_path)):
        rows, _, group = str(text_or_path).strip().partition("@")
        lines = rows.split("/") + [f"first group: {group.replace('+', ' ')}"] * bool(group)
        name, text = "matrix", "\n".join(lines)
    else:
        name, text = str(text_or_path), read_text(Path(text_or_path).expanduser(), MAX_BYTES)
    try:
        return parse_matrix(text)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
