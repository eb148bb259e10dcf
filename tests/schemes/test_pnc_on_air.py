# SPDX-License-Identifier: GPL-3.0-or-later
"""`pnc` on independent oscillators: in one process, and as nodes behind gr-uhd."""

import json

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.radio.slots import SUBCARRIERS
from gnuradio.coopnet.schemes.pnc import Shape
from gnuradio.coopnet.schemes.pnc.air_trial import AirTrial
from gnuradio.coopnet.schemes.pnc.feedback import PrecoderDesigner, read_weights
from numpy.testing import assert_allclose
from scipy.special import logsumexp
from support import models
from support.bounds import assert_rate_above, assert_rate_below
from support.commands import coopnet_json
from support.nodes import OFFLINE

CODE = coopnet.RaCode(systematic=False)
PAYLOAD = 239
slow = pytest.mark.slow


@pytest.mark.parametrize(("pairs", "antennas"), [(1, 1), (2, 2), (3, 2)])
def test_detection_with_a_state_for_each_symbol_is_a_sum_over_all_vectors(pairs, antennas, rng):
    states = rng.normal(size=(37, antennas, 4 * pairs)).view(complex) / 2
    received, priors = (
        rng.normal(size=(antennas, 74)).view(complex),
        rng.normal(size=(pairs, 37, 4)),
    )
    bits = models.all_messages(2 * pairs).astype(int)
    values = bits[:, :pairs] + 2 * bits[:, pairs:]
    logs = -(np.abs(received.T[..., None] - states @ (2 * bits.T - 1)) ** 2).sum(axis=1)
    logs += sum(priors[pair][:, values[:, pair]] for pair in range(pairs))
    sums = [
        [logsumexp(logs[:, values[:, pair] == v], axis=1) for v in range(4)]
        for pair in range(pairs)
    ]
    expected, found = (
        np.swapaxes(sums, 1, 2) - priors,
        coopnet.detect_pairs(received, states, "ml", priors),
    )
    assert_allclose(found - found[..., :1], expected - expected[..., :1], atol=2e-3)


def test_the_fed_back_precoder_aligns_whatever_the_arrival_offsets(rng):
    shape, fades = Shape(2, 2, 4), rng.normal(size=(2, 12)).view(complex)
    delays = np.exp(-2j * np.pi * np.outer(SUBCARRIERS, [3, -5, 6.5, 6.5, 6.5, 6.5]) / 128)
    packet = PrecoderDesigner(shape)(fades * delays[:, None])
    weights = read_weights(shape, packet)
    arriving, wanted = np.einsum("qn,knf->fkq", fades[:, 2:], weights), fades[:, :2].T
    norms = np.linalg.norm(arriving, axis=2) * np.linalg.norm(wanted, axis=1)
    assert (np.abs((arriving * wanted.conj()).sum(axis=2)) / norms).min() > 0.98
    assert (np.abs(weights) ** 2).mean(axis=2).sum(axis=0).max() == pytest.approx(1)
    packet[9] ^= 1
    assert read_weights(shape, packet).size == 0


def test_two_pairs_decode_on_the_air_unless_one_sender_misses_the_prefix():
    assert_rate_below(*AirTrial(Shape(2, 2, 2), 12).count(CODE, 20, 128), 0.1)
    assert_rate_above(*AirTrial(Shape(2, 2, 2), 12, lateness=60).count(CODE, 20, 32), 0.5)


@slow
def test_the_air_costs_two_pairs_under_one_and_a_half_db():
    """An independent program needs 6.1 dB for an FER of 1e-2 with ideal reception."""
    assert_rate_below(*AirTrial(Shape(2, 2, 2), 6.1 + 1.5).count(CODE, 200, 10_000), 0.01)


