# SPDX-License-Identifier: GPL-3.0-or-later
"""`relay` and `two-way` on the virtual air."""

import shutil

import pytest
from gnuradio import coopnet
from support import ROOT, commands
from support.bounds import assert_rate_above, assert_rate_below
from support.nodes import OFFLINE

slow = pytest.mark.slow
NO_DIRECT = "--link=sd=-9"


@pytest.fixture
def file(tmp_path, rng):
    (tmp_path / "in").write_bytes(rng.bytes(2500))
    return tmp_path / "in"


def on_air(file, *arguments, status=0):
    options = ("--radio=virtual", f"--input={file}")
    return commands.coopnet_json("run", *arguments, *options, status=status, prefix=OFFLINE)


@slow
@pytest.mark.parametrize(
    "arguments",
    [
        ("relay", "--protocol=af", NO_DIRECT),
        (
            "relay",
            "--protocol=df",
            NO_DIRECT,
            "--channel=rician",
            "--rice-factor=12",
            "--doppler=1e-5",
        ),
        ("relay", "--protocol=selective", "--relays=2", NO_DIRECT, "--link=source-relay1=-20"),
        ("relay", "--protocol=af", "--relays=2", "--select=best", NO_DIRECT, "--link=rd1=-3"),
        ("relay", "--protocol=incremental", "--relays=2", "--select=best", NO_DIRECT),
        ("relay", "--protocol=multi-hop", "--relays=8"),
        ("two-way", "--protocol=routing"),
        ("two-way", "--protocol=xor", "--modulation=64qam", "--snr=25"),
        ("soft-nc", "--modulation=16qam", "--snr=25", "--link=ab=0", "--k=1000"),
    ],
    ids=" ".join,
)
def test_a_file_crosses(file, arguments):
    assert on_air(file, *arguments)["intact"]


@pytest.mark.parametrize(
    ("scheme", "senders", "others"),
    [
        ("two-way", ["a", "b"], ["relay"]),
        pytest.param("relay", ["source"], ["relay", "sink"], marks=slow),
    ],
)
def test_the_examples_nodes_deliver_and_all_end_by_themselves(lab, file, scheme, senders, others):
    shutil.copytree(ROOT / "examples" / scheme, lab.folder, dirs_exist_ok=True)
    nodes = [lab.start(name, *["--output", lab.folder] * (name == "sink")) for name in others]
    for name in senders:
        nodes.append(
            lab.start(name, "--input", file, *["--output", lab.folder] * (name != "source"))
        )
    assert {node.summary()["state"] for node in nodes} == {"done"}
    received = [path.read_bytes() for path in lab.folder.glob("*.bin")]
    assert received == [file.read_bytes()] * len(senders)


@slow
@pytest.mark.parametrize("relays", [["relay"], ["relay1", "relay2", "relay3", "relay4"]])
def test_a_chain_waits_for_its_sink(lab, file, relays):
    nodes = {name: {"device": "virtual"} for name in ("source", *relays, "sink")}
    settings = {"protocol": "multi-hop", "relays": len(relays)}
    lab.describe(
        {"links": {}, "nodes": {}, "speed": 1}, scheme="relay", settings=settings, nodes=nodes
    )
    early = [lab.start("source", "--input", file), *map(lab.start, relays)]
    early[0].wait_for(lambda status: status["radio_seconds"] > 1.5)
    assert lab.start("sink", "--output", lab.folder).summary()["state"] == "done"
    assert {node.summary()["state"] for node in early} == {"done"}
    assert (lab.folder / "source-sink.bin").read_bytes() == file.read_bytes()


@slow
def test_slow_doppler_loses_frames_in_runs_where_a_new_fade_for_each_burst_does_not(file, rng):
    file.write_bytes(rng.bytes(6000))

    def losses(*more):
        options = ("--protocol=direct", "--k=200", "--code=conv", "--snr=9", "--channel=rayleigh")
        (flow,) = on_air(file, "relay", *options, *more, status=1)["flows"]
        return flow["frames_lost"] - len(flow["lost"]), flow["frames_lost"]

    assert_rate_below(*losses(), 0.5)
    assert_rate_above(*losses("--doppler=4e-6"), 0.5)


@pytest.mark.parametrize(
    ("scheme", "conditions", "cause"),
    [
        (coopnet.relay.Relay("af", relayed_csi="told"), {}, "only in simulation"),
        (coopnet.relay.Relay(), {"pilots": 4}, "pilots is for simulation"),
    ],
)
def test_what_the_air_cannot_carry_is_refused(scheme, conditions, cause):
    with pytest.raises(ValueError, match=cause):
        coopnet.rehearse(scheme, conditions=coopnet.Conditions(**conditions))


def test_a_testbeds_links_follow_its_positions_unless_they_are_named(tmp_path):
    path = shutil.copytree(ROOT / "examples/relay", tmp_path / "lab") / "testbed.yaml"
    text = path.read_text() + "  links: {sink-relay: 1 dB}\n  channel: rician\n  doppler: 5 Hz\n"
    path.write_text(text)
    air = coopnet.load_testbed(path).virtual_air
    snrs = {name: link.snr_db for name, link in air.links.items()}
    assert snrs == pytest.approx(
        {"source-sink": 4, "source-relay": 15.77, "sink-relay": 1}, abs=0.01
    )
    assert air.fading == pytest.approx({"doppler": 5e-6})
    for right, wrong, cause in [
        ("rician", "awgn", "doppler needs the channel"),
        ("line.csv", "none.csv", "there is no file"),
        ("  snr: 74 dB", "", "snr"),
    ]:
        path.write_text(text.replace(right, wrong))
        with pytest.raises(ValueError, match=rf"testbed.yaml.*\d+.*{cause}"):
            coopnet.load_testbed(path)
