# SPDX-License-Identifier: GPL-3.0-or-later
"""Traces a YAML error back to the slip of typing behind it.

The parser complains where it can go no further, which is often lines after the mistake.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import yaml

from .indentation import misplaced_line

_BREAKS = re.compile("\r\n|[\n\r\x85\u2028\u2029]")
_WORD = r"[^\W\d][\w-]*"
_CLOSERS = {"{": "}", "[": "]"}


class Slip(NamedTuple):
    """A mistake, and its line counted from 0."""

    line: int
    cause: str


class _Token(NamedTuple):
    kind: str
    """As PyYAML names it: '<scalar>', '?' before a key, or the mark itself."""
    text: str
    start: Any
    end: Any
    within: str
    """The innermost open bracket, if any."""

    @property
    def is_quoted(self) -> bool:
        return self.kind == "<scalar>" and self.text.startswith(("'", '"'))

    @property
    def is_plain(self) -> bool:
        return self.kind == "<scalar>" and not self.text.startswith(("'", '"', "|", ">"))


def _scan(text: str) -> tuple[list[_Token], yaml.MarkedYAMLError | None]:
    """The tokens as far as they can be read, and what stopped them."""
    loader: Any = yaml.BaseLoader(text)
    found, stop = [], None
    try:
        while token := loader.get_token():
            found.append(token)
    except yaml.MarkedYAMLError as error:
        found += loader.tokens  # held back while they might have been a key
        stop = error
    tokens, brackets = [], [""]
    for token in found:
        start, end = token.start_mark, token.end_mark
        tokens.append(_Token(token.id, text[start.index : end.index], start, end, brackets[-1]))
        if token.id in _CLOSERS:
            brackets.append(token.id)
        elif token.id in _CLOSERS.values() and brackets[-1]:
            brackets.pop()
    return tokens, stop


def colon_slip(text: str, known: Iterable[str] = ()) -> str | None:
    """What is wrong with text that was meant as 'key: value', if it shows.

    Args:
        text: What YAML took for one key or one value.
        known: Keys, in lower case, whose mere presence shows that a colon is missing.
    """
    if match := re.match(rf"({_WORD}(?: {_WORD})?) *(:(?=\S)|=)", text):
        key, mark = match.groups()
        if mark == ":":
            return f"put a space after the colon of {key!r}"
        return f"write a colon and a space after {key!r}, not '='"
    match = re.match(rf"({_WORD})\b(\s*[{{\[\"'])?", text)
    if match and (match[2] or match[1].lower().replace("-", "_") in known):
        return f"a colon is missing after {match[1]!r}"
    return None


def _unclosed_quote(line: int, mark: str) -> Slip:
    return Slip(line, f"the quote {mark} is not closed")


def _runaway_quotes(tokens: list[_Token]) -> Iterator[Slip]:
    for token, following in pairwise([*tokens, None]):
        if token and token.is_quoted:
            later_lines = _BREAKS.split(token.text)[1:]
            swallows = any(re.match(rf"[\s-]*(#|{_WORD}:(\s|$))", line) for line in later_lines)
            # The quote that ended it was meant to open the next value.
            abuts = following and following.text and following.start.index == token.end.index
            if swallows or (abuts and following and following.kind == "<scalar>"):
                yield _unclosed_quote(token.start.line, token.text[0])


def runaway_quote(text: str) -> Slip | None:
    """A quote that a later one closes, which is valid YAML but hides the keys between them."""
    return next(_runaway_quotes(_scan(text)[0]), None) if re.search("[\"']", text) else None


def _endless_quotes(text: str, stop: yaml.MarkedYAMLError | None) -> Iterator[Slip]:
    if stop and stop.context_mark and stop.problem_mark and "quoted scalar" in str(stop.context):
        start = stop.context_mark
        if "escape" not in str(stop.problem) or stop.problem_mark.line > start.line:
            yield _unclosed_quote(start.line, text[start.index])


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _is_content(line: str) -> bool:
    return line.strip()[:1] not in ("", "#")


def _bracket_spans(tokens: list[_Token]) -> list[tuple[_Token, _Token | None]]:
    """Each opening bracket with the one that YAML pairs it with, inner ones first."""
    spans: list[tuple[_Token, _Token | None]] = []
    opened = []
    for token in tokens:
        if token.kind in _CLOSERS:
            opened.append(token)
        elif token.kind in _CLOSERS.values() and opened:
            spans.append((opened.pop(), token))
    return spans + [(token, None) for token in reversed(opened)]


def _unclosed_brackets(tokens: list[_Token], lines: list[str]) -> Iterator[Slip]:
    def is_outdented(opener: _Token, closer: _Token | None) -> bool:
        first, last = opener.start.line, (closer or tokens[-1]).end.line
        inside = [line for line in lines[first + 1 : last + 1] if _is_content(line)]
        return any(
            _indent(line) + line.lstrip().startswith(("}", "]")) <= _indent(lines[first])
            for line in inside
        )

    suspects = []
    for opener, closer in _bracket_spans(tokens):
        suspects.append((opener, closer))
        if not closer or closer.kind != _CLOSERS[opener.kind]:
            break
    else:
        return
    # An inner bracket takes an outer one's partner, so only the layout shows which lacks it.
    outdented = [
        o for o, c in suspects if o.start.index >= opener.start.index and is_outdented(o, c)
    ]
    if outdented or closer or tokens[-1].kind == "<stream end>":
        opener = [*outdented, opener][0]
        cause = f"the bracket {opener.kind} is not closed by a {_CLOSERS[opener.kind]}"
        yield Slip(opener.start.line, cause)


def _broken_keys(tokens: list[_Token], lines: list[str], stuck: Any) -> Iterator[Slip]:
    """Plain text in a key's place, on the line where the parser stuck or just before it."""
    seen = [token for token in tokens if token.text and token.start.index < stuck.index]
    since = min(seen[-1].start.line if seen else 0, stuck.line)
    for before, token in pairwise(tokens):
        if not token.is_plain or not since <= token.start.line <= stuck.line:
            continue
        if token.within:
            is_first = token.within == "{" and before.kind in ("{", ",")
        else:
            is_first = not lines[token.start.line][: token.start.column].strip(" -")
        cause = colon_slip(token.text)
        if before.kind == "?":
            is_first = cause is not None
        if is_first:
            key = re.split(r"[\s;]", token.text)[0][:40]
            yield Slip(token.start.line, cause or f"a colon is missing after {key!r}")


