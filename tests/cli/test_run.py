import os
import pty
import re
import resource
import signal
import time
from pathlib import Path

import pytest
from support.commands import coopnet, coopnet_json, start_coopnet
from support.flowgraphs import wait_until

RUN = ("run", "ra-relay")


@pytest.fixture
def earlier(tmp_path):
    """An output folder with a result in it, which must come to no harm."""
    folder = tmp_path / "out"
    folder.mkdir()
    (folder / "sensor-sink.bin").write_text("earlier")
    yield folder
    assert (folder / "sensor-sink.bin").read_text() == "earlier"
    assert {path.name for path in folder.iterdir()} <= {"sensor-sink.bin", "sensor-sink.partial"}


@pytest.fixture
def endless(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(10**9)
    yield tmp_path / "large"
    (tmp_path / "large").unlink()  # pytest keeps its folders, and whatever copies them fills holes


def test_the_relay_rescues_a_weak_direct_link():
    assert coopnet_json(*RUN, "--link", "sd=-6", "--fraction", 0, status=1)["intact"] is False
    report = coopnet_json(*RUN, "--link", "sd=-6")
    assert report["links_db"] == {"sd": -6, "sr": 5, "rd": 5}
    assert report["flows"][0]["bytes_delivered"] == report["flows"][0]["bytes_sent"] > 0


def test_a_hopeless_run_ends_lists_its_losses_and_exits_1(earlier):
    result = coopnet(*RUN, "--snr", -30, "--output", earlier)
    assert result.returncode == 1
    assert "lost frames: 0-200" in result.stdout
    assert "is from an earlier run" in result.stdout
    assert (earlier / "sensor-sink.partial").read_bytes() == b""


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_it_cleanly(how, earlier, endless):
    process = start_coopnet(*RUN, "--input", endless, "--output", earlier)
    wait_until(lambda: any(path.stat().st_size for path in earlier.glob(".*")))
    process.send_signal(how)
    assert process.communicate()[1].strip().endswith("Stopped.")
    assert process.returncode == 128 + how


def test_a_terminal_gets_a_progress_bar(endless):
    terminal, far_end = pty.openpty()
    process = start_coopnet(
        *RUN, "--input", endless, stderr=far_end, env=os.environ | {"TERM": "xterm"}
    )
    shown = b""
    while b"0%" not in shown:
        shown += os.read(terminal, 4096)
    process.send_signal(signal.SIGINT)
    assert (b"sending" in shown, process.wait()) == (True, 130)


def test_a_full_disk_is_an_error(earlier, endless):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    result = coopnet(*RUN, "--input", endless, "--output", earlier, preexec_fn=limit)
    assert (result.returncode, result.stderr.strip()) == (2, f"Error: {earlier}: File too large")


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--input", "absent"], "absent: No such file or directory"),
        (["--input", "a\x1b[2Jb"], r"a\x1b[2Jb: No such file"),
        (["--input", "."], "Is a directory"),
        (["--input", "/dev/zero"], "may never end"),
        (["--input", __file__, "--input", __file__], "2 inputs are too many"),
        (["--output", __file__], "must be a folder"),
        (["--link", "sd"], "NAME=DB"),
        (["--link", "sdd=3"], "no link 'sdd'; did you mean 'sd'?"),
        (["--snr", "loud"], "snr must be a number, not 'loud'"),
        (["--fraction", "50"], "fraction must be from 0 to 1"),
        (["--relay-rate", "0.1"], "the relay's code"),
        (["--iterations", "0"], "iterations must be from 1"),
        (["--k", "64"], "too short for a packet"),
        (["--channel", "rice"], "channel must be 'awgn' or 'rayleigh'"),
        (["--fractoin", "1"], "--fraction"),
    ],
)
def test_bad_input_is_named(arguments, message, tmp_path):
    result = coopnet(*RUN, "--json", *arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_unknown_scheme_gets_a_suggestion():
    assert "did you mean 'ra-relay'?" in coopnet("run", "rarelay").stderr


def peak_memory_sending(size, folder: Path, rng):
    data = rng.bytes(size)
    (folder / "in").write_bytes(data)
    process = start_coopnet(*RUN, "--input", folder / "in", "--output", folder, stderr=None)
    status, peak = Path(f"/proc/{process.pid}/status"), 0
    while process.poll() is None:
        peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status.read_text()))])
        time.sleep(0.05)
    assert process.returncode == 0
    assert (folder / "sensor-sink.bin").read_bytes() == data
    return peak


@pytest.mark.slow
def test_50_mb_arrive_in_the_memory_that_5_mb_take(tmp_path, rng):
    small, large = (peak_memory_sending(size, tmp_path, rng) for size in (5_000_000, 50_000_000))
    assert large < 1.05 * small
