import csv
import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from scipy.special import erfc
from scipy.stats import binomtest
from support.bounds import assert_rate_near
from support.commands import coopnet, coopnet_json, start_coopnet
from support.flowgraphs import wait_until

SWEEP = ("sweep", "ra-relay", "--k", 200)


def test_a_point_has_its_counts_rates_and_interval():
    low, high = coopnet_json(*SWEEP, "--snr", "-3,20", "--max-frames", 500)["points"]
    assert low["ebn0_db"] == pytest.approx(-3 + 6.0206, abs=1e-4)  # two words, each of rate 1/2
    assert low["frame_errors"] >= 100
    assert low["fer"] == low["frame_errors"] / low["frames"]
    assert (high["frames"], high["fer"], high["ber"]) == (500, 0, 0)
    for point in (low, high):
        exact = binomtest(point["frame_errors"], point["frames"]).proportion_ci()
        assert point["fer_interval"] == pytest.approx(list(exact))


@pytest.mark.parametrize("k", [8, 200])
def test_at_rate_1_it_measures_uncoded_bpsk(k):
    settings = ("--k", k, "--rate", 1, "--fraction", 0, "--frame-errors", 2000)
    (point,) = coopnet_json(*SWEEP, *settings, "--snr", 4)["points"]
    assert_rate_near(point["bit_errors"], point["bits"], erfc(10**0.2) / 2)


def test_the_seed_fixes_each_point_whatever_else_is_measured():
    def last(*arguments):
        return coopnet_json(*SWEEP, "--channel", "rayleigh", *arguments)["points"][-1]

    assert last("--snr", "0") == last("--snr", "-2:0:1") != last("--snr", "0", "--seed", 1)


def test_ctrl_c_keeps_the_finished_points():
    process = start_coopnet(*SWEEP, "--snr", "-10,30", "--max-frames", "1e12")
    while "-10.00" not in (line := process.stdout.readline()):
        assert line
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130


def test_it_needs_an_snr():
    result = coopnet(*SWEEP)
    assert (result.returncode, "--snr" in result.stderr) == (2, True)


ALONE = (*SWEEP, "--fraction", 0)
LONG = (*ALONE, "--snr", "-1,0.5,1", "--frame-errors", 300, "--max-frames", 60_000)


