# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of a scheme or a planner, which become options and keys of the testbed file."""

import dataclasses
import inspect
import shlex
import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ..base import values
from ..base.blame import blamed
from ..base.references import PLACEHOLDER, built_in_or_own, load_reference, names_a_file
from ..codes.choice import CODES, require_code_maker
from ..modulation.modulation import MODULATIONS, read_modulation

Value = TypeVar("Value")
ARGS = "\n\nArgs:\n"


@dataclasses.dataclass(frozen=True)
class Setting:
    """How one field of a scheme is read and described."""

    help: str
    read: Callable[[str, Any], Any]
    placeholder: str
    separator: str = ","
    """What separates the values of a list."""
    names: str = ""
    """Whether it names a "code" or a "modulation", which may be in a user's file."""

    def explained(self, name: str) -> str:
        """Its entry in a docstring."""
        words = [each for each in self.placeholder.split("|") if each != PLACEHOLDER]
        choices = ", ".join(f'"{each}"' for each in words) + " or your own" * bool(self.names)
        are_choices = len(words) > 1 and not any(each.isupper() for each in words)
        return f"{name}: {self.help}" + f" One of {choices}." * are_choices

    def loaded(self, text: Any, folder: Path = Path()) -> Any:
        """For the command line and the testbed file: `text`, or what it names in a user's file."""
        return load_reference(text, folder) if self.names and names_a_file(text) else text


def setting(
    default: Value,
    help: str,
    choices: Sequence[str] = (),
    whole: bool = False,
    read: Callable[[str, Any], Any] | None = None,
    placeholder: str = "TEXT",
    separator: str = ";",
) -> Value:
    """Declares a field of a scheme.

    Args:
        default: Its type is the setting's, and None makes it an optional number.
        help: One line, for `--help`.
        choices: Makes it one of these words.
        whole: Makes an optional number an integer.
        read: Makes it text, which may hold commas. It takes the setting's name and what was given,
            and returns the value or raises a ValueError.
        placeholder: What `--help` shows for such text.
        separator: What separates a list of such texts.

    Returns:
        The dataclass field.
    """
    if read:
        described = Setting(help, read, placeholder, separator)
    elif choices:
        described = Setting(help, partial(values.choice, choices=choices), "|".join(choices))
    elif isinstance(default, bool):
        described = Setting(help, values.flag, "")
    elif whole or isinstance(default, int):
        described = Setting(help, values.whole_number, "N")
    elif isinstance(default, str):
        described = Setting(help, lambda _, given: str(given), placeholder)
    else:
        described = Setting(help, values.number, "X")
    return dataclasses.field(default=default, metadata={"setting": described})


def _own_setting(
    names: str, default: Any, help: str, choices: Sequence[str], read: Callable[..., str]
) -> str:
    described = Setting(help, read, "|".join([*choices, PLACEHOLDER]), names=names)
    field: str = dataclasses.field(default=default, metadata={"setting": described})
    return field


def code_setting(
    default: Any = "ra", help: str = "The code of each packet.", choices: Sequence[str] = CODES
) -> str:
    """Declares a field that names a code, for `make_code`.

    Args:
        default: One of the `choices`, or a class or function that is called with k.
        help: One line, for `--help`.
        choices: The built-in codes that it offers, beside any of the user's.

    Returns:
        The dataclass field.
    """
    return _own_setting(
        "code", default, help, choices, built_in_or_own(choices, require_code_maker)
    )


def modulation_setting(default: Any = "bpsk", help: str = "Of every sender.") -> str:
    """Declares a field that names a modulation, for `Modulation.named`.

    Args:
        default: A built-in name, or a `Modulation`.
        help: One line, for `--help`.

    Returns:
        The dataclass field.
    """
    return _own_setting("modulation", default, help, MODULATIONS, read_modulation)


def fixed_modulation(name: str, reason: str) -> str:
    """Declares the one modulation that a scheme takes, and the `reason` to refuse others."""

    def read(setting: str, given: object) -> str:
        if str(given).strip().lower() != name:
            raise ValueError(f"{setting} must be {name}, not {given}: {reason}")
        return name

    field: str = dataclasses.field(
        default=name, metadata={"setting": Setting(f"Only this: {reason}.", read, name)}
    )
    return field


@dataclasses.dataclass(frozen=True)
class Configurable:
    """A frozen dataclass whose fields come from `setting`, and may be given as text."""

    def __init_subclass__(cls) -> None:
        """Lets `help()` explain the settings, unless the docstring does."""
        fields = {**cls.__dataclass_fields__, **vars(cls)}
        lines = [
            textwrap.fill(each.metadata["setting"].explained(name), 92, subsequent_indent="    ")
            for name, each in fields.items()
            if isinstance(each, dataclasses.Field) and "setting" in each.metadata
        ]
        if lines and cls.__doc__ and ARGS not in (text := inspect.cleandoc(cls.__doc__)):
            cls.__doc__ = text + ARGS + textwrap.indent("\n".join(lines), "    ")

    def __post_init__(self) -> None:
        for name, described in self.settings().items():
            value = getattr(self, name)
            if value is not None or getattr(type(self), name) is not None:
                object.__setattr__(self, name, described.read(name, value))

    @classmethod
    def settings(cls) -> dict[str, Setting]:
        """Each field by its name, with how it is read and described."""
        fields = dataclasses.fields(cls)
        with blamed(cls):
            if any(isinstance(each, dataclasses.Field) for each in vars(cls).values()):
                raise ValueError(
                    f"{cls.__name__} needs @dataclass(frozen=True) above it, and a type for each "
                    "setting, as in `k: int = setting(...)`"
                )
            for field in fields:
                if "setting" not in field.metadata:
                    raise ValueError(f"{field.name} must be declared with setting(default, help)")
        return {field.name: field.metadata["setting"] for field in fields}


def summary_of(kind: type[Configurable]) -> str:
    """Its docstring without the settings."""
    return inspect.cleandoc(kind.__doc__ or "").partition(ARGS)[0]


def values_naming(configured: Configurable, kind: str) -> list[Any]:
    """Of the settings that name this `kind` of part: "code" or "modulation"."""
    settings = configured.settings()
    return [getattr(configured, name) for name in settings if settings[name].names == kind]


def changed_settings(configured: Configurable) -> dict[str, Any]:
    """Those that are not at their defaults."""
    kind = type(configured)
    given = {name: (getattr(configured, name), getattr(kind, name)) for name in kind.settings()}
    return {
        name: value
        for name, (value, default) in given.items()
        if value != default and getattr(value, "value", value) is not default
    }


def as_options(settings: Mapping[str, Any]) -> list[str]:
    """As the command line takes them."""
    options = []
    for name, value in settings.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            options.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            options += [f"--{flag}", str(value).removesuffix(".0")]
    return options


def spelled(scheme: Any) -> str:
    """A `scheme` as the command line names it."""
    return shlex.join([scheme.name, *as_options(changed_settings(scheme))])
