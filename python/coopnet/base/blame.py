# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a mistake in a user's own code into one line that names its file and line."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")

PACKAGE = __name__.rsplit(".", 2)[0]
USER_MODULES = "coopnet_user_"
"""How the names begin of the modules that were loaded from users' files."""


class UserCodeError(ValueError):
    """Its message begins with the file and the line."""


def definition_of(thing: object) -> Any:
    """The function or class whose source says what `thing` does."""
    while isinstance(thing, partial):
        thing = thing.func
    thing = getattr(thing, "__func__", thing)
    thing = inspect.unwrap(thing) if inspect.isfunction(thing) else thing
    return thing if inspect.isroutine(thing) or inspect.isclass(thing) else type(thing)


def _is_our_module(name: object) -> bool:
    return f"{name}.".startswith(f"{PACKAGE}.")


def is_ours(thing: object) -> bool:
    """Whether this package defines `thing`, which is a function, a class or an instance."""
    return _is_our_module(getattr(definition_of(thing), "__module__", ""))


def place_of(thing: object) -> tuple[str, int]:
    """The file and the line at which `thing` is defined, as far as they are known."""
    definition = definition_of(thing)
    if code := getattr(definition, "__code__", None):
        return code.co_filename, code.co_firstlineno
    try:
        return inspect.getfile(definition), inspect.getsourcelines(definition)[1]
    except (OSError, TypeError):
        return getattr(definition, "__qualname__", "?"), 1


def caller() -> str:
    """Where the constructor that calls this was called, as "FILE:LINE: "; "" if we called it."""
    frame: FrameType | None = sys._getframe(2)
    while frame and frame.f_code.co_name in ("replace", "_replace", "_make_either"):
        frame = frame.f_back
    if frame is None or _is_our_module(frame.f_globals.get("__name__")):
        return ""
    return f"{frame.f_code.co_filename}:{frame.f_lineno}: "


def mistake(origin: str, message: str) -> ValueError:
    """The error for something that was made at `origin`, which is from `caller`."""
    return UserCodeError(origin + message) if origin else ValueError(message)


def located(error: BaseException, file: str, line: int) -> UserCodeError:
    """`error` at the last line of the user's that it passed, or else at this `file` and `line`."""
    first_file = file
    for frame, number in traceback.walk_tb(error.__traceback__):
        name = frame.f_code.co_filename
        if name == first_file or str(frame.f_globals.get("__name__")).startswith(USER_MODULES):
            file, line = (name, number) if name != "<string>" else (file, line)
    text = " ".join(str(error).split())
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        file, line, text = error.filename, error.lineno, str(error.msg)
    if type(error) is not ValueError:
        text = f"{type(error).__name__}: {text}".removesuffix(": ")
    return UserCodeError(f"{file}:{line}: {text}")


@contextmanager
def blamed(thing: object) -> Iterator[None]:
    """Lays any exception within at the door of `thing`, unless that is ours."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, UserCodeError) or is_ours(thing):
            raise
        raise located(error, *place_of(thing)) from error


_failures: ContextVar[list[Exception] | None] = ContextVar("failures", default=None)


@contextmanager
def collecting_failures() -> Iterator[list[Exception]]:
    """Yields the list that will get the errors of the blocks that are made within."""
    failures: list[Exception] = []
    token = _failures.set(failures)
    try:
        yield failures
    finally:
        _failures.reset(token)


def for_block(thing: object, call: Callable[..., Result]) -> Callable[..., Result]:
    """`call`, which runs `thing`, for a block's thread. That can only log an error and stop."""
    failures = _failures.get()

    def guarded(*arguments: Any) -> Result:
        try:
            with blamed(thing):
                return call(*arguments)
        except Exception as error:
            if failures is not None:
                failures.append(error)
            raise

    return guarded
