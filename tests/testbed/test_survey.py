# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet survey` on virtual testbeds that are wrong on purpose."""

import json
import subprocess
from contextlib import ExitStack

import pytest
import yaml
from support.nodes import OFFLINE

slow = pytest.mark.slow
DIRECT = {"scheme": "relay", "settings": {"protocol": "direct", "k": 500}}
SLUGGISH = """
import time
from dataclasses import dataclass
from gnuradio import coopnet
from gnuradio.coopnet.network import Flow, Network, Transmission

def receive(source):
    time.sleep(0.02 * len(source.symbols))  # five rounds for each frame
    return source.symbols.real > 0

@dataclass(frozen=True)
class Sluggish(coopnet.Scheme):
    def network(self):
        nodes = {"source": lambda packets: 2.0 * packets - 1, "sink": receive}
        slot = Transmission("source", 1000, {"sink": "sd"})
        return Network(nodes, [Flow("source", "sink", 1000)], [slot])

SCHEME = Sluggish
"""


def describe(lab, air=None, source=None, sink=None, **keys):
    nodes = {"source": source or {}, "sink": sink or {}}
    nodes = {name: {"device": "virtual"} | own for name, own in nodes.items()}
    usual = {"links": {"sd": 20}, "nodes": {}, "hardware": "b200", "start_together": True}
    lab.describe(usual | (air or {}), **DIRECT | {"nodes": nodes} | keys)


def survey(lab, *options, names=("source", "sink")):
    """Each node's exit status and output."""
    with ExitStack() as stack:
        running = {}
        for name in names:
            command = [*OFFLINE, "coopnet", "survey", lab.file, name, *options]
            running[name] = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
            stack.callback(running[name].kill)
        outputs = {name: each.communicate(timeout=200)[0] for name, each in running.items()}
        return {name: (running[name].returncode, outputs[name]) for name in names}


def reports(lab, *options, **keywords):
    found = survey(lab, "--json", *options, **keywords)
    parsed = {name: json.loads(output) for name, (_, output) in found.items()}
    assert [status for status, _ in found.values()] == [
        int(bool(each["findings"])) for each in parsed.values()
    ]
    return parsed


def lines(report):
    return {each["key"]: each["value"] for each in report["findings"] if each["key"]}


def number(text):
    return float(text.split()[0])


def test_a_testbed_with_many_faults_delivers_once_its_lines_are_changed(lab, rng):
    air = {
        "latency": "20 ms",
        "nodes": {"source": {"ppm": 6, "settling_time": "600 us"}, "sink": {"ppm": -2}},
    }
    describe(lab, air, sink={"rx_gain": "100 %"})
    found, testbed = survey(lab), yaml.safe_load(lab.file.read_text())
    changes = {}
    for name, (status, output) in found.items():
        assert status == 1
        changes[name] = yaml.safe_load(output.partition("on every computer:")[2])
        testbed["nodes"][name] |= changes[name].pop("nodes")[name]
        testbed |= changes[name]
    assert "the receiver clips on source" in found["sink"][1]
    assert 20 < number(testbed["turnaround"]) < 45
    assert 4 <= testbed["oscillator_ppm"] <= 6
    assert 600 < number(testbed["nodes"]["source"]["settling"]) < 850
    assert testbed["nodes"]["sink"].keys() == {"device", "rx_gain"}

    lab.file.write_text(yaml.safe_dump(testbed))
    (lab.folder / "in").write_bytes(data := rng.bytes(1000))
    source = lab.start("source", "--input", lab.folder / "in")
    assert lab.start("sink", "--output", lab.folder).summary()["faults"] == {}
    assert source.summary()["faults"] == {}
    assert (lab.folder / "source-sink.bin").read_bytes() == data


@slow
def test_a_sound_testbed_is_measured_and_needs_no_change(lab):
    lab.describe({"hardware": "b200", "start_together": True}, turnaround="40 ms")
    found = reports(lab, names=("sensor", "relay", "sink"))
    assert [each["findings"] for each in found.values()] == [[], [], []]
    sink, sensor = found["sink"]["measured"], found["sensor"]["measured"]
    snrs = {name: link["snr_db"] for name, link in sink["links"].items()}
    assert snrs == pytest.approx({"sensor": -4, "relay": 10}, abs=0.7)
    assert sink["links"]["sensor"]["offset_hz"] == pytest.approx(5 * 2400, abs=30)
    assert sink["links"]["relay"]["clipped"] == 0
    assert sink["noise_dbfs"] == pytest.approx(-60, abs=1)
    assert sensor["echoes"]["sink"]["snr_db"] == pytest.approx(snrs["sensor"], abs=0.2)
    assert sensor["least_settling"] == pytest.approx(100e-6, abs=15e-6)
    assert 5e-3 < sensor["host"]["latency"] < 15e-3


@slow
@pytest.mark.parametrize(
    ("snr_db", "source", "sink", "key", "low", "high"),
    [
        (5, {"tx_gain": "90 %"}, {}, "tx_gain", 60, 75),
        (20, {"tx_gain": 36}, {}, "tx_gain", 42, 50),
        (20, {"tx_gain": 20}, {}, "tx_gain", 40, 40),
        (20, {"rx_gain": 20}, {}, "rx_gain", 28, 42),
    ],
)
def test_a_wrong_gain_is_moved_towards_a_good_one(lab, snr_db, source, sink, key, low, high):
    describe(lab, {"links": {"sd": snr_db}}, source, sink, turnaround="40 ms")
    found = reports(lab, "--timeout=20")
    assert lines(found["source"]).keys() == {key}
    assert low <= number(lines(found["source"])[key]) <= high


@slow
def test_a_lone_node_measures_its_host_and_misses_its_neighbour(lab):
    mishaps = [{"kind": "drop", "start": 0.5, "duration": 0.01}]
    describe(lab, {"start_together": False, "nodes": {"sink": {"mishaps": mishaps}}})
    (report,) = reports(lab, "--timeout=1", names=["sink"]).values()
    assert report["measured"]["host"]["overflows"] == 1
    assert report["measured"]["unheard"] == ["source"]
    assert lines(report) == {"sample_rate": "0.5 MS/s"}


@slow
def test_a_host_that_is_too_slow_for_its_scheme_gets_a_lower_rate(lab):
    (lab.folder / "sluggish.py").write_text(SLUGGISH)
    describe(lab, {"clock": "wall", "start_together": False}, scheme="sluggish.py", settings={})
    (report,) = reports(lab, "--timeout=0", names=["sink"]).values()
    assert report["measured"]["host"]["overflows"] > 0
    assert number(lines(report)["sample_rate"]) <= 0.25


@slow
def test_each_pair_of_antennas_is_measured(lab):
    nodes = {name: {"device": "virtual"} for name in ("a", "relay", "b")}
    air = {"links": {"a-relay": 12, "b-relay": 18}, "nodes": {}, "start_together": True}
    settings = {"protocol": "xor", "relay_antennas": 2, "b_antennas": 2}
    lab.describe(air, scheme="two-way", settings=settings, nodes=nodes, turnaround="50 ms")
    links = reports(lab, names=nodes)["relay"]["measured"]["links"]
    assert links["a"]["antennas_snr_db"] == [pytest.approx([12, 12], abs=0.7)]
    assert links["b"]["antennas_snr_db"] == [pytest.approx([18, 18], abs=0.7)] * 2
