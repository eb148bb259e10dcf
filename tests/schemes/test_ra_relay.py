"""Error rates through the scheme's own flowgraph, against an independent floating-point program."""

import math

import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes.ra_relay import RaRelay
from support.bounds import assert_rate_above, assert_rate_below

ALONE = {"fraction": 0}
GOOD_RELAY, WEAK_RELAY = {"sr": 5, "rd": 3}, {"sr": 5, "rd": -3.5}


def es_n0(rate, *ebn0_db):
    return tuple(value + 10 * math.log10(rate) for value in ebn0_db)


# Settings, fixed links, the reference's Es/N0 for FER 1e-1 and 1e-2, and the loss allowed.
CURVES = {
    "non-systematic": (ALONE | {"systematic": False}, {}, es_n0(1 / 3, 0.84, 1.09), 0.15),
    "rate 1/4": (ALONE | {"rate": 1 / 4}, {}, es_n0(1 / 4, 0.90, 1.17), 0.15),
    "even": (ALONE, {}, es_n0(1 / 2, 1.49, 1.79), 0.15),
    "random": (ALONE | {"puncturing": "random"}, {}, es_n0(1 / 2, 2.11, 2.47), 0.15),
    "a quarter": ({"decoder": "serial", "fraction": 0.25}, GOOD_RELAY, (-3.29, -2.91), 0.15),
    "half": ({"decoder": "serial"}, GOOD_RELAY, (-8.74, -7.85), 0.3),
    "weak, serial": ({"decoder": "serial"}, WEAK_RELAY, (-3.43, -3.0), 0.3),
    "weak, parallel": ({"decoder": "parallel"}, WEAK_RELAY, (-6.61, -6.1), 0.3),
}
every_curve = pytest.mark.parametrize(
    ("settings", "links", "snr_db", "allowed"), CURVES.values(), ids=CURVES
)


def errors(settings, links, snr_db, frames):
    conditions = coopnet.Conditions(links=links)
    (point,) = coopnet.sweep(RaRelay(**settings), [snr_db], conditions, frames, frames)
    return point.frame_errors, point.frames


@pytest.mark.quick_every(4)
@every_curve
def test_one_frame_in_ten_fails_where_the_reference_says(settings, links, snr_db, allowed):
    assert_rate_below(*errors(settings, links, snr_db[0] + allowed, 2000), 0.1)
    # Far better would mean that a decoder knows something that it should not.
    assert_rate_above(*errors(settings, links, snr_db[0] - 2 * allowed, 500), 0.1)


@pytest.mark.slow
@every_curve
def test_one_frame_in_a_hundred_fails_where_the_reference_says(settings, links, snr_db, allowed):
    assert_rate_below(*errors(settings, links, snr_db[1] + allowed, 20_000), 0.01)


def test_parallel_decoding_succeeds_where_serial_fails():
    assert_rate_below(*errors({"decoder": "parallel"}, WEAK_RELAY, -5.7, 4000), 0.01)
    assert_rate_above(*errors({"decoder": "serial"}, WEAK_RELAY, -5.7, 500), 0.97)


@pytest.mark.parametrize("decoder", ["serial", "parallel"])
def test_a_relay_that_forwards_everything_needs_no_direct_link(decoder):
    assert_rate_below(*errors({"decoder": decoder, "fraction": 1}, GOOD_RELAY, -100, 1000), 0.01)


def test_a_relay_that_hears_only_noise_does_no_harm():
    assert_rate_below(*errors({}, {"sr": -100, "rd": 20}, -1.22 + 0.15, 3000), 0.01)
