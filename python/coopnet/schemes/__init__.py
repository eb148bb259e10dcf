# SPDX-License-Identifier: GPL-3.0-or-later
"""The schemes. Each is one folder whose `SCHEME` is a subclass of `Scheme`.

The folder may also have a module `figures` with `FIGURES`, and `planning` with a `PLANNER`.
"""

import importlib
import importlib.util
import pkgutil
from types import ModuleType

from ..network.figure import Figure
from ..network.planner import Planner
from ..network.scheme import Scheme

__all__ = ["Scheme", "all_figures", "all_planners", "all_schemes"]


def _packages() -> dict[str, ModuleType]:
    packages = [
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
        if module.ispkg
    ]
    return {package.SCHEME.name: package for package in packages}


def _modules(part: str) -> dict[str, ModuleType]:
    paths = {name: f"{package.__name__}.{part}" for name, package in _packages().items()}
    return {
        name: importlib.import_module(path)
        for name, path in paths.items()
        if importlib.util.find_spec(path)
    }


def all_schemes() -> dict[str, type[Scheme]]:
    """Every scheme, by its name on the command line."""
    return {name: package.SCHEME for name, package in _packages().items()}


def all_figures() -> dict[str, Figure]:
    return {
        f"{scheme}-{figure.name}": figure
        for scheme, module in _modules("figures").items()
        for figure in module.FIGURES
    }


def all_planners() -> dict[str, type[Planner]]:
    return {scheme: module.PLANNER for scheme, module in _modules("planning").items()}
