# SPDX-License-Identifier: GPL-3.0-or-later
"""Our decoders, timed side by side with their peers. A module lists its own in `BENCHMARKS`."""

import importlib
import pkgutil
from collections.abc import Callable

from .timing import Comparison, Progress


def all_benchmarks() -> dict[str, Callable[[int, Progress], Comparison]]:
    """Each takes a number of rounds."""
    modules = [
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
    ]
    return {
        name: compare
        for module in modules
        for name, compare in getattr(module, "BENCHMARKS", {}).items()
    }
