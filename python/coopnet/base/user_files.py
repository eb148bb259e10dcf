# SPDX-License-Identifier: GPL-3.0-or-later
"""Loads users' .py files. That runs them, so no stored result or received signal may name one."""

import builtins
import hashlib
import linecache
import sys
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from .blame import USER_MODULES, UserCodeError, definition_of, located
from .text_files import read_text
from .values import unknown_name

MAX_BYTES = 2**24

_loaded: dict[str, "UserFile"] = {}
"""By the names of their modules, the newest last."""
_running: set[str] = set()
_lock = threading.RLock()


def digest_of(*texts: str) -> str:
    """16 hexadecimal digits that change with any of `texts`."""
    return hashlib.sha256("\0".join(texts).encode(errors="replace")).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class UserFile:
    """A file that has run. It pickles with its text, so a worker needs no copy of it."""

    path: str
    source: str = field(repr=False)
    imported: dict[str, "UserFile"]
    """The files beside it that it has imported, by name."""
    module: ModuleType

    @property
    def digest(self) -> str:
        """Of its text, and that of the files that it imports."""
        return digest_of(self.source, *(each.digest for each in self.imported.values()))

    def find(self, name: str) -> Any:
        """What the file calls `name`."""
        if name == "SCHEME" and name not in vars(self.module):
            raise ValueError(f"{self.path}: it must end with SCHEME = the class of its scheme")
        if name not in vars(self.module):
            own = [each for each in vars(self.module) if not each.startswith("_")]
            raise ValueError(f"{self.path}: {unknown_name('name', name, own or ['none'])}")
        return vars(self.module)[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, (self.path, self.source, self.imported)


def _import_installed(folder: Path, name: str, *arguments: Any, **named: Any) -> Any:
    try:
        return builtins.__import__(name, *arguments, **named)
    except ModuleNotFoundError as error:
        if any((folder / f"{error.name}{end}").exists() for end in ("", ".py")):
            raise ModuleNotFoundError(
                f"{error.name} lies beside this file, but only .py files can be imported from "
                "there, and only at the top; or install it",
                name=error.name,
            ) from None
        raise


def _run(path: str, source: str, imported: Mapping[str, UserFile] | None = None) -> UserFile:
    """Runs a file unless it has run. Without `imported`, its neighbours come from its folder."""

    def neighbour(name: str) -> UserFile | None:
        if imported is not None:
            return imported.get(name)
        beside = Path(path).with_name(f"{name}.py")
        return load_file(beside) if beside.is_file() and str(beside) != path else None

    def import_module(name: str, *arguments: Any, **named: Any) -> Any:
        # Later imports, from within functions, could not be part of the digest.
        found = file.imported.get(name) if ready else name.isidentifier() and neighbour(name)
        if not found:
            return _import_installed(Path(path).parent, name, *arguments, **named)
        file.imported[name] = found
        return found.module

    with _lock:
        if path in _running:
            raise ValueError(f"{path} imports a file that imports it")
        module = ModuleType(USER_MODULES + digest_of(path, source))
        if known := _loaded.get(module.__name__):
            now = {name: neighbour(name) for name in known.imported}
            if now == known.imported:
                return known
        file, ready = UserFile(path, source, {}, module), False
        module.__file__ = path
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": import_module}
        linecache.cache[path] = (len(source), None, source.splitlines(keepends=True), path)
        sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
        _loaded.pop(module.__name__, None)
        _running.add(path)
        try:
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
        except BaseException as error:
            del sys.modules[module.__name__]
            if isinstance(error, UserCodeError | KeyboardInterrupt):
                raise
            raise located(error, path, 1) from error
        finally:
            _running.discard(path)
        _loaded[module.__name__], ready = file, True
        return file


def load_file(path: Path) -> UserFile:
    """Runs the file at `path`, once for each version of its text."""
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    try:
        source = read_text(path, MAX_BYTES).replace("\r\n", "\n").replace("\r", "\n")
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    return _run(str(path.resolve()), source)


def file_of(thing: object) -> UserFile | None:
    """The loaded file that defines `thing`: a function, a class or an instance."""
    return _loaded.get(getattr(definition_of(thing), "__module__", ""))


def name_of(thing: object) -> tuple[UserFile, str] | None:
    """A loaded file that has a name for `thing`, and that name."""
    own = file_of(thing)
    for file in [own] if own else reversed(list(_loaded.values())):
        for name, value in vars(file.module).items():
            if value is thing:
                return file, name
    return None
