# SPDX-License-Identifier: GPL-3.0-or-later
import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.experiments.compare.baseline import Baseline
from gnuradio.coopnet.experiments.sweep.curve import Built, Curve
from gnuradio.coopnet.network import setting
from gnuradio.coopnet.schemes import all_schemes
from gnuradio.coopnet.schemes.marc import Marc
from gnuradio.coopnet.schemes.multi_source import MultiSource
from gnuradio.coopnet.schemes.pnc import Pnc
from gnuradio.coopnet.schemes.ra_relay import RaRelay
from gnuradio.coopnet.schemes.relay import Relay
from gnuradio.coopnet.schemes.soft_nc import SoftNc
from gnuradio.coopnet.schemes.two_way import TwoWay
from scipy.special import erfcinv
from support import OWN_WORK, ROOT
from support.bounds import assert_rate_above, assert_rate_near

FADING = coopnet.Conditions(channel="rayleigh")
ROUGH = {"fer": 0.3, "frame_errors": 10, "max_frames": 32}


@dataclass(frozen=True)
class Nameless(TwoWay):
    code: str = setting("none", "Not a code_setting.")


def uncoded(protocol, **settings):
    return Relay(protocol, k=200, code="none", **settings)


def uncoded_bpsk_db(fer, k=200):
    return 20 * math.log10(erfcinv(2 * (1 - (1 - fer) ** (1 / k))))


def own(name):
    return coopnet.load(f"{OWN_WORK}/{name}")


def baseline_of(scheme):
    return Baseline.against(Curve(Built(scheme), coopnet.Conditions(), {}), 1)


def test_a_relay_and_its_baseline_need_what_the_reference_says():
    af, direct = found = coopnet.compare([uncoded("af")], "0:30:3", FADING, 0.138, 1000)
    # At 10 dB a slot, af loses 0.138. Alone, frames are lost below a fade of 3.85 / SNR.
    assert af.ebn0_db_at_fer == pytest.approx(13.01, abs=0.25)
    assert direct.ebn0_db_at_fer == pytest.approx(10 * math.log10(3.85 / 0.1485), abs=0.35)
    assert found.gain_db(af) == pytest.approx(1.13, abs=0.45)
    assert af.channel_uses_per_bit == direct.channel_uses_per_bit == 2
    assert af.throughput == pytest.approx((1 - 0.138) / 2, abs=0.005)
    assert not found.by_throughput


@pytest.mark.slow
def test_the_slope_counts_the_independent_fades():
    found = coopnet.compare([uncoded("selective")], "15:33:3", FADING, 0.005)
    assert [each.diversity for each in found] == pytest.approx([2, 1], abs=0.3)


def test_only_the_points_near_the_target_are_measured():
    direct, _ = coopnet.compare([uncoded("direct")], "-30:60:0.5", fer=0.1)
    assert len(direct.curve) < 181 / 5
    assert direct.curve.ebn0_db.max() < 10
    assert direct.ebn0_db_at_fer == pytest.approx(uncoded_bpsk_db(0.1), abs=0.2)
    assert math.isnan(direct.diversity)


@pytest.mark.parametrize("grid", [[0, 20], [14]])
def test_it_adds_the_points_that_the_grid_lacks(grid):
    direct, _ = coopnet.compare([uncoded("direct")], grid, fer=0.1)
    low, high = direct.ebn0_db_interval
    assert low - 0.1 < uncoded_bpsk_db(0.1) < high + 0.1 < low + 0.7
    assert [point["ebn0_db"] for point in direct.report(0)["points"]] == grid


@pytest.mark.slow
def test_the_interval_covers_the_true_value():
    intervals = [
        coopnet.compare([uncoded("direct")], "4:12:1", coopnet.Conditions(seed=seed), 0.05)[
            0
        ].ebn0_db_interval
        for seed in range(100)
    ]
    assert_rate_above(sum(a < uncoded_bpsk_db(0.05) < b for a, b in intervals), 100, 0.75)


