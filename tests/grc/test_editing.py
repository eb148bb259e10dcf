# SPDX-License-Identifier: GPL-3.0-or-later
"""What happens as a flowgraph is edited."""

import pytest
from gnuradio import coopnet
from support import ROOT
from support.companion import complaints, place, platform

# One node stands for the others of its testbed.
EXAMPLES = [
    *sorted(ROOT.glob("examples/*/file_transfer.grc")),
    ROOT / "examples/ra-relay/usrp_sink.grc",
    ROOT / "examples/pnc/usrp_two_sensors_destination.grc",
]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_slip_in_a_variable_or_a_nodes_name_costs_no_wire(path):
    graph = platform().make_flow_graph(str(path))

    def wires():
        graph.rewrite()
        return sorted(each.export_data() for each in graph.connections)

    whole = wires()
    ours = [block for block in graph.blocks if block.key.startswith("coopnet_")]
    fields = [block.params["node"] for block in ours if "node" in block.params]
    fields += [block.params[block.parameters_data[1]["id"]] for block in ours if block.is_variable]
    assert fields
    for field in fields:
        typed = field.get_value()
        field.set_value("'slip'")
        wires()
        field.set_value(typed)
        assert wires() == whole, field


@pytest.mark.parametrize("key", ["coopnet_link", "coopnet_mimo_link"])
def test_links_have_their_own_seeds_unless_they_are_given_one(key):
    graph = platform().make_flow_graph()
    links = [place(graph, key, id=name, frame_length=8) for name in ("first", "second")]
    graph.rewrite()
    assert len({link.templates.render("make") for link in links}) == 2
    for link in links:
        link.params["seed"].set_value("7")
    graph.rewrite()
    assert len({link.templates.render("make") for link in links}) == 1


@pytest.mark.parametrize("key", ["coopnet_conv_code", "coopnet_rsc_code", "coopnet_marc_code"])
@pytest.mark.parametrize("typed", ["53,75", "53, 75", "(0o53, 0o75)", "'53,75'"])
def test_generators_are_octal(key, typed):
    graph = platform().make_flow_graph()
    assert complaints(graph, place(graph, key, id="code", generators=typed)) == []
    assert "generators='53,75'" in repr(graph.namespace["code"])


def test_a_puncturing_pattern_is_no_division():
    graph = platform().make_flow_graph()
    assert (
        complaints(graph, place(graph, "coopnet_conv_code", id="code", puncturing="101/110")) == []
    )
    assert graph.namespace["code"].n == coopnet.ConvCode(rate=3 / 4).n == 272
