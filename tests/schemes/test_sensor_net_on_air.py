"""sensor-net through gr-uhd and the virtual air."""

import subprocess

import pytest
from gnuradio import coopnet
from support import commands
from support.nodes import OFFLINE


def describe(lab, sensors=2, links=None, air=None, **keys):
    names = ["sink", *(f"sensor{n + 1}" for n in range(sensors))]
    usual = {"scheme": "sensor-net", "settings": {"sensors": sensors}, "roll_call": "2 s"}
    nodes = {name: {"device": "virtual"} for name in names}
    lab.describe({"links": links or {}, "nodes": {}} | (air or {}), nodes=nodes, **usual | keys)


def send(lab, name, data):
    (lab.folder / name).write_bytes(data)
    return lab.start(name, "--input", lab.folder / name)


def arrived(node, sender, frames):
    node.wait_for(
        lambda status: any(
            r["sender"] == sender and r["frames"] > frames for r in status["received"]
        )
    )


def rehearse(tmp_path, data, *options):
    (tmp_path / "in").write_bytes(data)
    options = ("--radio=virtual", f"--input={tmp_path / 'in'}", *options)
    return commands.coopnet_json("run", "sensor-net", *options, prefix=OFFLINE)


def test_a_hidden_sensor_is_relayed_between_b200s(tmp_path, rng):
    options = ("--link=sensor1-sink=-100", "--snr=15", "--hardware=b200")
    report = rehearse(tmp_path, rng.bytes(20_000), *options)
    assert (report["intact"], report["relayed"]) == (True, {"sensor1": {"sensor2": 82}})
    simulated = commands.coopnet_json(
        "run", "sensor-net", *options[:2], f"--input={tmp_path / 'in'}"
    )
    assert 0.25 < report["throughput"] / simulated["throughput"] < 1.1
    assert 0.5 < report["delay"] / simulated["delay"] < 8
    assert [node["faults"] for node in report["nodes"].values()] == [{}] * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        "--sensors=16 --snr=15",
        "--sensors=1 --snr=-4",
        "--snr=10 --channel=rayleigh --doppler=1e-6",
        "--snr=25 --sample-rate=4MS/s --turnaround=40ms --hardware=b200",
    ],
)
def test_every_file_arrives(options, tmp_path, rng):
    assert rehearse(tmp_path, rng.bytes(10_000), *options.split())["intact"]


@pytest.mark.slow
def test_a_node_without_input_relays_until_it_is_stopped_and_another_takes_over(lab, rng):
    describe(lab, 3, {"sensor1-sink": -100})
    sink, first = lab.start("sink", "--output", lab.folder), lab.start("sensor2")
    sensor = send(lab, "sensor1", data := rng.bytes(300_000))
    arrived(sink, "sensor1", 100)
    first.kill()
    second = lab.start("sensor3")
    assert sensor.summary()["frames_sent"] == 1230
    assert set(sink.summary()["traffic"]["relayed"]["sensor1"]) == {"sensor2", "sensor3"}
    assert (lab.folder / "sensor1-sink.bin").read_bytes() == data
    second.process.terminate()
    assert second.summary(143)["frames_sent"] == 0


@pytest.mark.slow
def test_a_restarted_sensor_begins_a_new_file_and_a_restarted_sink_says_what_it_missed(lab, rng):
    describe(lab, 1)
    sink, sensor = lab.start("sink", "--output", lab.folder), send(lab, "sensor1", rng.bytes(10**7))
    arrived(sink, "sensor1", 100)
    sensor.kill()
    send(lab, "sensor1", data := rng.bytes(5000)).summary()
    sink.summary()
    assert (lab.folder / "sensor1-sink.bin").read_bytes() == data

    assert (lab.folder / "sensor1-sink.1.partial").stat().st_size > 100 * 244

    sink = lab.start("sink", "--output", lab.folder)
    sensor = send(lab, "sensor1", data := rng.bytes(10**6))
    arrived(sink, "sensor1", 500)
    sink.kill()
    (receipt,) = lab.start("sink", "--output", lab.folder).summary(1)["received"]
    assert (receipt["began"], receipt["ended"], receipt["frames_lost"]) == (False, True, 0)
    rest = (lab.folder / "sensor1-sink.partial").read_bytes()
    assert data[-max(len(rest), 1) :] == rest
    start = (lab.folder / "sensor1-sink.2.partial").read_bytes()
    assert data[: max(len(start), 500 * 244)] == start
    sensor.summary()