def test_frames_that_share_a_fade_count_as_one_error():
    scheme = MultiSource(2, k=96, coherence=64)
    first, _ = coopnet.compare([scheme], [4], FADING, 0.1, frame_errors=30, max_frames=50_000)
    assert first.curve.frame_errors.min() > 30 * 10


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({"ebn0_db": [0, 2]}, "still has an FER of 1"),
        ({"ebn0_db": [0, 15, 20], "max_frames": 20}, "too few frames"),
        (
            {"ebn0_db": [0], "conditions": coopnet.Conditions(links={"sd": 20}), "fer": 0.1},
            "already",
        ),
    ],
)
def test_a_target_that_is_not_found_is_no_number(options, note):
    direct, _ = coopnet.compare([uncoded("direct")], **options)
    assert direct.report(0)["ebn0_db_at_fer"] is None
    assert note in direct.notes[-1]


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(
    ("make", "title"),
    [
        (lambda: SoftNc(), "direct: Conv("),
        (lambda: RaRelay(k=300), "direct: RA("),
        (lambda: Pnc(2, k=200), "routing: RA("),
        (lambda: TwoWay("analog", k=200, code="none"), "routing: no code, qpsk"),
        (
            lambda: TwoWay("analog", k=198, code="none", modulation="8psk"),
            "routing: no code, 64qam",
        ),
        (lambda: Marc(words=6, words2=3), "direct: RS(15, "),
        (lambda: MultiSource(4, k=96), "direct: no code, bpsk"),
        (lambda: MultiSource(2, k=96, outer="convolutional"), "direct: Conv("),
        (lambda: uncoded("multi-hop", relays=3), "direct: no code, bpsk, 4 copies"),
        (lambda: uncoded("af", modulation="16qam"), "direct: no code, qpsk"),
        (lambda: Marc(rs="15,7", user_code="bch", words=20), "direct: BCH(15, 7)"),
        (lambda: SoftNc(measure="relay"), "direct: Conv("),
        (lambda: own("tanh_relay.py")(k=200, code=own("parts.py:Repeat3")), "direct: Repeat3"),
    ],
)
def test_the_baseline_sends_the_same_flows_in_the_same_channel_uses(make, title):
    scheme = make()
    baseline = baseline_of(scheme)
    ours, theirs = baseline.network(), scheme.network()
    assert baseline.title.startswith(f"baseline ({title}")
    assert [(f.name, f.k) for f in ours.flows] == [(f.name, f.k) for f in theirs.flows]
    assert ours.channel_uses / ours.information_bits == pytest.approx(
        theirs.channel_uses / theirs.information_bits, rel=0.01
    )
    assert list(coopnet.sweep(baseline, [-15, 30], max_frames=16, workers=1).fer) == [1, 0]


def test_a_baseline_that_cannot_fit_takes_more_channel_uses_and_says_so():
    found = coopnet.compare(
        [TwoWay("analog", k=192, code="none", modulation="64qam")], [30], **ROUGH
    )
    assert found.baseline.channel_uses_per_bit >= 2 / 6
    assert "differ in channel uses" in found.notes[0]


def test_a_slot_that_no_code_fills_costs_the_baseline_no_energy():
    baseline = baseline_of(TwoWay("xor", k=200, code="none"))
    assert baseline.title.endswith("no code, qpsk, 33% silent)")
    # Each of two hops has half the energy, and loses one frame in ten.
    point = coopnet.sweep(baseline, ebn0_db=uncoded_bpsk_db(0.1) + 3.01, frame_errors=500)[0]
    assert point.ebn0_db == pytest.approx(uncoded_bpsk_db(0.1) + 3.01)
    assert_rate_near(point.frame_errors, point.frames, 1 - 0.9**2)


def test_where_a_frame_has_many_fades_the_baseline_fills_its_slot_with_a_further_copy():
    filled = Baseline.against(Curve(Built(Marc()), FADING, {}), 1)
    assert filled.title.endswith("1.5 copies)")
    silent = replace(filled, choices=filled.choices.replace("1.5 copies", "33% silent"))
    better, worse = (
        coopnet.sweep(each, ebn0_db=3.5, conditions=FADING, frame_errors=30, workers=1)[0]
        for each in (filled, silent)
    )
    assert better.fer_interval[1] < worse.fer_interval[0]


@pytest.mark.filterwarnings("error")
def test_a_sink_that_trusts_a_wrong_relay_warns_of_nothing():
    scheme, conditions = Relay("df", k=1000), coopnet.Conditions(links={"sr": -6, "rd": 30})
    assert coopnet.sweep(scheme, 0, conditions=conditions, max_frames=16, workers=1)[0].fer == 1


@pytest.mark.parametrize("name", all_schemes())
def test_the_example_layout_has_every_schemes_nodes(name):
    layout = coopnet.Conditions(positions=ROOT / "examples/relay/half-way.csv")
    assert Curve(Built(all_schemes()[name]()), layout, {}).setup.details["positions"]


@pytest.mark.slow
def test_retries_that_waste_energy_do_not_hide_a_cheaper_point():
    scheme = own("stop_and_wait.py")(k=200)
    lax, strict = (coopnet.compare([scheme], "0:10:1", fer=fer)[0] for fer in (0.3, 0.01))
    assert lax.ebn0_db_at_fer <= strict.ebn0_db_at_fer + 0.1
    assert "spends least" in " ".join(lax.notes)


def test_it_says_where_the_baseline_is_not_of_a_contenders_kind():
    found = coopnet.compare([Nameless(k=100), uncoded("direct")], [10], **ROUGH)
    for words in ("others use one", "has RA codes"):
        assert words in " ".join(found.notes)


