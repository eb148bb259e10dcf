# SPDX-License-Identifier: GPL-3.0-or-later
"""The schemes. Each is one folder whose `SCHEME` is a subclass of `Scheme`.

The folder may also have a module `figures` with `FIGURES`, and `planning` with a `PLANNER`.
"""

import importlib
import importlib.util
from types import ModuleType

from ..network.figure import Figure
from ..network.finding import all_schemes, built_in_packages
from ..network.planner import Planner
from ..network.scheme import Scheme

__all__ = ["Scheme", "all_figures", "all_planners", "all_schemes"]


def _modules(part: str) -> dict[str, ModuleType]:
    paths = {name: f"{package.__name__}.{part}" for name, package in built_in_packages().items()}
    return {
        name: importlib.import_module(path)
        for name, path in paths.items()
        if importlib.util.find_spec(path)
    }


def all_figures() -> dict[str, Figure]:
    return {
        f"{scheme}-{figure.name}": figure
        for scheme, module in _modules("figures").items()
        for figure in module.FIGURES
    }


def all_planners() -> dict[str, type[Planner]]:
    return {scheme: module.PLANNER for scheme, module in _modules("planning").items()}
