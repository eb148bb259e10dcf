import re

import numpy as np
import pytest
from gnuradio import coopnet
from support import commands
from support.cases import GRC_CODES
from support.cases.textbook import GRC_SCHEMES
from support.companion import BLOCK_FILES, complaints, place, platform
from support.flowgraphs import through

every_block = pytest.mark.parametrize("key", BLOCK_FILES)
SINK = "coopnet_ra_relay_sink"
SENSOR_TESTBED = {"file": "coopnet.example_file('sensor-net/testbed.yaml')"}
OTHER_VARIABLES = {
    "relay_code": ("coopnet_ra_code", {"k": 1000}),
    "shape": ("coopnet_pnc_shape", {}),
    "network_code": ("coopnet_network_code", {}),
    "testbed": ("coopnet_testbed", {}),
}


def graph_for(key):
    """With the variables that this block's defaults name."""
    graph, defaults = platform().make_flow_graph(), str(BLOCK_FILES[key]["parameters"])
    if "need_qt_gui" in BLOCK_FILES[key]["flags"]:
        graph.options_block.params["generate_options"].set_value("qt_gui")
    codes = [code for start, code in GRC_CODES.items() if key.startswith(f"coopnet_{start}")]
    place(graph, f"coopnet_{[*codes, 'ra_code'][0]}", id="code")
    for name, (variable, parameters) in OTHER_VARIABLES.items():
        if f"'default': '{name}" in defaults:
            own = SENSOR_TESTBED if key.startswith("coopnet_sensor_net") else {}
            place(graph, variable, id=name, **parameters | own)
    if "'default': 'scheme'" in defaults:
        (variable,) = (each for start, each in GRC_SCHEMES.items() if key.startswith(start))
        place(graph, variable, id="scheme")
    return graph


@every_block
def test_the_docs_cover_every_port_and_parameter(key):
    file = BLOCK_FILES[key]
    assert file["category"].startswith("[CoopNet]")
    for item in [*file.get("inputs", []), *file.get("outputs", []), *file["parameters"]]:
        label = re.sub(r"(?<=[a-z])[0-9]+$", "1", item["label"])  # y1 stands for y2
        assert re.search(rf"^  (.*, )?{re.escape(label)}[:, ]", file["documentation"], re.M)


@every_block
def test_the_docs_say_which_parameters_a_slider_can_change(key):
    file = BLOCK_FILES[key]
    (line,) = re.findall("^While running: (.*)", file["documentation"], re.M)
    callbacks = "".join(file["templates"].get("callbacks", []))
    live = [each["label"] for each in file["parameters"] if f"${{{each['id']}}}" in callbacks]
    assert line.startswith(f"only {' and '.join(live)} can" if live else "no parameter can")


@every_block
def test_the_defaults_are_valid_and_make_the_block(key):
    graph = graph_for(key)
    block = place(graph, key, id="block")
    assert complaints(graph, block) == []
    if not block.is_variable:
        call = block.templates.render("make").partition("\nself.")[0]  # the rest places a widget
        made = eval(call, graph.namespace)
        signatures = (made.input_signature(), made.output_signature())
        for signature, ports in zip(
            signatures, (block.active_sinks, block.active_sources), strict=True
        ):
            # A Decoder shows only the output that all codes' decoders have.
            streams = (
                signature.min_streams() if key == "coopnet_decoder" else signature.max_streams()
            )
            assert streams == sum(port.domain == "stream" for port in ports)


@pytest.mark.quick_every(2)
@every_block
def test_grc_objects_to_every_nonsensical_number(key):
    graph = graph_for(key)
    checked = [each["id"] for each in BLOCK_FILES[key]["parameters"] if "options" not in each]
    assert checked
    for name in set(checked) - {"length_tag", "title", "gui_hint"}:  # which may be any text
        block = place(graph, key, id=f"block_{name}", **{name: -1000})
        assert any(name in message for message in complaints(graph, block)), name


def test_a_sink_without_a_relay_has_two_inputs():
    graph = graph_for(SINK)
    block = place(graph, SINK, id="block", relayed=False, relay_code=None)
    assert complaints(graph, block) == []
    assert len(block.active_sinks) == 2


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rate": 0.2}, "rate 0.2 is below 1/4, the lowest for repeat=3; use repeat=4 or more"),
        ({"rate": 2}, "rate must be above 0 and at most 1, not 2"),
        ({"k": 0}, "k must be from 1 to 1000000, not 0"),
        ({"k": 10**12}, "k must be from 1 to 1000000, not 1000000000000"),
        ({"k": 10**30}, "k is too large: 1e+30"),
        ({"k": 2.5}, "k must be a whole number, not 2.5"),
        ({"repeat": 1}, "repeat must be from 2 to 64, not 1"),
        ({"k": 10**6, "repeat": 64}, "k times repeat must be at most 8000000, not 64000000"),
    ],
)
def test_a_bad_code_gets_one_message_everywhere(settings, message):
    with pytest.raises(ValueError, match=f"^{re.escape(message)}$"):
        coopnet.RaCode(**settings)

    options = [f"--{name}={value}" for name, value in settings.items()]
    result = commands.coopnet("run", "ra-relay", *options)
    assert (result.returncode, result.stderr) == (2, f"Error: {message}\n")

    graph = platform().make_flow_graph()
    (shown,) = complaints(graph, place(graph, "coopnet_ra_code", id="bad", **settings))
    assert shown.endswith(message)


@pytest.mark.parametrize("protocol", ["direct", "af", "incremental", "multi-hop"])
@pytest.mark.parametrize(("relays", "select"), [(1, "all"), (3, "all"), (2, "best")])
def test_the_relay_blocks_ports_follow_their_scheme_without_a_gap(protocol, relays, select):
    graph, select = platform().make_flow_graph(), "all" if protocol == "multi-hop" else select
    place(
        graph,
        "coopnet_relay_scheme",
        id="scheme",
        protocol=protocol,
        relays=relays,
        select=select,
        k=100,
    )
    assert_ports_fit(graph, ["relay_sink", *["relay_node"] * (protocol != "direct")])


@pytest.mark.parametrize("protocol", ["routing", "xor", "analog"])
def test_the_two_way_blocks_ports_do_too(protocol):
    graph = platform().make_flow_graph()
    place(graph, "coopnet_two_way_scheme", id="scheme", protocol=protocol, k=100)
    assert_ports_fit(graph, ["two_way_end", "two_way_relay"])


def assert_ports_fit(graph, names):
    for name in names:
        block = place(graph, f"coopnet_{name}", id=name)
        assert complaints(graph, block) == []
        made = eval(block.templates.render("make"), graph.namespace)
        sides = (
            (made.input_signature(), block.active_sinks),
            (made.output_signature(), block.active_sources),
        )
        for signature, ports in sides:
            sizes = [signature.sizeof_stream_item(i) for i in range(signature.max_streams())]
            shown = [
                (int(port.key), {"byte": 1, "float": 4, "complex": 8}[port.dtype]) for port in ports
            ]
            assert shown == list(enumerate(sizes))


def test_a_link_has_its_fading_law_and_its_path_loss():
    graph = graph_for("coopnet_link")
    settings = {"channel": "rician", "rice_factor": 50, "snr_db": 40, "distance": 10, "exponent": 3}
    block = place(graph, "coopnet_link", id="link", **settings)
    assert complaints(graph, block) == []
    link = eval(block.templates.render("make"), graph.namespace)
    _, gains = through(link, np.ones(40_000, np.complex64))
    assert abs(gains) ** 2 == pytest.approx(10, rel=0.03)
