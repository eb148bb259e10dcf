# SPDX-License-Identifier: GPL-3.0-or-later
"""The scheme through its own flowgraph, against an independent floating-point program."""

import math
from pathlib import Path

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.network.settings import as_options
from gnuradio.coopnet.schemes.marc import Marc, MarcCode, exit_chart
from scipy.integrate import quad
from scipy.special import erfc
from scipy.stats import binom, norm
from support import models
from support.bounds import assert_rate_near
from support.commands import coopnet as command
from support.commands import coopnet_json
from support.nodes import OFFLINE

ALLOWED_DB = 0.15
# The channel, Eb/N0, the settings, the reference's BER, and the frames that it takes to tell.
REFERENCE = [
    ("awgn", 1.5, {"iterations": 1}, 9.1e-2, 100),
    ("awgn", 1.5, {"iterations": 2}, 6.6e-2, 100),
    ("awgn", 1.5, {"iterations": 5}, 7.6e-3, 200),
    ("awgn", 2, {"iterations": 1}, 5.5e-2, 100),
    ("awgn", 2, {"iterations": 2}, 1.2e-2, 200),
    ("rayleigh", 4, {"iterations": 1}, 7.4e-2, 200),
    ("rayleigh", 4, {"iterations": 2}, 3.9e-2, 400),
    ("rayleigh", 5, {"iterations": 1}, 3.1e-2, 400),
]
LONG_REFERENCE = [
    ("awgn", 1.5, {}, 5.6e-4, 3000),
    ("rayleigh", 4, {"iterations": 5}, 1.0e-2, 6000),
    ("rayleigh", 4, {}, 5.1e-3, 8000),
    ("rayleigh", 5, {"iterations": 2}, 5.0e-3, 6000),
    ("rayleigh", 6, {"iterations": 1}, 8.1e-3, 2000),
]


def measure(channel, ebn0_db, settings, frames, **links):
    conditions = coopnet.Conditions(links=links, channel=channel)
    options = {"frame_errors": frames, "max_frames": frames, "workers": 1}
    (point,) = coopnet.sweep(Marc(**settings), conditions=conditions, ebn0_db=[ebn0_db], **options)
    return point


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("channel", "ebn0_db", "settings", "ber", "frames"),
    [*REFERENCE, *(pytest.param(*row, marks=pytest.mark.slow) for row in LONG_REFERENCE)],
)
def test_the_ber_matches_the_reference(channel, ebn0_db, settings, ber, frames):
    assert measure(channel, ebn0_db + ALLOWED_DB, settings, frames).ber_interval[1] < ber
    # Far better would mean that the decoder knows something that it should not.
    assert measure(channel, ebn0_db - 1, settings, 200).ber_interval[0] > ber


@pytest.mark.parametrize(
    ("channel", "ebn0_db", "settings", "ber"),
    [
        ("awgn", 1.5, {"loop": "published"}, 7.3e-2),
        ("rayleigh", 4, {"loop": "published"}, 3.9e-2),
    ],
)
def test_the_published_loop_is_as_poor_as_the_reference_says(channel, ebn0_db, settings, ber):
    low, high = measure(channel, ebn0_db, settings | {"interleaver": "random"}, 200).ber_interval
    assert 0.9 * low < ber < 1.1 * high


@pytest.mark.slow
@pytest.mark.parametrize(("interleaver", "xor_db"), [("random", 6.25), ("spread", 5.9)])
def test_the_xor_relay_needs_far_more_for_a_ber_of_one_in_a_thousand(interleaver, xor_db):
    settings = {"interleaver": interleaver}
    assert measure("rayleigh", 4.55, settings, 20_000).ber_interval[1] < 1e-3
    xor = settings | {"network_code": "xor"}
    assert measure("rayleigh", xor_db, xor, 4000).ber_interval[0] > 1e-3


def test_es_n0_is_eb_n0_less_the_overall_rate():
    assert measure("awgn", 0, {}, 2).snr_db == pytest.approx(10 * math.log10(22 / 45))


