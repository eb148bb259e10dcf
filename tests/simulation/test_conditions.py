# SPDX-License-Identifier: GPL-3.0-or-later
"""Fading laws, Doppler, pilots and positions, for any scheme."""

import json

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes import all_schemes
from support import commands
from support.bounds import assert_rate_above, assert_rate_below, assert_rate_near, interval

Conditions, Relay = coopnet.Conditions, coopnet.relay.Relay
DIRECT = Relay("direct", k=100, code="none")
LINE = {"Source": (0, 0), "relay 1": (10, 0), "sink": (110, 0), "spare": (0, 0)}
RAYLEIGH_BER = (1 - (10 / 11) ** 0.5) / 2


def test_a_link_is_fixed_by_its_nodes_then_its_name_then_the_positions():
    def links(**fixed):
        conditions = Conditions(
            60,
            {n.replace("_", "-"): v for n, v in fixed.items()},
            positions=LINE,
            path_loss_exponent=3,
        )
        conditions.require_links_of(Relay())
        return conditions.links_db(Relay().network().round)

    assert links() == pytest.approx({"sd": 60 - 30 * np.log10(110), "sr": 30, "rd": 0})
    assert links(sd=1, sr=2, relay_source=3) == pytest.approx({"sd": 1, "sr": 3, "rd": 0})


def test_one_of_multi_sources_links_can_be_fixed_alone():
    scheme = coopnet.multi_source.MultiSource(k=96, cooperation=False)
    (point,) = coopnet.sweep(
        scheme, 30, Conditions(links={"destination-source2": -30}), max_frames=90
    )
    assert [counts.fer for counts in point.flows.values()] == [0, 1, 0]


def test_positions_make_no_link_perfect():
    places = {"user1": (0, 0), "user2": (0, 1), "base": (1, 0), "relay": (1000, 0)}
    scheme = coopnet.marc.Marc(words=8)
    found = coopnet.sweep(
        scheme, 0, Conditions(links={"rb": 20}), 99, 40, vary={"positions": [places, None]}
    )
    assert_rate_above(found[0].frame_errors, 40, 0.6)
    assert_rate_below(found[1].frame_errors, 40, 0.4)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("name", [name for name in all_schemes() if name != "sensor-net"])
def test_every_scheme_suffers_from_few_pilots_and_runs_under_doppler(name):
    settings = {"marc": {"words": 8}, "pnc": {"sensors": 2, "k": 100}}.get(name, {"k": 100})
    scheme, snr_db = (
        all_schemes()[name](**settings),
        -4 if name in ("pnc", "relay", "ra-relay") else 3,
    )

    def ber(**more):
        return coopnet.sweep(scheme, snr_db, Conditions(channel="rician", **more), 10**6, 600)[0]

    exact, moving = ber(), ber(doppler=1e-7, rice_factor=6)
    assert ber(pilots=1).ber_interval[0] > exact.ber_interval[1]
    assert moving.ber < 0.4
    assert moving.setup.details == {"rice_factor": 6, "doppler": 1e-7}


def test_one_pilot_makes_bpsk_as_bad_as_differential_detection():
    (point,) = coopnet.sweep(
        Relay("direct", k=1, code="none"),
        10,
        Conditions(channel="rayleigh", pilots=1),
        10**6,
        20_000,
    )
    assert_rate_near(point.bit_errors, 20_000, 1 / 22)


def test_overlapping_senders_fade_within_a_frame_too():
    scheme = coopnet.two_way.TwoWay("analog", k=500, code="none")
    (point,) = coopnet.sweep(scheme, 20, Conditions(channel="rayleigh", doppler=0.01), 10**6, 400)
    assert_rate_above(point.frame_errors, 400, 0.9)  # with one fade a frame, it is under 0.2
    assert point.ber < 0.02


@pytest.mark.parametrize(
    ("doppler", "seeds"),
    [
        (1e-7, 12),
        pytest.param(1e-7, 100, marks=pytest.mark.slow),
        pytest.param(1e-4, 100, marks=pytest.mark.slow),
    ],
)
def test_intervals_stay_honest_when_frames_share_their_fades(doppler, seeds):
    conditions = Conditions(channel="rayleigh", doppler=doppler)
    low, high = coopnet.sweep(
        DIRECT, 10, conditions, 10**6, 1536, vary={"seed": range(seeds)}
    ).ber_interval.T
    assert interval(np.sum((low < RAYLEIGH_BER) & (high > RAYLEIGH_BER)), seeds).high > 0.95
    assert np.median(high / low) < 5


