# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of an installation, each with its remedy."""

import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from gnuradio import gr

from .. import _native
from ..experiments.transfer.transfer import run
from ..radio.virtual_air import has_driver, uhd_has_soapy
from ..schemes import all_schemes
from . import companion
from .companion import PACKAGE


@dataclass(frozen=True)
class Finding:
    subject: str
    status: Literal["ok", "warning", "error"]
    """A warning leaves simulations working."""
    detail: str
    remedy: str = ""


def _versions() -> Finding:
    detail = f"coopnet {_native.__version__}, GNU Radio {gr.version()}, in {PACKAGE}"
    detail += f", for {sys.executable}"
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
        if not all(delivery.intact for delivery in run(scheme(), __file__))
    ]
    if failed:
        detail = f"a file did not cross {', '.join(failed)}"
        return Finding("Flowgraphs", "error", detail, "build and install the module again")
    return Finding("Flowgraphs", "ok", f"a file crosses {', '.join(all_schemes())}")


def _link_command() -> str:
    """This very command, which need not be the first of its name on PATH."""
    own = Path(sys.argv[0])
    return f"{shlex.quote(str(own)) if own.name == 'coopnet' else 'coopnet'} link-grc"


def _grc_blocks() -> Finding:
    if folder := companion.blocks_seen():
        return Finding("GRC blocks", "ok", str(folder))
    if companion.blocks_installed():
        return Finding(
            "GRC blocks", "warning", "installed where GRC does not look", _link_command()
        )
    return Finding("GRC blocks", "warning", "not found", "install the module again")


def _grc_python() -> Finding:
    try:
        found = companion.ask_its_python("from gnuradio import coopnet; print(coopnet.__path__[0])")
    except ValueError as error:
        return Finding("GRC's Python", "warning", str(error))
    if found and Path(found).resolve() == PACKAGE:
        return Finding("GRC's Python", "ok", "it imports the module")
    if found:
        remedy = f"uninstall that one, or run {_link_command()}"
        return Finding("GRC's Python", "warning", f"it imports {found}", remedy)
    return Finding("GRC's Python", "warning", "it cannot import the module", _link_command())


def _grc_window() -> Finding:
    with suppress(ValueError):  # there is no GRC, as the check before says
        if companion.ask_its_python("import gi; gi.require_version('Gtk', '3.0'); print('found')"):
            return Finding("GRC's window", "ok", "GTK 3 is installed")
    remedy = "install GTK 3 for Python (on Debian: gir1.2-gtk-3.0)"
    return Finding("GRC's window", "warning", "it cannot open", remedy)


CHECKS: list[Callable[[], Finding]] = [
    _versions,
    _numpy,
    _simd,
    _virtual_air,
    _grc_blocks,
    _grc_python,
    _grc_window,
]


def examine() -> Iterator[Finding]:
    sound = True
    for check in CHECKS:
        finding = check()
        sound &= finding.status != "error"
        yield finding
    if sound:
        yield _transfers()