def test_qpsk_needs_the_same_energy_per_bit():
    bpsk, qpsk = (
        measure("rayleigh", 4, {"iterations": 1, "modulation": name}, 400)
        for name in ("bpsk", "qpsk")
    )
    assert qpsk.snr_db - bpsk.snr_db == pytest.approx(10 * math.log10(2))
    assert qpsk.ber == pytest.approx(bpsk.ber, abs=np.ptp(bpsk.ber_interval) * 1.2)


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    ("better", "worse"),
    [
        ({}, {"fading": "frame"}),
        ({}, {"loop": "one-shot"}),
        ({"network_code": "bch-31-21"}, {"network_code": "bch-31-21", "iterations": 1}),
        ({"network_code": "bch-63-39"}, {"network_code": "bch-63-39", "loop": "one-shot"}),
    ],
)
def test_diversity_and_iteration_each_help(better, worse):
    good, bad = (measure("rayleigh", 6, settings, 200) for settings in (better, worse))
    assert good.fer_interval[1] < bad.fer_interval[0]


def test_a_relay_that_errs_does_not_poison_the_base_station():
    """At 3.3 dB it decodes about half the frames, and the direct links alone lose some too."""
    failing, deaf = (measure("awgn", 6.5, {}, 600, ur=db) for db in (3.3, -100))
    assert failing.fer_interval[1] < deaf.fer_interval[1]
    assert deaf.fer_interval[0] > 0


@pytest.fixture
def send(tmp_path, rng):
    def send(*options, status=0, **popen):
        """Whether each of two files of different lengths arrived."""
        files = [rng.bytes(size) for size in (9000, 2500)]
        arguments = ["run", "marc", "--output", tmp_path, *options]
        for index, data in enumerate(files):
            (tmp_path / f"in{index}").write_bytes(data)
            arguments += ["--input", tmp_path / f"in{index}"]
        outputs = [
            flow["output"] for flow in coopnet_json(*arguments, status=status, **popen)["flows"]
        ]
        return [
            bool(path) and Path(path).read_bytes() == data
            for path, data in zip(outputs, files, strict=True)
        ]

    return send


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    "options",
    [
        (),
        ("--link", "ub=0"),
        ("--rs", "7,4", "--modulation", "qpsk", "--snr", 11),
        ("--user-code", "bch", "--rs", "15,7", "--network-code", "bch-31-21"),
    ],
)
def test_two_files_of_different_lengths_arrive(send, options):
    assert send(*options) == [True, True]


def test_weak_direct_links_need_the_relay(send):
    assert send("--link", "ub=0", "--link", "rb=-inf", status=1) == [False, False]


def test_one_file_arrives_when_the_other_user_is_silent(send):
    silent = ("--link", "ub1=-inf", "--link", "ur1=-inf")
    assert send("--link", "ub=0", *silent, status=1) == [False, True]


@pytest.mark.slow
def test_two_files_arrive_over_the_virtual_air(send):
    assert send("--radio", "virtual", "--link", "ur=20", "--link", "ub=2", prefix=OFFLINE) == [
        True,
        True,
    ]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rs": "15"}, "rs must be two numbers N,K, such as 15,11; not '15'"),
        ({"rs": "300,200"}, "rs 300,200: n must be from 2 to 255, not 300"),
        ({"rs": "15,9", "user_code": "bch"}, "k must be one of 1, 5, 7, 11, not 9"),
        ({"words": 10**9}, "words must be from 1 to 16666, not 1000000000"),
        ({"generators": "5,9"}, "generators must be octal numbers"),
        ({"iterations": 0}, "iterations must be from 1 to 1000, not 0"),
        ({"damping": 2}, "damping must be above 0 and at most 1, not 2"),
    ],
)
def test_a_bad_setting_is_explained(settings, message):
    with pytest.raises(ValueError, match=message):
        Marc(**settings)


def test_the_command_refuses_a_frame_too_short_for_a_packet():
    result = command("run", "marc", "--words", 2)
    assert result.returncode == 2
    assert "too short for a packet" in result.stderr


@pytest.mark.parametrize("snr_db", [-6, 0, 4])
def test_measured_information_is_the_channels_whatever_the_scale(snr_db, rng):
    bits, mean = rng.integers(0, 2, 400_000, dtype=np.uint8), 4 * 10 ** (snr_db / 10)
    density = norm(mean, math.sqrt(2 * mean)).pdf
    lost, _ = quad(lambda llr: density(llr) * np.logaddexp(0, -llr) / math.log(2), -60, 80)
    measured = exit_chart.information(7 * models.bpsk_llr(bits, snr_db, rng), bits)
    assert measured == pytest.approx(1 - lost, abs=0.005)


