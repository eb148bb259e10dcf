# SPDX-License-Identifier: GPL-3.0-or-later
"""Each example is compiled with grcc and run to a result that one of examples/ checks."""

import runpy
import subprocess

import pytest
from support import ROOT

EXAMPLES = ROOT / "examples"
QUICK = (
    "own_blocks.grc",
    "file_transfer.grc",
    "stock_ofdm.grc",
    "live_links.grc",
    "ra-relay/usrp_sensor.grc",
)
CHECKS = {
    name: check
    for path in (ROOT / "tests/grc/examples").glob("*.py")
    for name, check in runpy.run_path(str(path))["CHECKS"].items()
}


def test_every_example_has_a_check():
    assert {str(path.relative_to(EXAMPLES)) for path in EXAMPLES.rglob("*.grc")} == set(CHECKS)


def cases():
    """None marks a flowgraph that another's check runs. Of the long kinds, one is quick."""
    for name in sorted(name for name, check in CHECKS.items() if check):
        quick = name.endswith(QUICK)
        yield pytest.param(name, marks=[pytest.mark.slow] * (not quick))


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("name", list(cases()))
def test_example(name, tmp_path, rng):
    subprocess.run(["grcc", "-o", tmp_path, EXAMPLES / name], check=True)
    CHECKS[name](tmp_path / (EXAMPLES / name).with_suffix(".py").name, rng)