def children(process):
    tasks = Path(f"/proc/{process.pid}/task")
    return [int(pid) for file in tasks.glob("*/children") for pid in file.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def saved_chunks(path):
    curves = json.loads(path.read_text())["curves"] if path.exists() else []
    return sum(point["chunks"] for curve in curves for point in curve["points"])


@pytest.fixture(scope="module")
def undisturbed():
    return coopnet_json(*LONG)


def test_ebn0_counts_the_relays_energy_too():
    (point,) = coopnet_json(*SWEEP, "--ebn0", 2, "--fraction", 1, "--max-frames", 10)["points"]
    assert (point["ebn0_db"], point["snr_db"]) == pytest.approx((2, 2 - 7.7815), abs=1e-4)


def test_each_combination_of_lists_is_the_curve_that_it_would_be_alone():
    short = (*ALONE, "--snr", "-3,-2", "--max-frames", 300)
    lists = ("--systematic", "true,false", "--repeat", "3:4:1", "--channel", "awgn,rayleigh")
    report = coopnet_json(*short, *lists)
    labels = [curve["label"] for curve in report["curves"]]
    assert len(set(labels)) == 8
    index = labels.index("repeat 4, systematic false, channel rayleigh")
    alone = coopnet_json(*short, "--no-systematic", "--repeat", 4, "--channel", "rayleigh")
    assert [p | {"curve": 0} for p in report["points"] if p["curve"] == index] == alone["points"]


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes_to_the_same_counts(tmp_path, stop):
    saved = tmp_path / "sweep.json"
    point = (*ALONE, "--snr", -1, "--frame-errors", "1e12")
    # Endless, so that no machine is fast enough to finish before the signal.
    process = start_coopnet(*point, "--max-frames", "1e12", "--workers", 1, "--output", saved)
    wait_until(lambda: saved_chunks(saved) > 0)
    workers = children(process)
    process.send_signal(stop)
    process.communicate()
    assert process.returncode in (130, -signal.SIGKILL)
    wait_until(lambda: not any(map(is_running, workers)))
    (counted,) = coopnet_json("show", saved)["points"]
    assert counted["frame_errors"] > 0
    further = (*point, "--max-frames", counted["frames"] + 20_000)
    assert coopnet_json(*further, "--output", saved) == coopnet_json(*further)


def test_a_worker_that_is_killed_changes_nothing(undisturbed):
    process = start_coopnet(*LONG, "--workers", 2, "--json")
    wait_until(lambda: len(children(process)) == 2)
    os.kill(children(process)[0], signal.SIGKILL)
    assert json.loads(process.communicate()[0]) == undisturbed


def test_two_sweeps_cannot_share_a_file(tmp_path):
    command = (*ALONE, "--snr", 30, "--max-frames", "1e12", "--output", tmp_path / "a.json")
    first = start_coopnet(*command, "--workers", 1)
    try:
        wait_until((tmp_path / "a.json").exists)
        assert "another sweep is saving" in coopnet(*command).stderr
    finally:
        first.terminate()
        first.communicate()
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_saved_sweep_is_plotted_and_exported(tmp_path, kind, start):
    saved, plot, table = (tmp_path / f"a.{end}" for end in ("json", kind, "csv"))
    channel = "rayleigh" if kind == "svg" else "awgn"
    settings = ("--snr", "-2,40", "--max-frames", 200, "--channel", channel)
    points = coopnet_json(*ALONE, *settings, "--output", saved)["points"]
    assert coopnet("show", saved, "--plot", plot, "--csv", table).returncode == 0
    assert plot.read_bytes().startswith(start)
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [float(row["fer_high"]) for row in rows] == [p["fer_interval"][1] for p in points]
    assert {(row["k"], row["seed"], row["channel"]) for row in rows} == {("200", "0", channel)}


def test_a_terminal_gets_a_live_table_and_a_pipe_plain_lines():
    command = (*ALONE, "--snr", "-3,9", "--max-frames", 500)
    screen, terminal = pty.openpty()
    process = start_coopnet(*command, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with pytest.raises(OSError, match="Input/output"):  # noqa: PT012 - how a terminal ends
        while True:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert b"2 of 2 points finished" in shown
    piped = coopnet(*command)
    assert process.communicate()[0] == piped.stdout
    assert "\x1b" not in piped.stdout + piped.stderr
    assert "< 7.4e-03" in piped.stdout  # 1 - 0.025 ** (1 / 500)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from gnuradio import coopnet\n"
        "print('once')\n"
        "scheme = coopnet.ra_relay.RaRelay(k=200)\n"
        "print(coopnet.sweep(scheme, [20, 21], max_frames=600, workers=2).frames)\n"
    )
    assert subprocess.check_output([sys.executable, script], text=True) == "once\n[600 600]\n"


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--ebn0", 1), "not both"),
        (("--workers", 0), "workers must be 1 or more"),
        (("--workers", 2, "--scheduler", "tcp://127.0.0.1:1"), "not both"),
        (("--scheduler", "127.0.0.1"), "an address like"),
        (("--scheduler", ""), "an address like"),
        (("--repeat", "3,x"), "repeat must be a whole number"),
        (("--seed", "0:200:1"), "more than 100 curves"),
        (("--link", "k=3"), "there is no link 'k'"),
        (("--plot", "a.jpg"), "must end in .png"),
        (("--plot", "nowhere/a.png"), "No such file"),
        (("--output", "a.csv"), "--csv exports"),
        (("--output", "."), "is a directory"),
        (("--output", "a.json", "--csv", "./a.json"), "a file of their own"),
    ],
)
def test_bad_usage_is_refused_before_any_work(tmp_path, arguments, message):
    result = coopnet(*ALONE, "--snr", 30, "--max-frames", "1e12", *arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert message in result.stderr
