# SPDX-License-Identifier: GPL-3.0-or-later
"""What a scheme provides, so that commands and experiments need not know which one they have."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base import values
from .network import Network

Value = TypeVar("Value")


@dataclasses.dataclass(frozen=True)
class Setting:
    """How one field of a scheme is read and described."""

    help: str
    read: Callable[[str, Any], Any]
    placeholder: str
    separator: str = ","
    """What separates the values of a list."""


def setting(
    default: Value,
    help: str,
    choices: Sequence[str] = (),
    whole: bool = False,
    read: Callable[[str, Any], Any] | None = None,
    placeholder: str = "TEXT",
) -> Value:
    """Declares a field of a scheme. Its type is its default's, and None is an optional number.

    `whole` makes that an optional integer. With `read` it is text, which may hold commas.
    """
    if read:
        described = Setting(help, read, placeholder, ";")
    elif choices:
        described = Setting(help, partial(values.choice, choices=choices), "|".join(choices))
    elif isinstance(default, bool):
        described = Setting(help, values.flag, "")
    elif whole or isinstance(default, int):
        described = Setting(help, values.whole_number, "N")
    else:
        described = Setting(help, values.number, "X")
    return dataclasses.field(default=default, metadata={"setting": described})


@dataclasses.dataclass(frozen=True)
class Configurable:
    """A frozen dataclass whose fields come from `setting`, and may be given as text."""

    def __post_init__(self) -> None:
        for name, described in self.settings().items():
            value = getattr(self, name)
            if value is not None or getattr(type(self), name) is not None:
                object.__setattr__(self, name, described.read(name, value))

    @classmethod
    def settings(cls) -> dict[str, Setting]:
        return {field.name: field.metadata["setting"] for field in dataclasses.fields(cls)}


@dataclasses.dataclass(frozen=True)
class Scheme(Configurable, ABC):
    """A scheme with its settings.

    A subclass is a frozen dataclass whose fields come from `setting`. Each field becomes an
    option on the command line, and the first line of the docstring becomes the help.
    """

    name: ClassVar[str]
    links: ClassVar[Mapping[str, str]]
    """Each link's name, and what it joins."""
    perfect_in_sweeps: ClassVar[tuple[str, ...]] = ()
    """The links that the paper takes to be perfect. A sweep does so too, unless it fixes them."""
    run_snr_db: ClassVar[float] = 5.0
    """The default Es/N0 for sending files."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.network()  # the codes and blocks know best what they cannot take

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), *dataclasses.astuple(self))

    @abstractmethod
    def network(self) -> Network:
        """New nodes, and how they are joined."""

    def radio_network(self) -> Network:
        """The same for radios, which have no `mimo` or `wires`."""
        return self.network()

    def within_capacity(self, links_db: Mapping[str, ArrayLike]) -> NDArray[np.bool_] | None:
        """Whether ideal codes of these rates would deliver a frame, given each link's Es/N0.

        Plots draw their theoretical limit from this. None means that the scheme has no bound.
        """
        return None


@lru_cache(maxsize=8)
def _rebuild(scheme: type[Scheme], *settings: Any) -> Scheme:
    """A worker gets the same scheme with every chunk, and a long code is slow to build."""
    return scheme(*settings)