def test_the_ergodic_limit_is_the_references():
    assert exit_chart.ergodic_limit_db(22 / 45) == pytest.approx(1.73, abs=0.02)


def test_the_decoder_starts_on_its_exit_curve_and_climbs_only_above_the_cliff():
    code = MarcCode()
    start = exit_chart.column_curve(code, 5, frames=20)[1][0]
    above, below = (exit_chart.trajectory(code, db, frames=20) for db in (5, 1.5))
    assert above[1][1] == pytest.approx(start, abs=1e-3)
    assert above[0][-1] > 0.97
    assert below[0][-1] < 0.6


@pytest.mark.slow
def test_a_user_that_the_relay_cannot_hear_is_not_cut_off_when_the_other_ends(lab, rng):
    air = {"links": {"ub": 25, "ur1": 25, "ur2": -100, "rb": 25}, "start_together": True}
    nodes = {name: {"device": "virtual"} for name in ("user1", "user2", "relay", "base")}
    lab.describe(air | {"nodes": {}}, scheme="marc", nodes=nodes, roll_call="0 s")
    lab.start("relay")
    for name, size in (("user1", 100), ("user2", 16_000)):
        (lab.folder / name).write_bytes(rng.bytes(size))
        lab.start(name, "--input", lab.folder / name)
    assert [each["intact"] for each in lab.start("base").summary()["received"]] == [True, True]


@pytest.mark.slow
@pytest.mark.parametrize("generators", ["15,17", "5,7"])
def test_the_balanced_puncturing_treats_both_users_alike(generators):
    def weak_users(puncturing):
        scheme = Marc(rs="15,7", generators=generators, puncturing=puncturing)
        for weak, strong in ((1, 2), (2, 1)):
            conditions = coopnet.Conditions(links={f"ub{strong}": 10, "rb": 0}, channel="rayleigh")
            found = coopnet.sweep(scheme, -10, conditions, 10_000, max_frames=400)
            yield found.flow(f"user{weak}-base").fer[0]

    first, second = weak_users("balanced")
    assert 0.05 < first < 0.95
    assert first == pytest.approx(second, abs=0.15)  # 3 standard errors
    if generators == "15,17":
        first, second = weak_users("01")
        assert second - first > 0.4


@pytest.mark.parametrize("settings", [{"words": 8, "words2": 3}, {"words2": 5, "relay": False}])
def test_unequal_users_send_files_with_and_without_the_relay(settings, tmp_path, rng):
    (tmp_path / "file").write_bytes(rng.bytes(500))
    scheme = Marc(**settings)
    # The relay alone can restore the user with fewer words.
    conditions = coopnet.Conditions(14, {"ub2": -100} if scheme.relay else {})
    deliveries = coopnet.run(scheme, tmp_path / "file", None, conditions)
    assert [each.intact for each in deliveries] == [True, True]
    assert deliveries[1].payload_bytes == settings["words2"] * 44 // 8 - 11


def test_without_the_relay_a_user_has_only_its_words():
    scheme = Marc(words=1, relay=False, loop="one-shot")
    assert scheme.network().symbols_per_bit == 15 / 11
    point = coopnet.sweep(scheme, 3, frame_errors=1000)[0]
    wrong_symbol = 1 - (1 - erfc(10 ** (3 / 20)) / 2) ** 4
    # A word with 3 wrong symbols is lost, unless they all lie in its parity.
    assert_rate_near(point.frame_errors, point.frames, binom.sf(2, 15, wrong_symbol))


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{"words2": 12, "puncturing": "balanced"}, {"relay": False}])
def test_unequal_users_and_those_without_a_relay_cross_the_virtual_air(settings):
    options = as_options(settings)
    found = coopnet_json(
        "run", "marc", "--radio", "virtual", "--input", __file__, *options, prefix=OFFLINE
    )
    assert [flow["intact"] for flow in found["flows"]] == [True, True]
