import itertools
import math
from dataclasses import replace

import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes.ra_relay import RaRelay, RaRelayPlanner
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bounds import assert_rate_below

PLANNER = RaRelayPlanner()
# A sensor's place, and its only relay's.
LAYOUTS = {
    "near": ((0.7, 0), None),
    "middling": ((1.6, 0), None),
    "far": ((3, 0), None),
    "relay half-way": ((3, 0), (1.5, 0)),
    "relay beside the sensor": ((3.6, 0), (2.8, 0)),
    "relay beside the sink": ((3.4, 0), (0.7, 0)),
}


def test_endless_frames_get_the_rate_whose_threshold_the_link_just_passes():
    route = PLANNER.route(0.90 - 3.01 + 0.1, fer=None)  # repeat 4 at rate 1/2
    assert (route.scheme.repeat, route.relay) == (4, None)
    assert route.redundancy == pytest.approx(2, rel=0.025)
    assert PLANNER.route(0.04 - 7.78 - 0.1, fer=None) is None  # repeat 5, unpunctured


def test_a_stricter_target_or_a_shorter_frame_costs_more():
    goals = [(2000, None), (2000, 1e-1), (2000, 1e-4), (200, 1e-4)]
    costs = [RaRelayPlanner(k=k).route(-2, fer=fer).redundancy for k, fer in goals]
    assert costs == sorted(set(costs))


@settings(max_examples=15)
@given(st.floats(-12, 14), st.floats(0, 3))
def test_a_better_link_never_costs_more_nor_beats_capacity(snr_db, gain_db):
    routes = PLANNER.route(snr_db), PLANNER.route(snr_db + gain_db)
    worse, better = (route.redundancy if route else math.inf for route in routes)
    assert worse >= better >= 1 / coopnet.theory.bpsk_capacity(snr_db + gain_db) - 1e-3


def test_the_relay_with_two_good_links_is_chosen():
    relays = {"deaf": (-12, 9), "good": (2, 2), "faint": (9, -12)}
    route = PLANNER.route(-12, relays)
    assert (route.relay, route.links) == ("good", {"sd": -12, "sr": 2, "rd": 2})
    assert PLANNER.route(3, relays).relay is None
    assert PLANNER.route(-30, {"deaf": (-12, 9), "faint": (9, -12)}) is None


def test_choosing_the_fraction_beats_relaying_everything():
    relays = {"relay": (-4, -2)}
    free, whole = (RaRelayPlanner(fraction=f).route(-7.8, relays) for f in (None, 1))
    assert free.scheme.fraction < 1
    assert free.redundancy < 0.95 * whole.redundancy


def test_a_route_that_fails_its_check_is_planned_again():
    class Reckless(RaRelayPlanner):
        def route(self, direct_db, relays, fer, margin_db):
            route = PLANNER.route(direct_db + 0.6, relays, fer, margin_db)
            return replace(route, links={"sd": direct_db})

    (rash,), (checked,) = (coopnet.plan({"a": (1.5, 0)}, Reckless(), check=c) for c in (0, 1))
    assert checked.route.redundancy > rash.route.redundancy


def meets_target(scheme, links):
    (point,) = coopnet.sweep(scheme, 0, coopnet.Conditions(links=links), 21, 2000)
    return point.frame_errors <= 20


def schemes_costing(budget, links):
    relayed = itertools.product((0.25, 0.5, 0.75, 1), (1, 0.85, 0.7, 0.6, 0.5, 0.42, 0.35, 0.28))
    for fraction, relay_rate in [(0, 1), *(relayed if "rd" in links else ())]:
        rate = (1 + fraction / relay_rate) / budget
        for repeat in (4, 3, 5):
            if 1 / (repeat + 1) <= rate <= 1:
                scheme = RaRelay(repeat=repeat, rate=rate, fraction=fraction, relay_rate=relay_rate)
                if scheme.within_capacity({"sr": 0, "rd": 0} | links):
                    yield scheme


@pytest.mark.parametrize(
    "layout",
    [pytest.param(name, marks=[pytest.mark.slow] * (name != "middling")) for name in LAYOUTS],
)
@pytest.mark.timeout(900)
def test_a_plan_meets_its_target_and_a_search_finds_nothing_much_cheaper(layout):
    sensor, relay = LAYOUTS[layout]
    route = coopnet.plan({"sensor": sensor} | ({"relay": relay} if relay else {}), PLANNER)[0].route
    (point,) = coopnet.sweep(route.scheme, 0, coopnet.Conditions(links=route.links), 200, 12_000)
    assert_rate_below(point.frame_errors, point.frames, 0.01)

    field, links = coopnet.Field(), dict(route.links)
    if relay:
        links |= {"sr": field.snr_db(sensor, relay), "rd": field.snr_db(relay, (0, 0))}
    least = route.redundancy
    while any(meets_target(scheme, links) for scheme in schemes_costing(least / 1.02, links)):
        least /= 1.02
    print(f"{layout}: FER {point.fer:.4f}, plan {route.redundancy:.2f}, search {least:.2f}")
    assert route.redundancy < 1.15 * least / 1.02
