# SPDX-License-Identifier: GPL-3.0-or-later
"""Every stream block, declared once. A test fails until a new block has its entry.

A module's `CASES` go by GRC id, less its prefix; what follows a slash names a variant. Its
`GRC_CODES` say which variable is the `code` in a block's defaults, by the start of its id;
any other block gets an RA Code.
"""

import importlib
import pkgutil

_MODULES = [importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)]
CASES = {name: case for module in _MODULES for name, case in module.CASES.items()}
GRC_CODES = {key: code for m in _MODULES for key, code in getattr(m, "GRC_CODES", {}).items()}
