# SPDX-License-Identifier: GPL-3.0-or-later
"""The schemes. Each is one folder whose `SCHEME` is a subclass of `Scheme`."""

import importlib
import pkgutil

from .scheme import Scheme

__all__ = ["Scheme", "all_schemes"]


def all_schemes() -> dict[str, type[Scheme]]:
    """Every scheme, by its name on the command line."""
    packages = [
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
        if module.ispkg
    ]
    return {package.SCHEME.name: package.SCHEME for package in packages}
