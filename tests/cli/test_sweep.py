import signal

import pytest
from scipy.special import erfc
from scipy.stats import binomtest
from support.bounds import assert_rate_near
from support.commands import coopnet, coopnet_json, start_coopnet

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