def _bad_punctuation(tokens: list[_Token], lines: list[str], stuck: Any) -> Iterator[Slip]:
    line = re.sub(r"\"[^\"]*\"|'[^']*'|\s#.*", "", lines[stuck.line])
    seen = [token for token in tokens if token.text and token.start.index < stuck.index]
    here = next((token for token in tokens if token.start.index >= stuck.index), None)
    if here and here.within:
        if seen[-1].kind != "," and here.kind in (":", "?", "<scalar>", "{", "["):
            yield Slip(seen[-1].start.line, "a comma is missing between two entries")
        return
    for opener, closer in _CLOSERS.items():
        if line.count(closer) > line.count(opener):
            yield Slip(stuck.line, f"the bracket {closer} has no {opener} before it")


def _bad_indentation(tokens: list[_Token], lines: list[str], stuck: Any) -> Iterator[Slip]:
    spans = [(opener, closer or opener) for opener, closer in _bracket_spans(tokens)]
    spans += [(token, token) for token in tokens if token.is_quoted]
    continued = {n for a, b in spans for n in range(a.start.line + 1, b.end.line + 1)}
    entries = {n: line for n, line in enumerate(lines) if n not in continued}
    if found := misplaced_line(entries, stuck.line):
        yield Slip(*found)


def explain(text: str, error: yaml.MarkedYAMLError) -> Slip:
    """The likeliest slip behind `error`, which PyYAML raised for `text`."""
    stuck = error.problem_mark
    if stuck is None:
        return Slip(0, str(error.problem))
    lines = _BREAKS.split(text)
    tokens, stop = _scan(text)
    # What follows an open quote or bracket is misread, so these come first.
    for finder in (
        _runaway_quotes(tokens),
        _endless_quotes(text, stop),
        _unclosed_brackets(tokens, lines),
    ):
        if (slip := next(finder, None)) and slip.line <= stuck.line:
            return slip
    if r"'\t'" in str(error.problem):
        return Slip(stuck.line, f"{error.problem}; YAML takes spaces, not tabs")
    if not isinstance(error, yaml.composer.ComposerError):
        for find in (_broken_keys, _bad_punctuation, _bad_indentation):
            if slip := next(find(tokens, lines, stuck), None):
                return slip
    return Slip(stuck.line, str(error.problem))
