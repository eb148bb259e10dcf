# SPDX-License-Identifier: GPL-3.0-or-later
"""What was released keeps working. Other stored formats are tried beside their readers' tests."""

import runpy
import subprocess
import sys
from pathlib import Path

from gnuradio import coopnet
from support import ROOT

INTERFACE = runpy.run_path(str(Path(__file__).with_name("interface.py")))


def test_no_public_name_has_gone_and_every_new_one_is_listed():
    released, now = set(INTERFACE["RELEASED"].read_text().splitlines()), INTERFACE["interface"]()
    assert sorted(released - now) == []
    assert sorted(now - released) == [], "run python3 tests/compatibility/interface.py"


def test_the_packages_overview_mentions_all_that_it_exports():
    assert [n for n in coopnet.__all__ if f"`{n}`" not in coopnet.__doc__] == ["__version__"]


def test_a_stored_flowgraph_still_compiles_and_runs(tmp_path):
    subprocess.run(["grcc", "-o", tmp_path, ROOT / "tests/fixtures/flowgraph-1.grc"], check=True)
    command = [sys.executable, "file_transfer.py", "-i", __file__, "-o", "out"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert (tmp_path / "out").read_bytes() == Path(__file__).read_bytes()
