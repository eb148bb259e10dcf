# SPDX-License-Identifier: GPL-3.0-or-later
"""A YAML file whose values stay text and remember their lines, so that errors can name them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import yaml

from ..text_files import read_text
from ..values import unknown_name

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


class Entry:
    """A key's value: text, a list or a section."""

    def __init__(self, path: Path, name: str, node: yaml.Node, line: int) -> None:
        self.path, self.name, self._node, self._line = path, name, node, line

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
            return reader(self.name, self._node.value.strip())

    def items(self) -> list["Entry"]:
        with self.blamed():
            if not isinstance(self._node, yaml.SequenceNode):
                raise ValueError(f"{self.name} must be a list")
        return [Entry(self.path, self.name, n, n.start_mark.line + 1) for n in self._node.value]

    def peek(self, name: str) -> "Entry | None":
        """One entry of a section, whatever the others are."""
        for key, node in self._node.value if isinstance(self._node, yaml.MappingNode) else []:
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
                raise ValueError(f"{self.name} must be lines of 'key: value'")
        merged: dict[str, Entry] = {}
        own: dict[str, Entry] = {}
        for key, node in self._node.value:
            written = key.value if isinstance(key, yaml.ScalarNode) else "?"
            name = names.get(_plain(written), written)
            entry = Entry(self.path, name, node, key.start_mark.line + 1)
            with entry.blamed():
                if name in own:
                    raise ValueError(f"{name} is given twice")
                if name != "<<" and name not in names.values():
                    raise unknown_name(kind, written, names.values())
            own[name] = entry
        if "<<" in own:
            merged = own.pop("<<").section(names.values(), kind, depth + 1)
        return merged | own

    def values(self, readers: Mapping[str, Reader], required: Iterable[str] = ()) -> dict[str, Any]:
        """A section of single values, each through its reader."""
        entries = self.section(readers)
        self.require(entries, required)
        return {name: entry.read(readers[name]) for name, entry in entries.items()}

    def require(self, entries: Mapping[str, "Entry"], names: Iterable[str]) -> None:
        with self.blamed():
            for name in names:
                if name not in entries:
                    raise ValueError(f"{self.name} lacks {name!r}")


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
        mark = error.problem_mark
        line = f", line {mark.line + 1}" if mark else ""
        tabs = "; YAML takes spaces, not tabs" if r"'\t'" in str(error.problem) else ""
        raise ValueError(f"{path}{line}: {error.problem}{tabs}") from None
    except yaml.YAMLError:
        raise ValueError(f"{path} is not a text file") from None
    if root is None:
        raise ValueError(f"{path} is empty")
    return Entry(path, "the file", root, root.start_mark.line + 1)
