# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeds give the counts, and testbeds the slots, that the release before `Network` gave."""

import json
import math

import pytest
from gnuradio import coopnet
from gnuradio.coopnet.radio.schedule import RadioSettings
from gnuradio.coopnet.schemes import all_schemes
from gnuradio.coopnet.testbed.testbed import schedule_of
from support import ROOT
from support.released import as_released

RECORDED = json.loads((ROOT / "tests/fixtures/seeded-counts.json").read_text())


def cases(kind):
    """Each also taken apart into release 0.1's terms, and translated back."""
    return pytest.mark.parametrize(
        ("case", "translated"),
        [(case, translated) for case in RECORDED[kind] for translated in (False, True)],
        ids=lambda each: f"{each['scheme']} {each['settings']}" if isinstance(each, dict) else each,
    )


def scheme_of(case, translated):
    kind = all_schemes()[case["scheme"]]
    return (as_released(kind) if translated else kind)(**case["settings"])


@pytest.mark.quick_every(7)
@cases("counts")
def test_a_seed_gives_the_recorded_counts(case, translated):
    if translated and case["settings"].get("network_coding") is False:
        pytest.skip("two bursts between the same nodes no longer meet the same noise")
    scheme, conditions = (
        scheme_of(case, translated),
        coopnet.Conditions(channel=case["channel"], seed=7),
    )
    (point,) = coopnet.sweep(scheme, case["snr_db"], conditions, 10**6, 240, workers=1)
    counts = [point.frames, point.frame_errors, point.bit_errors, point.bit_error_squares]
    assert counts == case["counts"]
    nominal_db = case["snr_db"] + 10 * math.log10(scheme.network().symbols_per_bit)
    assert nominal_db == pytest.approx(case["ebn0_db"], abs=1e-8)
    assert (scheme.network().samples, scheme.network().slot_count) == (
        case["samples"],
        case["slots"],
    )


@pytest.mark.quick_every(3)
@cases("rounds")
def test_the_air_has_the_recorded_slots(case, translated):
    schedule = schedule_of(scheme_of(case, translated), RadioSettings(2.4e9, 1e6))
    kinds = (schedule.streams_in, schedule.fields_in, schedule.streams_out, schedule.fields_out)
    assert case == case | {
        "beacon": schedule.beacon,
        "network": schedule.settings.network,
        "period": schedule.period,
        "span": schedule.span,
        "offsets": [slot.offset for slot in schedule.slots],
        "lags": [slot.lag for slot in schedule.slots],
        "ports": {node: [len(kind(node)) for kind in kinds] for node in schedule.nodes},
    }
