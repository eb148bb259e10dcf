# SPDX-License-Identifier: GPL-3.0-or-later
"""Starts the `coopnet` command.

It stands outside the package so that it can still explain why the package does not import.
"""

import gc
import os
import sys
from importlib import metadata


def remedy(error: BaseException) -> str:
    text = str(error)
    missing = error.name or "" if isinstance(error, ModuleNotFoundError) else ""
    if missing.startswith("gnuradio") or "No module named 'gnuradio" in text:
        return (
            f"{sys.executable} cannot see GNU Radio. Install it (on Debian: gnuradio), and make "
            "any venv with its Python: /usr/bin/python3 -m venv --system-site-packages DIR"
        )
    if missing:
        return f"install the Python package {missing.partition('.')[0]}"
    if "shared object" in text or "undefined symbol" in text or "unknown base type" in text:
        return (
            "the module was built for another GNU Radio or pybind11. Build it again, with the "
            "system's pybind11 (on Debian: pybind11-dev)"
        )
    if "numpy" in text.lower() and not metadata.version("numpy").startswith("1."):
        return f"GNU Radio predates NumPy 2: {sys.executable} -m pip install 'numpy<2'"
    return "build and install the module again"


def main() -> None:
    # Our matrices are small, and OpenBLAS's idle threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()  # what importing makes is there to stay
    try:
        from gnuradio.coopnet.cli import main as command_line
    except KeyboardInterrupt:
        sys.exit(130)
    except ImportError as error:
        cause = error.__cause__ or error  # pybind11 wraps what went wrong in its module
        sys.exit(f"Error: the module does not import: {cause}\nTo mend it: {remedy(cause)}")
    gc.freeze()
    gc.enable()
    command_line()
