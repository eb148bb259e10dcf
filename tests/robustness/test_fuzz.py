# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever a file or the air holds, the result is a value or a clear error."""

import json
from contextlib import suppress

import numpy as np
import pytest
from gnuradio import blocks, coopnet, gr
from gnuradio.coopnet.network.bursts import HEADS, layout_of
from gnuradio.coopnet.radio import BurstHeader, BurstModulator
from gnuradio.coopnet.radio.recording import read_recording
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import ROOT, air, models
from support.flowgraphs import through

FIXTURES = ROOT / "tests/fixtures"
sharing_a_folder = settings(
    max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2)
    | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=3,
)


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def show(path):
    result = coopnet.load_sweep(path)
    return result.labels(), result.fer_interval, result.ber_interval


@pytest.mark.parametrize(
    ("name", "read"), [("sweep-1.json", show), ("air-1.sigmf-meta", read_recording)]
)
@sharing_a_folder
@given(st.data())
def test_any_value_anywhere_in_a_stored_document(name, read, tmp_path, data):
    document = json.loads((FIXTURES / name).read_text())
    spots = list(places(document))
    parent, key = spots[data.draw(st.integers(0, len(spots) - 1))]
    parent[key] = data.draw(JSON_VALUES)
    (tmp_path / name).write_text(json.dumps(document))
    with suppress(ValueError):
        read(tmp_path / name)


@pytest.mark.parametrize("read", [coopnet.load_sweep, coopnet.load_testbed, coopnet.read_positions])
@pytest.mark.parametrize(
    "text", ["[" * 50_000, '{"a":' * 10_000, "", "\0" * 100, "9" * 5000], ids=len
)
def test_a_file_of_nonsense_is_refused(read, text, tmp_path):
    (tmp_path / "file").write_text(text)
    with pytest.raises(ValueError, match="file"):
        read(tmp_path / "file")


@pytest.mark.filterwarnings("ignore")
@sharing_a_folder
@given(
    start=st.integers(0, 150),
    length=st.integers(0, 30),
    inserted=st.binary(max_size=6) | st.text('",;\n-e9.', max_size=6).map(str.encode),
)
def test_any_damage_to_positions(tmp_path, start, length, inserted):
    whole = (ROOT / "examples/ra-relay/field.csv").read_bytes()
    (tmp_path / "field.csv").write_bytes(whole[:start] + inserted + whole[start + length :])
    with suppress(ValueError):
        assert np.isfinite(list(coopnet.read_positions(tmp_path / "field.csv").values())).all()


FIELDS = st.tuples(
    st.integers(0, 3),
    st.integers(0, 2**24 - 1),
    st.integers(0, 2),
    st.integers(0, 20) | st.integers(0, 2**18 - 1),
    st.integers(0, 1),
)


@given(st.lists(FIELDS, min_size=1, max_size=20))
def test_no_header_under_a_sound_crc_gets_more_than_its_payload_out(headers):
    packets = [
        models.packet(200, kind, number, b"x" * 14, *rest) for kind, number, *rest in headers
    ]
    block = coopnet.depacketiser(200)
    (out,) = through(block, np.array(packets))
    assert bytes(out) in b"x" * 14 * len(packets)
    assert "stopped" not in block.faults()


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    "file",
    sorted(ROOT.glob("examples/*/*.yaml")),
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_every_node_survives_sound_bursts_with_random_headers(file, rng):
    testbed = coopnet.load_testbed(file)
    schedule, parts = testbed.schedule, []
    for _ in range(12):
        slot = schedule.slots[rng.integers(len(schedule.slots))]
        sender = slot.number if rng.random() < 0.7 else rng.integers(64)
        flags = (rng.integers(4), rng.random() < 0.5, rng.random() < 0.5)
        header = BurstHeader(
            schedule.settings.network, sender, rng.integers(4096), rng.uniform(-128, 128), *flags
        )
        layout, symbols = slot.layout, slot.layout.symbols
        if testbed.is_adaptive:
            layout, symbols = layout_of(HEADS[sender % len(HEADS)]), rng.choice([0, 9, 3000])
        burst = BurstModulator().modulate(layout, header, rng.normal(size=symbols))
        parts += [burst, np.zeros(rng.integers(3000))]
    samples = np.concatenate(parts)
    samples = (samples + air.noise(len(samples), 20, rng)).tolist()
    for name in schedule.nodes:
        graph, node, antennas = (
            gr.top_block(),
            coopnet.radio_node(testbed, name),
            schedule.antennas(name),
        )
        source = blocks.vector_source_c(samples)
        for port in range(antennas):
            graph.connect(source, (node, port), blocks.null_sink(gr.sizeof_gr_complex))
        for port, _ in enumerate(testbed.flows_from(name), start=antennas):
            graph.connect(blocks.vector_source_b([]), (node, port))
        for port, _ in enumerate(testbed.flows_to(name), start=antennas):
            graph.connect((node, port), blocks.null_sink(1))
        graph.run()
        assert (node.receiver.error, node.transmitter.error) == (None, None)
        assert node.receiver.samples > 0
