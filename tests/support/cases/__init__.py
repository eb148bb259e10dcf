# SPDX-License-Identifier: GPL-3.0-or-later
"""Every stream block, declared once. A test fails until a new block has its entry.

A module's `CASES` go by GRC id, less its prefix; what follows a slash names a variant. Its
`GRC_VARIABLES` are those that its blocks' defaults name.
"""

import importlib
import pkgutil

_MODULES = [importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)]
CASES = {name: case for module in _MODULES for name, case in module.CASES.items()}
GRC_VARIABLES = {name: key for module in _MODULES for name, key in module.GRC_VARIABLES.items()}
