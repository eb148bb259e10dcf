# SPDX-License-Identifier: GPL-3.0-or-later
"""The names of release 0.1 that today's design does without, translated. Nothing else uses them."""

import importlib
import sys
from types import ModuleType

from . import built_in  # noqa: F401 (it adds to Network)

PACKAGE = __name__.rpartition(".")[0]

MOVED = {
    "algebraic_codes": "codes.algebraic_codes",
    "conv_code": "codes.conv_code",
    "ra_code": "codes.ra_code",
    "rsc_code": "codes.rsc_code",
    "streams": "released.streams",
    "schemes.charts": "network.charts",
    "schemes.figure": "network.figure",
    "schemes.network": "released.network",
    "schemes.planner": "network.planner",
    "schemes.scheme": "network.scheme network.settings",
    "experiments.conditions": "simulation.conditions",
    "experiments.plans": "experiments.planning.plans",
    "experiments.results": "experiments.sweep.results",
    "experiments.simulation": "simulation.simulation base.running",
    "experiments.statistics": "experiments.sweep.statistics",
}
"""The modules that programs import or pickles name, and where their contents are."""


def _provide(old: str, new: str) -> None:
    module = sys.modules[f"{PACKAGE}.{old}"] = ModuleType(f"{PACKAGE}.{old}")
    for each in new.split():
        contents = vars(importlib.import_module(f"{PACKAGE}.{each}"))
        vars(module).update({name: value for name, value in contents.items() if name[:2] != "__"})
    parent, _, leaf = module.__name__.rpartition(".")
    setattr(importlib.import_module(parent), leaf, module)


for _old, _new in MOVED.items():
    _provide(_old, _new)
