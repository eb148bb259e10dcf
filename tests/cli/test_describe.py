# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet describe`."""

from xml.etree import ElementTree

import pytest
from support import ROOT
from support.commands import coopnet, coopnet_json

OWN = ROOT / "examples/own-work"


def test_it_lists_the_slots_of_a_users_own_scheme():
    lines = coopnet("describe", OWN / "tanh_relay.py", "--k", 100, "--code", "none").stdout
    assert [" ".join(line.split()) for line in lines.splitlines() if line] == [
        "nodes: source, relay, sink",
        "flows: source -> sink (100 bits)",
        "slot 1 source -> relay (sr), sink (sd) 100 symbols",
        "slot 2 relay -> sink (rd) 100 symbols",
        "A round takes 200 channel uses, unless somebody stays silent.",
    ]


def test_it_tells_what_only_a_simulation_gives():
    simulated, on_air = (coopnet_json("describe", "pnc", *more) for more in ([], ["--on-air"]))
    # Four sensors and the destination at once; then each sensor's slot, and the destination's.
    assert [len(slot["sendings"]) for slot in simulated["slots"]] == [5, 1, 1, 1, 1, 1]
    assert simulated["slots"][0]["sharing"] == "overlapping"
    assert "relay knows the channel matrix" in simulated["free_knowledge"]
    assert on_air["free_knowledge"] == []


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("kind", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")]
)
def test_a_nodes_name_stays_text(kind, start, tmp_path):
    text = (OWN / "tanh_relay.py").read_text().replace('"sink"', r'"$\\x{$<&\x1b"')
    (tmp_path / "odd.py").write_text(text)
    result = coopnet("describe", "odd.py", "--plot", f"odd.{kind}", cwd=tmp_path)
    assert (result.returncode, "\x1b" in result.stdout) == (0, False)
    assert (tmp_path / f"odd.{kind}").read_bytes().startswith(start)
    if kind == "svg":
        assert "$\\x{$<&?" in "".join(ElementTree.parse(tmp_path / "odd.svg").getroot().itertext())


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    ("words", "cause"),
    [(["relay", "--plot", "x.gif"], "must end in .png"), (["relay", "--relays", 9], "relays")],
)
def test_a_mistake_is_one_line(words, cause, tmp_path):
    result = coopnet("describe", *words, cwd=tmp_path)
    assert (result.returncode, result.stdout, cause in result.stderr) == (2, "", True)
