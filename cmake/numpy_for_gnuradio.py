# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives a wheel the NumPy that this system's GNU Radio can use. pyproject.toml names it."""

import subprocess
from collections.abc import Mapping
from typing import Any

FIRST_PYBIND11_FOR_NUMPY_2 = (2, 12)


def dynamic_metadata(settings: Mapping[str, Any], _project: Mapping[str, Any]) -> dict[str, Any]:
    try:
        built_with = subprocess.check_output(["gnuradio-config-info", "--pybind"], text=True)
        too_old = tuple(map(int, built_with.split(".")[:2])) < FIRST_PYBIND11_FOR_NUMPY_2
    except (OSError, subprocess.CalledProcessError, ValueError):
        too_old = False  # CMake says what is missing, and `coopnet doctor` checks NumPy
    return {"dependencies": [*settings["others"], "numpy<2" if too_old else "numpy"]}