def test_a_models_own_correlation_widens_its_intervals():
    found = coopnet.sweep(DIRECT, 30, max_frames=512, vary={"channel": ["awgn", Steady]})
    assert found.fer_interval[:, 1] == pytest.approx(
        [1 - 0.025 ** (1 / n) for n in (512, 4)], rel=1e-3
    )


class Steady(coopnet.Awgn):
    correlated_frames = 128


@pytest.mark.slow
def test_lists_positions_and_throughput_on_the_command_line(tmp_path):
    (tmp_path / "at.csv").write_text("Name;X;Y\r\nsource;0;0\r\nrelay;0,5;0\r\nsink;1;0\r\n")
    options = [
        "relay",
        "--protocol=direct,af",
        "--code=none",
        "--k=100",
        "--snr=9",
        "--max-frames=50",
    ]
    options += [
        "--channel=awgn,rician",
        "--rice-factor=3,9",
        "--link=relay-sink=4",
        "--positions=at.csv",
    ]
    saved = ("--output=a.json", "--plot=a.png", "--panels=throughput", "--csv=a.csv")
    report = commands.coopnet_json("sweep", *options, *saved, cwd=tmp_path)
    assert report["curves"][3]["label"] == "protocol af, channel awgn, relay-sink 4"
    details = [curve["details"] for curve in report["curves"]]
    assert [each.get("rice_factor") for each in details] == [None, 3, 9] * 2
    assert json.loads(details[-1]["positions"])["relay"] == [0.5, 0]
    assert [p["throughput"] / (1 - p["fer"]) for p in report["points"]] == pytest.approx(
        [1] * 3 + [0.5] * 3
    )
    assert json.loads(json.dumps(coopnet.load_sweep(tmp_path / "a.json").report())) == report
    (tmp_path / "at.csv").write_text("source 0 0\nrelay 0.6 0\nsink 1 0\n")
    moved = commands.coopnet("sweep", *options, "--output=a.json", cwd=tmp_path)
    assert (moved.returncode, "other settings (positions" in moved.stderr) == (2, True)


@pytest.mark.slow
def test_a_schemes_own_setting_keeps_a_name_that_has_since_become_an_option(tmp_path):
    (tmp_path / "old.py").write_text("""
from dataclasses import dataclass
from gnuradio import coopnet
from gnuradio.coopnet.network import setting

@dataclass(frozen=True)
class SCHEME(coopnet.ra_relay.RaRelay):
    pilots: str = setting("few", "Its own.")
""")
    report = commands.coopnet_json(
        "sweep", tmp_path / "old.py", "--pilots=many", "--snr=9", "--max-frames=1"
    )
    assert (report["settings"]["pilots"], report["details"]) == ("many", {})


@pytest.mark.parametrize(
    ("conditions", "cause"),
    [
        ({"rice_factor": 3}, "rice_factor needs the channel rician, not awgn"),
        ({"channel": "rician", "nakagami_m": 3}, "nakagami_m needs the channel nakagami"),
        ({"channel": "nakagami", "nakagami_m": 0.4}, "from 0.5 to 100"),
        ({"doppler": 1e-3}, "doppler needs the channel rayleigh or"),
        ({"channel": "rayleigh", "doppler": 70}, "from 0 to 0.5 cycles per symbol"),
        ({"pilots": 0}, "pilots must be 1 or more"),
        ({"path_loss_exponent": 3}, "needs positions"),
        ({"positions": LINE, "path_loss_exponent": 0}, "above 0"),
        ({"positions": LINE | {"sink": (10, 0)}}, r"relay and sink are in one place, \(10, 0\)"),
        ({"positions": {"source": (0, 0)}}, "the positions lack the node relay"),
        ({"positions": LINE | {"sink": 3}}, "must be X,Y"),
        ({"links": {"source-snk": 3}}, "did you mean 'source-sink'"),
    ],
)
def test_nonsense_is_refused_with_its_cause(conditions, cause):
    with pytest.raises(ValueError, match=cause):
        coopnet.run(Relay(), conditions=Conditions(**conditions))
