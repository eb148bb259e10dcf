# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's object as the value of a setting: text for the results, with the object behind it."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .blame import blamed, definition_of, is_ours
from .user_files import UserFile, digest_of, file_of, load_file, name_of
from .values import choice

PLACEHOLDER = "FILE.py:NAME"
_IN_FILE = re.compile(r"(?P<file>.*\.py)(:(?P<name>[^:/]*))?", re.IGNORECASE | re.DOTALL)


class Reference(str):
    """Its text has no folder, and nothing ever loads a file by it."""

    value: Any
    digest: str
    """It changes with the source of the value."""
    file: UserFile | None
    name: str | None
    """What that file calls the value."""

    @staticmethod
    def to(value: object) -> "Reference":
        """To any `value`: a function, a class or an instance."""
        if isinstance(value, Reference):
            return value
        if found := name_of(value):
            return _in_file(*found)
        definition, file = definition_of(value), file_of(value)
        state = {} if value is definition else getattr(value, "__dict__", {})
        state = {name: np.asarray(each, object).tolist() for name, each in state.items()}
        shown = [f"{n}={v}" for n, v in state.items() if isinstance(v, int | float | str)]
        text = getattr(definition, "__name__", "?") + f"({' '.join(shown)})" * bool(shown)
        plain = re.sub(" at 0x[0-9a-f]+", "", repr([state, getattr(value, "keywords", 0)]))
        return _made(file, None, text, digest_of(source_digest(value), plain), value)

    @staticmethod
    def named(value: object, text: str, digest: str) -> "Reference":
        """To a `value` whose `text` and `digest` the caller knows best."""
        return _made(None, None, text, digest, value)

    @property
    def loadable(self) -> str:
        """What another process must be told, to load it."""
        if self.file and self.name:
            return f"{self.file.path}:{self.name}"
        raise ValueError(
            f"each node runs in a process of its own, so {self} must come from a file: give it a "
            f"name there, and get it with coopnet.load('{PLACEHOLDER}')"
        )

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) and self.digest == getattr(other, "digest", self.digest)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(str(self))

    def __deepcopy__(self, _memo: object) -> "Reference":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # The file comes first, since unpickling it defines the value's class.
        if self.file and self.name:
            return _in_file, (self.file, self.name)
        if "<locals>" in getattr(definition_of(self.value), "__qualname__", ""):
            raise ValueError(
                f"{self} is defined inside a function, where workers cannot find it; define it at "
                "the top of its file, and give it its numbers as arguments"
            )
        return _made, (self.file, None, str(self), self.digest, self.value)


def _made(file: UserFile | None, name: str | None, text: str, digest: str, value: Any) -> Reference:
    made = Reference(text)
    made.file, made.name, made.digest, made.value = file, name, digest, value
    return made


def _in_file(file: UserFile, name: str) -> Reference:
    return _made(file, name, f"{Path(file.path).name}:{name}", file.digest, file.find(name))


def source_digest(thing: object) -> str:
    """Of the loaded file that defines `thing`, or else of its own definition; "" if it is ours.

    A program may define a scheme and sweep it too, and a new list of SNRs is no new scheme.
    """
    if file := file_of(thing):
        return file.digest
    if is_ours(thing):
        return ""
    definition = definition_of(thing)
    try:
        return digest_of(inspect.getsource(definition))
    except (OSError, TypeError):
        return digest_of(getattr(definition, "__qualname__", ""))


def names_a_file(text: object) -> bool:
    """Whether `text` is FILE.py or FILE.py:NAME, and not loaded yet."""
    return type(text) is str and _IN_FILE.fullmatch(text.strip()) is not None


def load_reference(text: str, folder: Path = Path(), usual_name: str | None = None) -> Reference:
    """Runs the file in FILE.py:NAME, which lies in `folder`. NAME may default to `usual_name`."""
    parts = _IN_FILE.fullmatch(text.strip())
    name = parts and (parts["name"] or usual_name)
    if not (parts and name):
        raise ValueError(f"{text!r} must name a file and something in it, as {PLACEHOLDER}")
    return _in_file(load_file(folder / Path(parts["file"]).expanduser()), name.strip())


def load(name: str, arguments: Mapping[str, Any] | None = None) -> Any:
    """Runs one of your own files, and takes something from it.

    Workers and radio nodes then get that file too, and a saved sweep records its digest.

    Args:
        name: "FILE.py:NAME", or "FILE.py" for its `SCHEME`.
        arguments: If given, what is found is called with these as keywords.

    Returns:
        What was found, or the result of that call.
    """
    if not isinstance(arguments, Mapping | None):
        raise ValueError(f"arguments must be a dict or None, not {arguments!r}")
    found = load_reference(str(name), usual_name="SCHEME").value
    with blamed(found):
        return found if arguments is None else found(**arguments)


def built_in_or_own(choices: Sequence[str], check: Callable[[Any], object]) -> Callable[..., str]:
    """A reader of one of `choices`, or of an object that `check` does not refuse."""

    def read(name: str, given: object) -> str:
        if names_a_file(given):
            raise ValueError(
                f"{name} {given!r} would run a file, which only the command line and a testbed "
                f"file may ask for; in a program, pass coopnet.load({given!r})"
            )
        if isinstance(given, str) and not isinstance(given, Reference):
            return choice(name, given, choices, f"; or name your own, as {PLACEHOLDER}")
        reference = Reference.to(given)
        check(reference)
        return reference

    return read
