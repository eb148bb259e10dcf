# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds schemes: the built-in ones, those of installed packages, and those in users' files."""

import importlib
import inspect
import pkgutil
from importlib import metadata
from pathlib import Path
from types import ModuleType

from ..base.blame import PACKAGE, blamed
from ..base.references import load_reference, names_a_file
from ..base.user_files import name_of
from ..base.values import unknown_name
from .scheme import Scheme

ENTRY_POINTS = "coopnet.schemes"


def built_in_packages() -> dict[str, ModuleType]:
    """The folders under `schemes`, by the name of each one's `SCHEME`."""
    schemes = importlib.import_module(f"{PACKAGE}.schemes")
    packages = [
        importlib.import_module(f"{schemes.__name__}.{module.name}")
        for module in pkgutil.iter_modules(schemes.__path__)
        if module.ispkg
    ]
    return {package.SCHEME.name: package for package in packages}


def all_schemes() -> dict[str, type[Scheme]]:
    """Every built-in scheme, by its name on the command line."""
    return {name: package.SCHEME for name, package in built_in_packages().items()}


def _plain(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def installed_schemes() -> dict[str, metadata.EntryPoint]:
    """Those that other packages offer, not loaded yet."""
    return {_plain(each.name): each for each in metadata.entry_points(group=ENTRY_POINTS)}


def _checked(found: object, where: str) -> type[Scheme]:
    if not (inspect.isclass(found) and issubclass(found, Scheme)):
        raise ValueError(f"{where} must be a subclass of coopnet.Scheme, not {found!r}")
    with blamed(found):
        if inspect.isabstract(found):
            raise ValueError(f"{found.__name__} must have a method network(self)")
    found.settings()
    return found


def find_scheme(name: str, folder: Path = Path()) -> type[Scheme]:
    """For the command line and the testbed file: the scheme of this `name`.

    That may be FILE.py or FILE.py:NAME in `folder`, which then runs.
    """
    if names_a_file(name):
        found = load_reference(name, folder, usual_name="SCHEME")
        return _checked(found.value, found.loadable)
    if built_in := all_schemes().get(_plain(name)):
        return built_in
    installed = installed_schemes()
    if _plain(name) not in installed:
        raise unknown_name("scheme", name, [*all_schemes(), *installed])
    entry = installed[_plain(name)]
    try:
        loaded = entry.load()
    except Exception as error:
        raise ValueError(f"the scheme {name}, {entry.value}, does not load: {error!r}") from error
    return _checked(getattr(loaded, "SCHEME", loaded), entry.value)


def findable_name(kind: type[Scheme]) -> str:
    """What `find_scheme` must be told in another process, to find this `kind`."""
    if all_schemes().get(kind.name) is kind:
        return kind.name
    if found := name_of(kind):
        return f"{found[0].path}:{found[1]}"
    for name, entry in installed_schemes().items():
        if entry.module.partition(".")[0] == kind.__module__.partition(".")[0]:
            loaded = entry.load()
            if getattr(loaded, "SCHEME", loaded) is kind:
                return name
    raise ValueError(
        f"each node runs in a process of its own, so {kind.__name__} must come from a file: set "
        "SCHEME there, and get it with coopnet.load('FILE.py')"
    )
