import signal
import subprocess
from pathlib import Path

import pytest
from gnuradio.coopnet import load_testbed
from support.commands import coopnet, coopnet_json
from support.flowgraphs import wait_until
from support.nodes import OFFLINE

RUN = ("run", "ra-relay", "--radio", "virtual", "--snr", 10)


@pytest.fixture
def send(tmp_path, rng):
    def send(size, *options, status=0):
        (tmp_path / "in").write_bytes(data := rng.bytes(size))
        files = ("--input", tmp_path / "in", "--output", tmp_path)
        report = coopnet_json(*RUN, *files, *options, status=status, prefix=OFFLINE)
        assert (Path(report["flows"][0]["output"]).read_bytes() == data) == (status == 0)
        return report

    return send


@pytest.mark.slow
def test_100_kb_cross_a_weak_direct_link_with_the_relay_and_no_burst_is_late(send):
    report = send(100_000, "--link", "sd=-4", "--latency", "5ms")
    assert [node["faults"] for node in report["nodes"].values()] == [{}] * 3
    assert abs(report["nodes"]["sink"]["heard"]["sensor"]["offset_hz"]) > 1000


@pytest.mark.slow
def test_without_the_relay_they_do_not(send):
    report = send(5000, "--link", "sd=-4", "--fraction", 0, status=1)
    assert report["flows"][0]["lost"] == [[0, 20]]


@pytest.mark.slow
def test_the_relay_alone_carries_both_the_file_and_the_timing(send):
    report = send(3000, "--link", "sd=-inf", "--fraction", 1)
    assert report["nodes"]["sensor"]["heard"]["sink"]["bursts"] == 0


@pytest.mark.slow
def test_an_empty_file_crosses(send):
    assert send(0)["flows"][0]["frames"] == 1


@pytest.mark.slow
def test_fading_loses_some_frames_but_not_all(send):
    (flow,) = send(20_000, "--channel", "rayleigh", "--snr", 0, status=1)["flows"]
    assert 0 < flow["frames_lost"] < flow["frames"] * 0.8


@pytest.mark.slow
def test_too_short_a_turnaround_is_named():
    result = coopnet(*RUN, "--turnaround", "4ms", prefix=OFFLINE)
    assert result.returncode == 1
    assert "a turnaround of 4 ms is too short for this host" in result.stdout


@pytest.mark.slow
def test_ends_that_hear_the_beacon_but_never_each_other_give_up():
    options = ("--sensors=1", "--link=sr=-inf", "--link=dr=-inf", "--input", __file__)
    report = coopnet_json("run", "pnc", "--radio=virtual", *options, status=1, prefix=OFFLINE)
    assert [flow["bytes_delivered"] for flow in report["flows"]] == [0, 0]


def test_the_radio_is_as_asked_and_the_report_says_so(send):
    report = send(2000, "--hardware", "B200", "--sample-rate", "2 MS/s")
    assert [report[key] for key in ("sample_rate", "clock", "hardware")] == [2e6, "stepped", "b200"]
    assert report["bits_per_sample"] == pytest.approx(report["goodput"] / 2e6)
    assert all(node["cpu_seconds"] > 0 for node in report["nodes"].values())


@pytest.mark.slow
def test_the_default_latency_and_turnaround_hold_at_20_ms_per_s(send):
    report = send(20_000, "--sample-rate", "20M", "--k", 8000)
    assert [node["faults"] for node in report["nodes"].values()] == [{}] * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "scheme",
    [
        "relay",
        "two-way",
        "two-way --protocol analog",
        "soft-nc",
        "marc",
        "multi-source --outer convolutional",
        "pnc --sensors 1",
        "pnc --sensors 2 --precoder align",
    ],
)
def test_every_scheme_delivers_through_b200s(scheme, tmp_path, rng):
    (tmp_path / "in").write_bytes(rng.bytes(2000))
    options = ("--radio=virtual", "--hardware=b200", "--snr=20", "--input", tmp_path / "in")
    assert coopnet_json("run", *scheme.split(), *options, prefix=OFFLINE)["intact"]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--radio off --sample-rate 2M", "--sample-rate needs --radio virtual"),
        ("--clock real", "clock must be 'stepped' or 'wall'"),
        ("--hardware x310", "hardware must be 'ideal' or 'b200'"),
        ("--sample-rate fast", "sample_rate must be a quantity"),
        ("--sample-rate 20M --latency 20ms", "latency must be at most 13.1072 ms"),
    ],
)
def test_a_radio_that_cannot_be_is_refused(options, message):
    result = coopnet(*RUN, *options.split(), prefix=OFFLINE)
    assert (result.returncode, message in result.stderr) == (2, True), result.stderr


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_node_and_no_air_outlives_the_command(how, tmp_path):
    (tmp_path / "in").write_bytes(bytes(10**6))
    command = [*OFFLINE, "env", f"TMPDIR={tmp_path}", "coopnet", *map(str, RUN), "--input", "in"]
    process = subprocess.Popen(command, cwd=tmp_path)
    wait_until(lambda: len(list(tmp_path.glob("coopnet-*/*.status"))) == 3)
    air = load_testbed(next(tmp_path.glob("coopnet-*/testbed.yaml"))).air_name
    (memory,) = Path("/dev/shm").glob(f"*{air}")
    process.send_signal(how)
    process.wait()
    wait_until(lambda: subprocess.run(["pgrep", "-f", f"{tmp_path}/coopnet-"]).returncode == 1)
    assert not memory.exists()
