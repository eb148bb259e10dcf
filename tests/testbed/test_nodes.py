"""Nodes as separate processes on the virtual air, behind the real gr-uhd blocks."""

import json
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import sigmf
from gnuradio.coopnet.radio.virtual_air import DRIVER_FOLDER
from support import ROOT
from support.commands import coopnet, coopnet_json
from support.nodes import OFFLINE

PAYLOAD = 239
ROUND_SECONDS = 0.018912


def losses(receipt, data):
    """The lost frames, once it is certain that every other arrived right."""
    lost = [frame for first, last in receipt["lost"] for frame in range(first, last + 1)]
    kept = [frame for frame in range(receipt["frames"]) if frame not in lost]
    assert Path(receipt["output"]).read_bytes() == b"".join(
        data[PAYLOAD * i : PAYLOAD * (i + 1)] for i in kept
    )
    return lost


def frames_received(count):
    return lambda status: status["received"][0]["frames"] >= count


@pytest.mark.slow
@pytest.mark.parametrize("order", [("sensor", "sink", "relay"), ("relay", "sensor", "sink")])
def test_nodes_start_in_any_order(order, lab, rng):
    (lab.folder / "in").write_bytes(data := rng.bytes(3000))
    options = {
        "sensor": ["--input", lab.folder / "in"],
        "relay": [],
        "sink": ["--output", lab.folder],
    }
    nodes = {}
    for name in order:
        nodes[name] = lab.start(name, *options[name])
        if len(nodes) < 3:
            nodes[name].wait_for(lambda status: status["radio_seconds"] > 0.5)
    summaries = {name: node.summary() for name, node in nodes.items()}
    assert (lab.folder / "sensor-sink.bin").read_bytes() == data
    assert [each["faults"] for each in summaries.values()] == [{}] * 3
    heard = summaries["sink"]["heard"]["sensor"]
    assert (heard["snr_db"], heard["offset_hz"]) == (
        pytest.approx(-4, abs=0.7),
        pytest.approx(12_000, abs=50),
    )


@pytest.mark.slow
@pytest.mark.parametrize("direct_db", [-4, 3])
def test_a_relay_that_is_killed_costs_only_the_frames_that_needed_it(direct_db, lab, rng):
    lab.describe({"links": {"sd": direct_db, "sr": 10, "rd": 10}})
    sink, relay = lab.start("sink", "--output", lab.folder), lab.start("relay")
    sensor = lab.start("sensor", "--input", "-", stdin=subprocess.PIPE, bufsize=0)
    data = rng.bytes(60 * PAYLOAD)

    def send(first, end):
        sensor.process.stdin.write(data[first * PAYLOAD : end * PAYLOAD])
        sensor.wait_for(lambda status: status["frames_sent"] >= end)

    send(0, 40)
    sink.wait_for(frames_received(40))
    relay.kill()
    send(40, 50)
    relay = lab.start("relay")
    relay.wait_for(lambda status: status["frames_sent"] > 5)
    send(50, 60)
    sensor.process.stdin.close()
    (receipt,) = sink.summary(status=int(direct_db < 0))["received"]
    assert losses(receipt, data) == (list(range(40, 50)) if direct_db < 0 else [])
    assert relay.summary()["state"] == sensor.summary()["state"] == "done"


@pytest.mark.slow
def test_a_sensor_that_starts_again_never_mixes_two_files(lab, rng):
    sensor, _, sink = lab.start_all(rng.bytes(10**6))
    sink.wait_for(frames_received(10))
    sensor.kill()
    (lab.folder / "in").write_bytes(data := rng.bytes(5000))
    lab.start("sensor", "--input", lab.folder / "in")
    assert sink.summary()["received"][0]["intact"]
    assert (lab.folder / "sensor-sink.bin").read_bytes() == data


@pytest.mark.slow
def test_senders_rejoin_a_sink_that_starts_again_and_ctrl_c_saves_what_came(lab, rng):
    _, _, sink = lab.start_all(data := rng.bytes(10**6))
    sink.wait_for(frames_received(5))
    sink.kill()
    sink = lab.start("sink", "--output", lab.folder)
    sink.wait_for(lambda status: status["received"][0]["bytes_delivered"] > 20 * PAYLOAD)
    sink.process.send_signal(signal.SIGINT)
    (receipt,) = sink.summary(status=130)["received"]
    assert receipt["output"].endswith(".partial")
    assert receipt["lost"][0][0] == 0
    first = receipt["lost"][-1][1] + 1
    assert data[first * PAYLOAD :][: 10 * PAYLOAD] in Path(receipt["output"]).read_bytes()