def test_the_baseline_meets_fades_as_long_as_the_schemes():
    sent = baseline_of(Marc(words=8)).network().round.transmissions
    assert [each.symbols / each.fading.runs for each in sent] == [60, 60]


def test_a_protocol_that_retransmits_is_charged_what_it_sends():
    scheme = own("stop_and_wait.py")(k=200, code="none", tries=8)
    retrying, baseline = found = coopnet.compare([scheme], "13:23:0.5", fer=0.05)
    assert (found.by_throughput, retrying.retransmits, baseline.retransmits) == (True, True, False)
    assert baseline.channel_uses_per_bit == pytest.approx(retrying.channel_uses_per_bit, rel=0.015)
    # One try in ten fails there, so a frame takes 1 / 0.9 tries.
    spent_db = uncoded_bpsk_db(0.1) - 10 * math.log10(0.9)
    assert retrying.throughput_at(spent_db) == pytest.approx(0.9, abs=0.035)
    assert retrying.throughput_at(30) > 0.97


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    ("scheme", "options", "said", "unsaid"),
    [
        (Marc(words=4), {}, ["perfect link: ur1 and ur2", "new fade every 60 symbols"], []),
        (Marc(words=4, fading="frame"), {"perfect_links": False}, [], ["perfect", "new fade"]),
        (
            Pnc(2, 2, 2, k=100, alpha=1),
            {},
            ["no power limit", "2 at relay", "more than it decl"],
            [],
        ),
        (Pnc(1, 1, 1, k=100), {}, ["same fade both ways"], ["antennas", "power limit"]),
        (MultiSource(2, k=96), {}, ["perfect link: peer", "new fade in each round"], []),
        (uncoded("af", relays=2, select="best"), {}, ["selection is free"], ["judge it"]),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_it_says_what_a_contender_relies_on(scheme, options, said, unsaid):
    notes = " ".join(coopnet.compare([scheme], [5], FADING, **ROUGH | options)[0].notes)
    assert [each for each in said + unsaid if each in notes] == said


def test_a_link_is_fixed_for_those_that_have_it_and_differences_are_named():
    conditions = coopnet.Conditions(links={"sr": 20})
    found = coopnet.compare({"A": uncoded("df"), "B": SoftNc(k=100)}, [5], conditions, **ROUGH)
    assert [each.curve[0].setup.links_db for each in found] == [{"sr": 20}, {}, {}]
    assert "sr fixed at 20 dB" in found[0].notes[0]
    for words in ("channel uses, from 2 to 3.12", "frame length", "numbers of flows"):
        assert words in " ".join(found.notes)


def counts(comparison):
    return [
        (each.name, each.curve.snr_db.tolist(), each.curve.bit_errors.tolist())
        for each in comparison
    ]


def test_neither_workers_nor_a_pause_nor_a_late_contender_change_a_count(tmp_path):
    schemes, file = [uncoded("incremental"), uncoded("af")], tmp_path / "saved.json"
    at_once = coopnet.compare(schemes, "6:30:6", FADING, 0.05, workers=1)
    coopnet.compare(schemes[:1], "6:30:6", FADING, 0.05, frame_errors=5, output=file)
    resumed = coopnet.compare(schemes, "6:30:6", FADING, 0.05, workers=3, output=file)
    assert counts(resumed) == counts(at_once)
    saved = file.read_text()
    assert counts(coopnet.compare(schemes, "6:30:6", FADING, 0.05, output=file)) == counts(at_once)
    assert file.read_text() == saved
    assert {setup.scheme for setup in coopnet.load_sweep(file).setups} == {
        "relay",
        "no-cooperation",
    }
    with pytest.raises(ValueError, match="channel rayleigh, not awgn"):
        coopnet.compare(schemes, [6], output=file)


def test_its_points_are_those_of_a_sweep():
    compared = coopnet.compare([uncoded("af")], [8, 12], FADING)[0].curve
    swept = coopnet.sweep(uncoded("af"), conditions=FADING, ebn0_db=[8, 12])
    assert np.array_equal(compared.bit_errors, swept.bit_errors)


@pytest.mark.parametrize(
    ("contenders", "options", "message"),
    [
        ([], {}, "from 1 to 20 schemes"),
        ([Relay], {}, r"call it, as in Relay\(\)"),
        ("relay", {}, "must be a Scheme"),
        ([uncoded("af")] * 2, {}, "the same contender"),
        ([uncoded("af")], {"fer": 0}, "fer must be from"),
        ([uncoded("af")], {"max_frames": 0}, "max_frames must be 1 or more"),
        ([uncoded("af")], {"conditions": coopnet.Conditions(links={"ab": 3})}, "no link 'ab'"),
    ],
)
def test_mistakes_are_refused(contenders, options, message):
    with pytest.raises(ValueError, match=message):
        coopnet.compare(contenders, [5], **options)
