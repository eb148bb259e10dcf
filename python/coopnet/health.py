# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of an installation, each with its remedy."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from gnuradio import gr

from . import _native
from .experiments.transfer import run
from .radio.virtual_air import has_driver, uhd_has_soapy
from .schemes import all_schemes

PACKAGE = Path(__file__).resolve().parent
BLOCKS_FOLDER = Path("share/gnuradio/grc/blocks")
PROBE_BLOCK = "coopnet_link.block.yml"


@dataclass(frozen=True)
class Finding:
    subject: str
    status: Literal["ok", "warning", "error"]
    """A warning leaves simulations working."""
    detail: str
    remedy: str = ""


def _versions() -> Finding:
    detail = f"coopnet {_native.__version__}, GNU Radio {gr.version()}, in {PACKAGE}"
    return Finding("Module", "ok", detail)


def _numpy() -> Finding:
    if int(np.__version__.split(".")[0]) >= 2 and _native.pybind11_version < (2, 12):
        detail = f"{np.__version__} is newer than GNU Radio's bindings can use"
        return Finding("NumPy", "error", detail, f"{sys.executable} -m pip install 'numpy<2'")
    return Finding("NumPy", "ok", np.__version__)


def _simd() -> Finding:
    try:
        target = _native.simd_target()
    except ValueError as error:
        return Finding("SIMD", "error", str(error), "unset COOPNET_SIMD")
    cap = os.environ.get("COOPNET_SIMD")
    return Finding("SIMD", "ok", target + (f" (COOPNET_SIMD={cap})" if cap else ""))


def _virtual_air() -> Finding:
    if not has_driver():
        remedy = "install libsoapysdr-dev, and build the module again"
        return Finding("Virtual air", "warning", "this build has no driver for it", remedy)
    if not uhd_has_soapy():
        return Finding("Virtual air", "warning", "UHD cannot reach it", "install uhd-soapysdr")
    return Finding("Virtual air", "ok", "its driver and UHD's SoapySDR bridge are installed")


def _transfers() -> Finding:
    failed = [
        name
        for name, scheme in all_schemes().items()
        if not all(delivery.intact for delivery in run(scheme()))
    ]
    if failed:
        detail = f"a file did not cross {', '.join(failed)}"
        return Finding("Flowgraphs", "error", detail, "build and install the module again")
    return Finding("Flowgraphs", "ok", f"a file crosses {', '.join(all_schemes())}")


def _grc_folders() -> list[Path]:
    """Where GNU Radio Companion looks for blocks."""
    preferences = gr.prefs()
    listed = [
        os.environ.get("GRC_BLOCKS_PATH", ""),
        os.environ.get("GRC_HIER_PATH", "~/.grc_gnuradio"),
        preferences.get_string("grc", "local_blocks_path", ""),
        preferences.get_string("grc", "global_blocks_path", ""),
        str(Path("/usr/local") / BLOCKS_FOLDER),
    ]
    return [Path(path).expanduser() for path in os.pathsep.join(listed).split(os.pathsep) if path]


def _export(variable: str, folder: Path) -> str:
    return f"export {variable}={shlex.quote(str(folder))}${{{variable}:+:${variable}}}"


def _grc_blocks() -> Finding:
    for folder in _grc_folders():
        if any(folder.rglob(PROBE_BLOCK)):
            return Finding("GRC blocks", "ok", str(folder))
    for prefix in PACKAGE.parents:
        if (prefix / BLOCKS_FOLDER / PROBE_BLOCK).exists():
            remedy = _export("GRC_BLOCKS_PATH", prefix / BLOCKS_FOLDER)
            return Finding("GRC blocks", "warning", "installed where GRC does not look", remedy)
    return Finding("GRC blocks", "warning", "not found", "install the module again")


def _grc_python() -> Finding:
    compiler = shutil.which("grcc")
    if compiler is None:
        return Finding("GRC's Python", "warning", "grcc is not on PATH", "install gnuradio")
    with Path(compiler).open("rb") as script:
        first_line = os.fsdecode(script.readline(1000))
    python = first_line[2:].split() if first_line.startswith("#!") else [sys.executable]
    probe = [*python, "-c", "from gnuradio import coopnet; print(coopnet.__path__[0])"]
    found = subprocess.run(probe, capture_output=True, text=True, timeout=60, cwd="/").stdout
    if found and Path(found.strip()).resolve() == PACKAGE:
        return Finding("GRC's Python", "ok", f"{python[-1]} imports the module")
    detail = f"{python[-1]} " + (
        f"imports {found.strip()}" if found else "cannot import the module"
    )
    return Finding("GRC's Python", "warning", detail, _export("PYTHONPATH", PACKAGE.parents[1]))


CHECKS: list[Callable[[], Finding]] = [
    _versions,
    _numpy,
    _simd,
    _virtual_air,
    _grc_blocks,
    _grc_python,
]


def examine() -> Iterator[Finding]:
    sound = True
    for check in CHECKS:
        finding = check()
        sound &= finding.status != "error"
        yield finding
    if sound:
        yield _transfers()
