# SPDX-License-Identifier: GPL-3.0-or-later
"""A YAML file whose values stay text and remember their lines, so that errors can name them."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import yaml

from ..base.text_files import read_text
from ..base.values import unknown_name
from . import yaml_slips

MAX_BYTES = 1 << 16
MAX_DEPTH = 16
Value = TypeVar("Value")
Reader = Callable[[str, str], Any]
"""From a key and its text to a value."""


class LocatedError(ValueError):
    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place}: {cause}")
        self.cause = cause


def _plain(key: str) -> str:
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def _pairs(node: yaml.Node) -> list[tuple[yaml.Node, yaml.Node]]:
    pairs: list[tuple[yaml.Node, yaml.Node]] = node.value
    return pairs if isinstance(node, yaml.MappingNode) else []


def _is_block(node: yaml.Node) -> bool:
    """Whether indentation decides what is in this section."""
    return isinstance(node, yaml.MappingNode) and not node.flow_style


class Entry:
    """A key's value: text, a list or a section.

    Args:
        path: The file.
        name: The key.
        node: Its value.
        line: The key's line, from 1.
        outer: The keys that the sections around this entry take.
    """

    def __init__(
        self, path: Path, name: str, node: yaml.Node, line: int, outer: Iterable[str] = ()
    ) -> None:
        self.path, self.name, self._node, self._line = path, name, node, line
        self._outer = frozenset(outer)

    def _error_at(self, node: yaml.Node, cause: object) -> LocatedError:
        return LocatedError(f"{self.path}, line {node.start_mark.line + 1}", str(cause))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Puts this entry's place in front of any ValueError."""
        try:
            yield
        except LocatedError:
            raise
        except ValueError as error:
            raise LocatedError(f"{self.path}, line {self._line}", str(error)) from None

    @property
    def is_text(self) -> bool:
        return isinstance(self._node, yaml.ScalarNode)

    @property
    def _is_empty(self) -> bool:
        return self.is_text and self._node.value.strip().lower() in ("", "~", "null")

    def joined(self) -> "Entry":
        """With a list of single values, such as [133, 171], as the text 133,171."""
        items = self._node.value if isinstance(self._node, yaml.SequenceNode) else []
        if not items or not all(isinstance(item, yaml.ScalarNode) for item in items):
            return self
        text = yaml.ScalarNode("", ",".join(item.value for item in items))
        return Entry(self.path, self.name, text, self._line)

    def read(self, reader: Callable[[str, str], Value]) -> Value:
        with self.blamed():
            if not self.is_text or self._is_empty:
                raise ValueError(f"{self.name} needs one value")
            try:
                return reader(self.name, self._node.value.strip())
            except ValueError:
                self._check_not_a_key()
                raise

    def _check_not_a_key(self, known: Iterable[str] = ()) -> None:
        """A section whose only key has lost its colon, or the space after it, is text to YAML."""
        node = self._node
        if not isinstance(node, yaml.ScalarNode) or node.style or not node.start_mark:
            return
        if node.start_mark.line >= self._line:  # below its key, a word and more is a key too
            known = [*known, *re.findall(r"^\w+(?= )", node.value.lower())]
        if known or node.start_mark.line >= self._line:
            cause = yaml_slips.colon_slip(node.value, known)
            if cause:
                raise self._error_at(node, cause)

    def items(self) -> list["Entry"]:
        with self.blamed():
            if not isinstance(self._node, yaml.SequenceNode):
                raise ValueError(f"{self.name} must be a list")
        return [
            Entry(self.path, self.name, node, node.start_mark.line + 1, self._outer)
            for node in self._node.value
        ]

    def peek(self, name: str) -> "Entry | None":
        """One entry of a section, whatever the others are."""
        for key, node in _pairs(self._node):
            if isinstance(key, yaml.ScalarNode) and _plain(key.value) == name:
                return Entry(self.path, name, node, key.start_mark.line + 1)
        return None

    def section(
        self, known: Iterable[str], kind: str = "key", depth: int = 0
    ) -> dict[str, "Entry"]:
        """The entries below this one. Their keys may be in any letter case."""
        names = {_plain(name): name for name in known}
        with self.blamed():
            if self._is_empty:
                return {}
            if not isinstance(self._node, yaml.MappingNode) or depth > MAX_DEPTH:
                self._check_not_a_key(names)
                raise ValueError(f"{self.name} must be lines of 'key: value'")
        merged: dict[str, Entry] = {}
        own: dict[str, Entry] = {}
        for index, (key, node) in enumerate(self._node.value):
            written = key.value if isinstance(key, yaml.ScalarNode) else "?"
            name = names.get(_plain(written), written)
            entry = Entry(self.path, name, node, key.start_mark.line + 1, self._outer | set(names))
            with entry.blamed():
                if name in own:
                    raise ValueError(f"{name} is given twice{self._outdent_hint(index)}")
                if name != "<<" and name not in names.values():
                    raise ValueError(self._why_unknown(index, written, kind, names))
            own[name] = entry
        if "<<" in own:
            merged = own.pop("<<").section(names.values(), kind, depth + 1)
        return merged | own

    def _why_unknown(self, index: int, written: str, kind: str, names: Mapping[str, str]) -> str:
        pairs = _pairs(self._node)
        unknown = str(unknown_name(kind, written, names.values()))
        is_block, has_value = _is_block(self._node), pairs[index][1].value != ""
        if not is_block and re.fullmatch(r"\w+=.*", written) and index:
            before = pairs[index - 1][1].value
            if isinstance(before, str) and "=" in before and written.split("=")[0] not in names:
                return f"{unknown}; inside {{ }}, quote a value that holds a comma"
        if cause := yaml_slips.colon_slip(written, () if is_block or has_value else names):
            return cause
        if is_block and _plain(written) in self._outer:
            return f"{written} is indented too far: it does not belong under {self.name}"
        is_misspelt = difflib.get_close_matches(_plain(written), names, cutoff=0.7)
        if is_misspelt and pairs[index - 1][1].value != "":
            return unknown
        return unknown + self._outdent_hint(index)

    def _outdent_hint(self, index: int) -> str:
        """Advice for a key that may have slipped out of the section above it."""
        pairs = _pairs(self._node)
        above, below = pairs[index - 1]
        could_hold_it = _is_block(below) or below.value == ""
        if not (index and _is_block(self._node) and could_hold_it):
            return ""
        if not isinstance(above, yaml.ScalarNode) or above.value == pairs[index][0].value:
            return ""
        place = f"{above.value} (line {above.start_mark.line + 1})"
        return f"; if it belongs under {place}, indent it further than that"

    def values(self, readers: Mapping[str, Reader], required: Iterable[str] = ()) -> dict[str, Any]:
        """A section of single values, each through its reader."""
        entries = self.section(readers)
        self.require(entries, required)
        return {name: entry.read(readers[name]) for name, entry in entries.items()}

    def require(self, entries: Mapping[str, "Entry"], names: Iterable[str]) -> None:
        with self.blamed():
            for name in names:
                if name not in entries:
                    self.check_not_indented(name)
                    raise ValueError(f"{self.name} lacks {name!r}")

    def check_not_indented(self, name: str) -> None:
        """Blames the line of `name`, a key that this section lacks, if it is in one below."""
        for above, below in _pairs(self._node):
            for key, _ in _pairs(below) if _is_block(below) else []:
                if isinstance(key, yaml.ScalarNode) and _plain(key.value) == name:
                    cause = f"{self.name} lacks {name!r}; this one is indented under {above.value}"
                    raise self._error_at(key, cause)


def load(path: Path) -> Entry:
    # Text pasted from a page is often indented with no-break spaces.
    text = read_text(path, MAX_BYTES).replace("\u00a0", " ")
    try:
        depth = 0
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_DEPTH:
                raise ValueError(f"{path} is nested more than {MAX_DEPTH} deep")
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line, cause = yaml_slips.explain(text, error)
        raise ValueError(f"{path}, line {line + 1}: {cause}") from None
    except yaml.YAMLError:
        raise ValueError(f"{path} is not a text file") from None
    if slip := yaml_slips.runaway_quote(text):
        raise ValueError(f"{path}, line {slip.line + 1}: {slip.cause}")
    if root is None:
        raise ValueError(f"{path} is empty")
    return Entry(path, "the file", root, root.start_mark.line + 1)
