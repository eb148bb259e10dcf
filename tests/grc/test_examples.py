# SPDX-License-Identifier: GPL-3.0-or-later
"""Each example is compiled with grcc and run to a result that one of examples/ checks."""

import runpy
import subprocess

import pytest
from support import ROOT

EXAMPLES = ROOT / "examples"
CHECKS = {
    name: check
    for path in (ROOT / "tests/grc/examples").glob("*.py")
    for name, check in runpy.run_path(str(path))["CHECKS"].items()
}


@pytest.mark.parametrize(
    "name", sorted(str(p.relative_to(EXAMPLES)) for p in EXAMPLES.rglob("*.grc"))
)
def test_example(name, tmp_path, rng):
    subprocess.run(["grcc", "-o", tmp_path, EXAMPLES / name], check=True)
    CHECKS[name](tmp_path / (EXAMPLES / name).with_suffix(".py").name, rng)
