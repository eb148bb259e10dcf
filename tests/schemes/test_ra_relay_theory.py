"""Thresholds and outage, against values from an independent program and against the decoder."""

import math

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes.ra_relay import RaRelay, threshold_db
from gnuradio.coopnet.schemes.ra_relay.outage import Adaptation, ra_codes, utility
from support.bounds import assert_rate_near

UNPUNCTURED = {False: (0.50, 0.12, 0.07), True: (0.54, 0.14, 0.04)}
# Eb/N0 for repeat 3, random and periodic, and then repeat 4.
PUNCTURED = {
    1 / 3: (0.92, 0.73, 0.70, 0.40),
    1 / 2: (1.69, 1.11, 1.44, 0.90),
    2 / 3: (2.52, 1.78, 2.26, 1.65),
    3 / 4: (3.02, 2.25, 2.76, 2.17),
}


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("systematic", UNPUNCTURED)
def test_unpunctured_thresholds(systematic):
    found = [threshold_db(r, None, systematic) + 10 * math.log10(r + systematic) for r in (3, 4, 5)]
    assert found == pytest.approx(UNPUNCTURED[systematic], abs=0.05)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("rate", PUNCTURED)
def test_punctured_thresholds(rate):
    found = [threshold_db(r, rate, puncturing=p) for r in (3, 4) for p in ("random", "periodic")]
    assert np.array(found) - 10 * math.log10(rate) == pytest.approx(PUNCTURED[rate], abs=0.05)


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    ("fraction", "rd_db", "decoder"),
    [(0.25, 3, "serial"), (0.5, -3.5, "serial"), (0.5, -3.5, "parallel")],
)
def test_long_frames_fail_below_a_relayed_threshold_and_decode_above(fraction, rd_db, decoder):
    threshold = threshold_db(3, 1 / 2, fraction=fraction, sr_db=5, rd_db=rd_db, decoder=decoder)
    scheme = RaRelay(k=50_000, fraction=fraction, decoder=decoder, iterations=150)
    conditions = coopnet.Conditions(links={"sr": 5, "rd": rd_db})
    below, above = coopnet.sweep(scheme, [threshold - 0.3, threshold + 0.3], conditions, 8, 8)
    assert (below.ber > 0.01, above.ber < 0.001) == (True, True)


def test_a_deaf_relay_is_no_help_and_a_good_one_is_enough():
    alone = threshold_db(3, 1 / 2)
    assert threshold_db(3, 1 / 2, fraction=0.7, sr_db=-100) == pytest.approx(alone, abs=0.01)
    assert threshold_db(3, 1 / 2, fraction=1, sr_db=5, rd_db=3) == -math.inf


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"repeat": 2}, "repeat must be from 3"),
        ({"rate": 0.2}, "from 1/4 to 0.98"),
        ({"rate": 0.5, "systematic": False}, "has rate 1/3"),
        ({"fraction": 2}, "from 0 to 1"),
        ({"rd_db": 0, "relay_rate": 0.1}, "relay_rate must be"),
    ],
)
def test_what_has_no_threshold_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        threshold_db(**arguments)


@pytest.fixture(scope="module")
def codes():
    return Adaptation(ra_codes())


def outage(codes, snr_db, relays):
    return float(codes.outage(snr_db, [snr_db] * relays, [snr_db] * relays))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("snr_db", "expected"), [(0, (0.155, 0.040, 0.0108)), (5, (0.052, 0.0047, 0.00044))]
)
def test_outage_in_rayleigh_fading(codes, snr_db, expected):
    assert [outage(codes, snr_db, n) for n in range(3)] == pytest.approx(expected, rel=0.05)


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("relays", range(10))
def test_each_relay_adds_one_to_the_outage_slope(codes, relays):
    decades = math.log10(outage(codes, 15, relays) / outage(codes, 25, relays))
    assert decades == pytest.approx(relays + 1, abs=0.05)


def test_routes_chosen_fade_by_fade_fail_as_often_as_the_integral_says(codes, rng):
    fades_db = 10 * np.log10(rng.exponential(size=(100_000, 5)))
    redundancy = codes.redundancy(fades_db[:, 0], fades_db[:, 1:3], fades_db[:, 3:])
    assert_rate_near(np.isinf(redundancy).sum(), 100_000, outage(codes, 0, 2))


def test_a_relayed_route_pays_for_both_words(codes):
    half = 0.90 - 3.01  # where repeat 4 decodes at rate 1/2
    sr_db = 2.0
    (sensor,) = codes.redundancy([-100], [[sr_db]], [[half]]) / (1 + 2)
    needed = [
        threshold_db(4, 1 / (sensor * scale), puncturing="periodic", fraction=1, sr_db=sr_db)
        for scale in (1.03, 0.97)
    ]
    assert (needed[0] == -math.inf, needed[1] > -math.inf) == (True, True)
    assert utility(np.array([2, 4, np.inf, np.inf]))[0] == pytest.approx(0.5 / 3)
