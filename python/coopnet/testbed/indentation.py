# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the line whose indentation breaks a YAML file: the one best moved to mend it."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

LINES_BEFORE, LINES_AFTER = 60, 20
# The cost of a layout that YAML refuses, and of those that it takes but people seldom write.
BROKEN, EMPTY_SECTION, ODD_STEP, UNLIKE_SIBLING = 100, 4, 3, 1

_ENTRY = re.compile(r"( *)(- +|-$)?(?:[\w\"'<][^:#]*:(?: +|$))?(?:&\S+ *)?(.?)")


class _Line(NamedTuple):
    number: int
    indent: int
    dash: int
    """The width of a list's dash and its spaces."""
    value: str
    """The first character, or nothing if the value is on the lines below."""


def _entries(lines: Mapping[int, str]) -> list[_Line]:
    entries = []
    for number, text in lines.items():
        match = _ENTRY.match(text)
        if match and match.start(3) > match.end(1):
            value = match[3].strip("#")
            entries.append(_Line(number, len(match[1]), len(match[2] or ""), value))
    return entries


def _cost(lines: list[_Line], step: int) -> int:
    levels = [lines[0]]
    cost = ODD_STEP * bool(lines[0].indent)
    for above, line in pairwise(lines):
        if above.dash:
            levels.append(above._replace(indent=above.indent + above.dash, dash=0))
        if line.indent > levels[-1].indent:
            is_odd = line.indent - levels[-1].indent != step
            cost += BROKEN if above.value else ODD_STEP * is_odd
        else:
            opens_list = line.dash and not above.value and line.indent == levels[-1].indent
            cost += EMPTY_SECTION * (not above.value and not opens_list)
            while levels and levels[-1].indent > line.indent:
                levels.pop()
            if not levels or levels[-1].indent != line.indent:
                cost += BROKEN
            elif not opens_list:
                sibling = levels.pop()
                in_list = bool(levels) and levels[-1].indent == line.indent
                if sibling.dash and not line.dash and in_list:  # a list level with its key ends
                    sibling = levels.pop()
                cost += BROKEN * (bool(sibling.dash) != bool(line.dash))
                is_unlike = (sibling.value in "{[") != (line.value in "{[")
                cost += UNLIKE_SIBLING * (is_unlike and bool(levels))
        levels.append(line)
    return cost


def misplaced_line(lines: Mapping[int, str], stuck: int) -> tuple[int, str] | None:
    """The number of the line to move and how to move it, if that would mend the file.

    Args:
        lines: The text by line number, from 0, without what continues a bracket or a quote.
        stuck: The line where the parser gave up.
    """
    entries = _entries(lines)
    at = next((i for i, line in enumerate(entries) if line.number == stuck), None)
    if at is None:
        return None
    steps = Counter(b.indent - a.indent for a, b in pairwise(entries) if not a.value)
    step = max((s for s in steps if s > 0), key=lambda s: (steps[s], s in (2, 4)), default=2)
    first = max(at - LINES_BEFORE, 0)
    near, at = entries[first : at + LINES_AFTER], at - first

    moves = []
    for index, line in enumerate(near[: at + 1]):
        around = near[max(index - 1, 0) : index + 2]
        indents = {other.indent + shift for other in around for shift in (-step, 0, step)}
        indents |= {other.indent + other.dash for other in around} | {0}
        for indent in indents - {line.indent}:
            if indent >= 0:
                moved = [*near[:index], line._replace(indent=indent), *near[index + 1 :]]
                moves.append((_cost(moved, step), -index, indent))
    moves.sort()
    if not moves or moves[0][0] // BROKEN >= _cost(near, step) // BROKEN:
        return None
    cost, back, indent = moves[0]
    line = near[-back]
    cause = f"the indentation is wrong: {line.indent} spaces, where {indent} would fit"
    rivals = [near[-b].number for c, b, _ in moves if c <= cost + UNLIKE_SIBLING and b != back]
    return line.number, cause + (f"; or else that of line {rivals[0] + 1} is" if rivals else "")