def exchange(folder, rng, sizes, *options):
    inputs = []
    for index, size in enumerate(sizes):
        (folder / f"in{index}").write_bytes(rng.bytes(size))
        inputs += ["--input", folder / f"in{index}"]
    run = ("run", "pnc", "--radio", "virtual", "--snr", 12, "--sensors", len(sizes) // 2)
    report = coopnet_json(*run, *inputs, "--output", folder, *options, prefix=OFFLINE)
    for index, flow in enumerate(report["flows"]):
        name = f"{flow['sender']}-{flow['receiver']}.bin"
        assert (folder / name).read_bytes() == (folder / f"in{index}").read_bytes()
    assert all(node["faults"] == {} for node in report["nodes"].values())
    return report


@pytest.mark.parametrize(
    ("sensors", "precoder", "slots"),
    [
        (1, "align", 4),
        *(
            pytest.param(*case, marks=slow)
            for case in [(1, "auto", 2), (2, "align", 6), (2, "auto", 4), (4, "auto", 6)]
        ),
    ],
)
def test_files_cross_both_ways(sensors, precoder, slots, tmp_path, rng):
    sizes = [300 * index + 100 for index in range(2 * sensors)]
    report = exchange(tmp_path, rng, sizes, "--precoder", precoder)
    assert report["slots"] == slots
    ends = [node for name, node in report["nodes"].items() if name != "relay"]
    assert all(abs(node["heard"]["relay"]["offset_hz"]) > 100 for node in ends)
    assert all(abs(heard["offset_hz"]) < 30 for heard in report["nodes"]["relay"]["heard"].values())


@slow
@pytest.mark.parametrize(
    ("sensors", "k", "gain"), [(1, 2000, 1.6), (2, 2000, 1.6), (1, 16_000, 1.8)]
)
def test_goodput_beats_store_and_forward(sensors, k, gain, tmp_path, rng):
    sizes = [20 * (k // 8 - 11) - 1] * 2 * sensors
    coded, plain = (
        exchange(tmp_path, rng, sizes, "--k", k, f"--{no}network-coding") for no in ("", "no-")
    )
    assert (coded["slots"], plain["slots"]) == (2 * sensors, 4 * sensors)
    assert coded["goodput"] > gain * plain["goodput"]


def two_sensors(lab, rng, settings, mishaps, **keys):
    names = ["relay", "destination", "sensor1", "sensor2"]
    air = {
        "links": {},
        "start_together": True,
        "nodes": {n: {"mishaps": [m]} for n, m in mishaps.items()},
    }
    nodes = {name: {"device": "virtual"} for name in names}
    lab.describe(air, scheme="pnc", settings={"sensors": 2} | settings, nodes=nodes, **keys)
    (lab.folder / "in").write_bytes(rng.bytes(24 * PAYLOAD))
    files = ["--input", lab.folder / "in", "--output", lab.folder]
    return {name: lab.start(name, *files * (name != "relay")) for name in names}


@pytest.mark.slow
def test_a_sensor_that_falls_silent_harms_no_other(lab, rng):
    nodes = two_sensors(lab, rng, {}, {}, roll_call="1 s")
    nodes["destination"].wait_for(lambda status: status["received"][1]["frames"] >= 3)
    nodes["sensor2"].kill()
    assert nodes["sensor1"].summary()["received"][0]["intact"]
    received = nodes["destination"].summary(status=1)["received"]
    assert [(each["intact"], each["ended"]) for each in received] == [(True, True), (False, False)]
    assert nodes["relay"].summary()["state"] == "done"


@slow
@pytest.mark.parametrize(
    ("deaf", "spared"), [("sensor2", ["sensor1"]), ("destination", ["sensor1", "sensor2"])]
)
def test_lost_beacons_and_control_bursts_cost_only_the_frames_that_they_touch(
    deaf, spared, lab, rng
):
    """The node hears nothing for three rounds."""
    deafness = {"kind": "drop", "start": 0.7, "duration": 0.16}
    nodes = two_sensors(lab, rng, {"precoder": "align"}, {deaf: deafness})
    for name in spared:
        assert nodes[name].summary()["received"][0]["intact"]
    nodes[deaf].process.wait(120)
    for receipt in json.load(nodes[deaf].process.stdout)["received"]:
        assert receipt["ended"]
        assert 1 <= receipt["frames_lost"] <= 6


@slow
def test_a_recording_of_two_antennas_replays(lab, rng):
    nodes = two_sensors(lab, rng, {}, {})
    nodes["relay"].kill()
    relay = lab.start("relay", "--record", lab.folder / "take").summary()
    again = coopnet_json("node", lab.file, "relay", "--replay", lab.folder / "take")
    assert again["heard"]["sensor2"]["frames"] == pytest.approx(
        relay["heard"]["sensor2"]["frames"], abs=3
    )