@pytest.mark.parametrize(
    ("node", "mishap", "fewest", "most"),
    [
        # Five rounds are hit. A frame is on the air in two, and a node needs one to send again.
        ("sink", {"kind": "drop"}, 4, 8),
        pytest.param("relay", {"kind": "drop"}, 4, 8, marks=pytest.mark.slow),
        pytest.param(
            "sink", {"kind": "dc", "amount": 0.2}, 0, 4, marks=pytest.mark.slow
        ),  # only where it starts and ends
        pytest.param(
            "sink", {"kind": "dc", "amount": 2}, 0, 7, marks=pytest.mark.slow
        ),  # past full scale
        pytest.param(
            "sink", {"kind": "gain", "amount": 65}, 0, 7, marks=pytest.mark.slow
        ),  # even the noise clips
    ],
)
def test_a_mishap_loses_only_the_frames_that_it_touches(node, mishap, fewest, most, lab, rng):
    timed = mishap | {"start": 0.6, "duration": 5 * ROUND_SECONDS}
    lab.describe({"start_together": True, "nodes": {node: {"mishaps": [timed]}}})
    nodes = dict(
        zip(
            ["sensor", "relay", "sink"], lab.start_all(data := rng.bytes(60 * PAYLOAD)), strict=True
        )
    )
    nodes["sink"].process.wait(120)
    summaries = {"sink": json.load(nodes["sink"].process.stdout), "relay": nodes["relay"].summary()}
    (receipt,) = summaries["sink"]["received"]
    lost = losses(receipt, data)
    assert receipt["ended"]
    assert fewest <= len(lost) <= most
    assert max(lost, default=0) - min(lost, default=0) < 8
    assert ("overflow" in summaries[node]["faults"]) == (mishap["kind"] == "drop")


def test_a_recording_is_valid_sigmf_and_replays_to_the_same_bytes(lab, rng):
    drop = {"kind": "drop", "start": 0.4, "duration": 0.05}
    lab.describe({"start_together": True, "nodes": {"sink": {"mishaps": [drop]}}})
    *_, sink = lab.start_all(data := rng.bytes(40 * PAYLOAD), "--record", lab.folder / "take")
    (live,) = sink.summary(status=1)["received"]

    recording = sigmf.sigmffile.fromfile(str(lab.folder / "take"))
    recording.validate()
    assert [each["core:frequency"] for each in recording.get_captures()] == [2.4e9] * 2
    assert all("core:datetime" in each for each in recording.get_captures())
    assert np.std(recording.read_samples(count=10_000)) == pytest.approx(0.001, rel=0.05)

    replay = ("node", lab.file, "sink", "--replay", lab.folder / "take.sigmf-meta")
    (again,) = coopnet_json(*replay, "--output", lab.folder / "again", status=1)["received"]
    assert losses(again, data) == losses(live, data) != []
    assert again["bytes_delivered"] == live["bytes_delivered"]
    assert "never overwritten" in coopnet(*replay, "--record", lab.folder / "take").stderr


@pytest.mark.parametrize(("version", "flow"), [(1, "sensor-sink"), (2, "source-sink")])
def test_the_stored_recordings_and_testbeds_still_work(version, flow, tmp_path):
    stored = ROOT / f"tests/fixtures/air-{version}"
    coopnet_json("node", f"{stored}.yaml", "sink", "--replay", stored, "--output", tmp_path)
    assert (tmp_path / f"{flow}.bin").read_text() == f"Version {version} of the air format.\n"


def test_a_wrong_recording_is_refused(lab):
    (lab.folder / "take.sigmf-meta").write_text("[1")
    result = coopnet("node", lab.file, "sink", "--replay", lab.folder / "take")
    assert (result.returncode, "is not SigMF metadata" in result.stderr) == (2, True)


@pytest.mark.slow
def test_a_shared_reference_removes_the_offset_and_needs_no_pps(lab, rng):
    device = {"device": "virtual", "clock": "external", "lo_offset": "1 MHz"}
    lab.describe({"b200_limits": True}, nodes=dict.fromkeys(["sensor", "relay", "sink"], device))
    *_, sink = lab.start_all(rng.bytes(2000))
    assert abs(sink.summary()["heard"]["sensor"]["offset_hz"]) < 50


@pytest.mark.slow
def test_a_node_with_other_settings_says_so_and_sends_nothing(lab):
    lab.start("sink").wait_for(lambda status: status["radio_seconds"] > 0)
    lab.describe(settings={"k": 1000})
    summary = lab.start("sensor", "--timeout", 0.5).summary(status=1)
    assert (summary["state"], summary["frames_sent"]) == ("timed out", 0)
    assert "other settings" in summary["faults"]["other network"]["message"]
    result = coopnet("node", lab.file, "sink", prefix=OFFLINE)
    assert (result.returncode, "already running" in result.stderr) == (2, True)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("radio", "device", "message"),
    [
        ({"frequency": "30 MHz"}, {}, "cannot tune to 30 MHz"),
        ({}, {"rx_gain": 80}, "rx_gain must be from 0 to 76 dB on this device, not 80"),
        ({}, {"tx_antenna": "RX2"}, "there is no tx_antenna 'RX2'"),
        ({}, {"device": "type=soapy, driver=HackRF"}, "a HackRF cannot send at a given time"),
        (
            {"virtual_air": {"hardware": "b200", "master_clock_rate": "62 MHz"}},
            {},
            "exceeds the 61.44 MHz",
        ),
        ({}, {"channel": 1}, "UHD cannot use the device"),
        ({}, {"device": "type=soapy,driver=absent"}, "No devices found"),
        (
            {"sample_rate": "2M"},
            {"device": "type=soapy,driver=coopnet,air=rate-test"},
            "the nearest is 1000000",
        ),
    ],
)
def test_what_a_device_cannot_do_is_refused(radio, device, message, lab):
    lab.describe(
        nodes=dict.fromkeys(["sensor", "relay", "sink"], {"device": "virtual"} | device), **radio
    )
    driver = {"SOAPY_SDR_PLUGIN_PATH": str(DRIVER_FOLDER)}
    result = coopnet("node", lab.file, "sink", prefix=OFFLINE, env=driver)
    assert (result.returncode, message in result.stderr) == (2, True), result.stderr
