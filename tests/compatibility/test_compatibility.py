# SPDX-License-Identifier: GPL-3.0-or-later
"""What was released keeps working. Other stored formats are tried beside their readers' tests."""

import runpy
import subprocess
import sys
from pathlib import Path

from gnuradio import coopnet
from support import ROOT, commands
from support.nodes import OFFLINE

INTERFACE = runpy.run_path(str(Path(__file__).with_name("interface.py")))


def test_no_public_name_has_gone_and_every_new_one_is_listed():
    released, now = set(INTERFACE["RELEASED"].read_text().splitlines()), INTERFACE["interface"]()
    # These only recorded that Code had no constructor.
    assert sorted(released - now) == ["coopnet.Code(0: args)", "coopnet.Code(1: kwargs)"]
    assert sorted(now - released) == [], "run python3 tests/compatibility/interface.py"


def test_the_packages_overview_mentions_all_that_it_exports():
    assert [n for n in coopnet.__all__ if f"`{n}`" not in coopnet.__doc__] == ["__version__"]


def test_a_stored_flowgraph_still_compiles_and_runs(tmp_path):
    subprocess.run(["grcc", "-o", tmp_path, ROOT / "tests/fixtures/flowgraph-1.grc"], check=True)
    command = [sys.executable, "file_transfer.py", "-i", __file__, "-o", "out"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert (tmp_path / "out").read_bytes() == Path(__file__).read_bytes()


def test_the_scheme_of_the_first_manual_runs_as_a_program_and_on_the_air(tmp_path):
    text = (ROOT / "tests/fixtures/scheme-1.py.txt").read_text()
    subprocess.run([sys.executable, "-c", text], check=True)
    (tmp_path / "old.py").write_text(text.partition("(delivery,)")[0] + "SCHEME = TwoHops")
    (tmp_path / "in").write_bytes(bytes(range(256)))
    options = ("--radio=virtual", "--snr=15", "--input=in")
    assert commands.coopnet_json("run", "old.py", *options, prefix=OFFLINE, cwd=tmp_path)["intact"]


def test_a_built_in_network_still_gives_its_endpoints_and_bursts():
    network = coopnet.soft_nc.SoftNc().network()
    flow = network.flows[0]
    assert network.endpoint(flow.sender) == (network.nodes["a"], 0)
    assert network.endpoint(flow.receiver) == (network.nodes["b"], 1)
    answer = network.bursts[-1]
    assert (answer.side, answer.answers) == ("value", True)
    assert answer.listeners == {("a", 3): "ar", ("b", 3): "br"}