@pytest.mark.slow
def test_a_line_on_standard_input_leaves_at_once(lab):
    describe(lab, 1)
    sink = lab.start("sink", "--output", lab.folder)
    sensor = lab.start("sensor1", "--input", "-", stdin=subprocess.PIPE)
    sensor.process.stdin.write(b"reading 0001: 20 C\n")
    sensor.process.stdin.flush()
    arrived(sink, "sensor1", 0)
    assert (lab.folder / "sensor1-sink.partial").read_bytes() == b"reading 0001: 20 C\n"
    (lab.folder / "sensor1-sink.bin").write_bytes(b"earlier")
    sensor.process.stdin.close()
    assert sink.summary()["received"][0]["bytes_delivered"] == 19
    assert [(lab.folder / f"sensor1-sink{n}.bin").stat().st_size for n in ("", ".1")] == [19, 7]


@pytest.mark.slow
def test_lost_samples_and_a_lone_sensor(lab, rng):
    drops = [
        {"kind": "drop", "start": f"{n / 5} s", "duration": f"{n * 20} ms"} for n in range(2, 8)
    ]
    describe(
        lab,
        1,
        air={
            "nodes": {"sink": {"mishaps": drops}, "sensor1": {"mishaps": drops[:2]}},
            "start_together": True,
        },
    )
    sink, _ = (
        lab.start("sink", "--output", lab.folder),
        send(lab, "sensor1", data := rng.bytes(400_000)),
    )
    assert "overflow" in sink.summary()["faults"]
    assert (lab.folder / "sensor1-sink.bin").read_bytes() == data
    describe(lab, 1)
    assert lab.start("sensor1", "--timeout", 0.5).summary(1)["state"] == "timed out"
    lab.start("sensor1")
    assert lab.start("sink", "--timeout", 3).summary(1)["state"] == "timed out"


@pytest.mark.slow
def test_a_survey_measures_its_links(lab):
    describe(lab, 1, {"sensor1-sink": 12}, {"start_together": True})
    command = [*OFFLINE, "coopnet", "survey", lab.file]
    surveys = [
        subprocess.Popen([*command, name], stdout=subprocess.PIPE, text=True)
        for name in ("sink", "sensor1")
    ]
    assert ["from sensor1: 1" in each.communicate()[0] for each in surveys] == [True, False]


@pytest.mark.parametrize("keys", [{"air_format": 1}, {"burst": "compact"}, {"beacon": "sensor1"}])
def test_it_chooses_its_own_bursts(lab, keys):
    describe(lab, **keys)
    with pytest.raises(ValueError, match="needs air_format 2, and chooses its own"):
        coopnet.load_testbed(lab.file)


@pytest.mark.parametrize("written", [0.5, "0,5", "0,5 s", "500 ms", "500MS"])
def test_a_deadline_may_have_a_unit(lab, written):
    describe(lab, settings={"deadline": written})
    assert coopnet.load_testbed(lab.file).scheme.deadline == 0.5


def test_what_it_cannot_do_is_refused(lab):
    describe(lab)
    testbed = coopnet.load_testbed(lab.file)
    with pytest.raises(ValueError, match="cannot replay"):
        coopnet.Node(testbed, "sink", replay=lab.folder / "take")
    with pytest.raises(ValueError, match="no fixed slots: use radio_node"):
        coopnet.radio_receiver(testbed, "sink")
