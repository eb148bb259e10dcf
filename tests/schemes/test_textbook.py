# SPDX-License-Identifier: GPL-3.0-or-later
"""`relay` and `two-way` in simulation, and the other schemes in higher modulations."""

import csv

import numpy as np
import pytest
from gnuradio import blocks, coopnet, gr
from gnuradio.coopnet.experiments.plotting.curves import sweep_chart
from gnuradio.coopnet.experiments.sweep.chunks import Chunk, run_chunk
from gnuradio.coopnet.schemes.relay import Relay
from gnuradio.coopnet.schemes.two_way import TwoWay
from support import OWN_WORK, commands
from support.bounds import assert_rate_above, assert_rate_below, assert_rate_near
from support.textbook import RELAY_RATES

UNCODED = {"k": 200, "code": "none"}
slow = pytest.mark.slow


def point(scheme, snr_db, frames=4000, channel="rayleigh", **conditions):
    given = coopnet.Conditions(channel=channel, **conditions)
    return coopnet.sweep(scheme, snr_db, given, 10**9, frames)[0]


def assert_within(interval, expected):
    """Twice a 95 % interval is wrong by chance less than once in a thousand."""
    low, high = interval
    assert abs(expected - (low + high) / 2) <= high - low


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(("protocol", "relays", "select"), RELAY_RATES)
@pytest.mark.parametrize(("snr_db", "frames"), [(10, 4000), pytest.param(20, 100_000, marks=slow)])
def test_uncoded_error_rates(protocol, relays, select, snr_db, frames):
    scheme = (
        TwoWay(protocol, **UNCODED)
        if protocol == "analog"
        else Relay(protocol, relays, select, **UNCODED)
    )
    found = point(scheme, snr_db, frames)
    ber, fer = RELAY_RATES[protocol, relays, select][2 * (snr_db == 20) :][:2]
    assert_within(found.fer_interval, fer)
    assert_within(found.ber_interval, ber)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    "scheme",
    [
        Relay("incremental", modulation="qpsk", **UNCODED),
        Relay("incremental", 2, "best", **UNCODED),
        Relay("selective", 3, "best", modulation="8psk", k=201, code="none"),
        Relay("af", modulation="16qam", relayed_csi="sent", **UNCODED),
        Relay("multi-hop", 3, **UNCODED),
        Relay("df", modulation="qpsk", **UNCODED),
        TwoWay("xor", **UNCODED),
        TwoWay("routing", **UNCODED),
    ],
    ids=str,
)
def test_simulation_and_theory_agree_on_unequal_nakagami_links(scheme):
    links = {"sd": 6, "sr": 12} if scheme.name == "relay" else {"ar": 12}
    conditions = coopnet.Conditions(9, links, "nakagami", nakagami_m=1.5)
    expected = scheme.predicted(conditions.links_db(scheme.network().round), conditions.model)
    (found,) = coopnet.sweep(scheme, 9, conditions, 10**9, 4000)
    assert_within(found.fer_interval, expected["fer"])
    assert found.throughput == pytest.approx(expected["throughput"], abs=0.03)


def test_incremental_spends_its_second_slot_only_when_asked_and_able():
    found, failure = point(Relay("incremental", **UNCODED), 10), RELAY_RATES["direct", 1, "all"][1]
    second = 2 * found.air_time - 1
    assert_rate_near(round(second * 4000), 4000, failure * (1 - failure))
    assert found.ebn0_db == pytest.approx(10 + 10 * np.log10(1 + second))
    assert found.throughput == pytest.approx((1 - found.fer) / (1 + second))
    assert any("feedback" in each for each in found.setup.assumptions)


def test_only_the_best_relays_slot_is_counted():
    (found,) = coopnet.sweep(Relay("df", 8, "best", **UNCODED), ebn0_db=20, max_frames=50)
    assert (found.snr_db, found.ebn0_db, found.throughput) == pytest.approx(
        (20 - 3.0103, 20, 1 / 2)
    )
    assert any("selection" in each for each in found.setup.assumptions)


def test_two_way_throughput_follows_its_slots():
    scheme, protocols = TwoWay(k=120, code="none", modulation="8psk"), ["routing", "xor", "analog"]
    found = coopnet.sweep(scheme, 35, max_frames=20, vary={"protocol": protocols})
    assert found.throughput == pytest.approx([6 / 4, 6 / 3, 6 / 2])
    assert found.flow("a-b").throughput == pytest.approx(found.throughput / 2)


@pytest.mark.parametrize("protocol", ["routing", "xor", "analog"])
def test_an_end_never_takes_its_own_packets_for_the_others(protocol, tmp_path, rng):
    (tmp_path / "in").write_bytes(rng.bytes(900))
    conditions = coopnet.Conditions(30, {"b-relay": -100, "relay-b": 30}, pilots=1)
    _, to_a = coopnet.run(TwoWay(protocol, k=200, code="conv"), tmp_path / "in", None, conditions)
    assert to_a.bytes_delivered == 0


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    "modulation", ["64qam", "8psk", "16qam", coopnet.Modulation([0, 1])], ids=str
)
@pytest.mark.parametrize(
    "make",
    [
        lambda m: Relay("af", 2, k=301, code="conv", rate=3 / 4, modulation=m, max_log=True),
        lambda m: TwoWay("analog", k=301, modulation=m, relayed_csi="sent"),
        lambda m: coopnet.ra_relay.RaRelay(301, modulation=m),
        lambda m: coopnet.soft_nc.SoftNc(modulation=m),
        lambda m: coopnet.marc.Marc(modulation=m),
    ],
    ids=["relay", "two-way", "ra-relay", "soft-nc", "marc"],
)
def test_a_file_of_zeros_crosses_in_any_modulation(make, modulation, tmp_path):
    (tmp_path / "in").write_bytes(bytes(700))
    deliveries = coopnet.run(make(modulation), tmp_path / "in", None, coopnet.Conditions(28))
    assert all(each.intact for each in deliveries)


@pytest.mark.parametrize("mode", ["forward", "decode"])
def test_soft_ncs_relay_alone_carries_16qam(mode):
    scheme = coopnet.soft_nc.SoftNc(modulation="16qam", relay_mode=mode)
    assert_rate_below(point(scheme, 16, 400, "awgn", links={"ab": -100}).frame_errors, 400, 0.05)


def test_an_analog_relay_owns_up_to_gains_that_move_too_fast_for_it(recwarn):
    scheme = TwoWay("analog", k=400, relayed_csi="sent")
    chunk = Chunk(scheme, coopnet.Conditions(40, channel="rayleigh", doppler=0.01), 40)
    assert run_chunk(chunk).overall.fer > 0.5
    assert [str(each.message) for each in recwarn] == []  # its soft values are still LLRs


def test_ra_relays_relay_helps_in_16qam():
    def errors(rd):
        scheme = coopnet.ra_relay.RaRelay(500, modulation="16qam")
        return point(scheme, 3, 100, "awgn", links={"sr": 16, "rd": rd}).frame_errors

    assert_rate_below(errors(12), 100, 0.1)
    assert_rate_above(errors(-100), 100, 0.9)


def test_a_users_code_serves_every_node_and_its_mistakes_name_its_line(tmp_path):
    found = point(Relay("direct", k=100, code=coopnet.load(f"{OWN_WORK}/parts.py:Repeat3")), 5)
    snr = 3 * 10**0.5
    assert_within(found.ber_interval, (1 - (snr / (1 + snr)) ** 0.5) / 2)
    text = (OWN_WORK / "parts.py").read_text().replace("len(llr), self.k", "2, self.k")
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(ValueError, match=r"mine.py:\d+: cannot reshape"):
        coopnet.run(Relay(k=100, code=coopnet.load(f"{tmp_path}/mine.py:Repeat3")))


def test_incremental_nodes_work_between_plain_links(tmp_path, rng):
    scheme, data, graph = Relay("incremental", k=200, code="conv"), rng.bytes(2000), gr.top_block()
    source, relay, sink = (
        coopnet.scheme_node(scheme, name) for name in ("source", "relay", "sink")
    )
    received, answers = blocks.vector_sink_b(), blocks.vector_sink_f()
    graph.connect(blocks.vector_source_b(list(data)), coopnet.packetiser(200), source)
    for seed, (sender, snr_db, listener, port) in enumerate(
        [(source, -1, sink, 0), (source, 9, relay, 0), (relay, 9, sink, 2)]
    ):
        link = coopnet.link(scheme.symbols, snr_db, seed=seed)
        graph.connect(sender, link, (listener, port))
        graph.connect((link, 1), (listener, port + 1))
    graph.connect((relay, 1), (sink, 4))
    graph.connect((sink, 1), (relay, 2))
    graph.connect((sink, 1), answers)
    graph.connect(sink, coopnet.depacketiser(200), received)
    graph.run()
    assert bytes(received.data()) == data
    assert set(answers.data()) == {0, 1}


def test_plots_draw_theory_without_a_code_and_the_limit_with_one():
    def chart(channel, **settings):
        found = coopnet.sweep(
            Relay("direct", k=200, **settings),
            [0, 10],
            coopnet.Conditions(channel=channel),
            max_frames=99,
        )
        return sweep_chart(found, "fer,throughput")

    fer, throughput = chart("rayleigh", code="none")
    assert (fer.series[1].y[-1], throughput.series[1].y[-1]) == pytest.approx(
        (0.315, 0.685), abs=1e-3
    )
    assert chart("rayleigh")[0].series[1].y[0] == pytest.approx(1 - np.exp(1 - 2**0.5), rel=0.01)
    assert chart("awgn")[0].thresholds[0].x == pytest.approx(10 * np.log10(2**0.5 - 1), abs=0.01)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Relay(relays=9), "relays must be from 1 to 8, not 9"),
        (lambda: Relay(relays=0), "relays must be from 1 to 8, not 0"),
        (lambda: Relay("multi-hop", 2, "best"), "a chain needs all its relays"),
        (lambda: Relay(k=50), "checks a CRC, so k must be 96 or more"),
        (lambda: TwoWay(code="none", rate=0.5), "only the codes ra and conv take a rate"),
        (lambda: coopnet.pnc.Pnc(modulation="16qam"), "must be bpsk, not 16qam: pnc's relay"),
        (lambda: coopnet.multi_source.MultiSource(modulation="8psk"), "must be qpsk"),
    ],
)
def test_nonsense_is_refused_with_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@slow
@pytest.mark.parametrize(
    "name", ["relay-protocols", "relay-diversity", "relay-position", "two-way-throughput"]
)
def test_in_each_figure_theory_runs_through_the_simulated_points(name, tmp_path):
    assert commands.coopnet("figure", name, "--quick", "--output", tmp_path).returncode == 0
    with (tmp_path / f"{name}-quick.csv").open() as file:
        rows = list(csv.DictReader(file))
    simulated = [
        row for row in rows if not row["series"].endswith("theory") and float(row["y"]) > 0.01
    ]
    assert len(simulated) > 10
    for row in simulated:
        key = row["panel"], row["x_axis"], f"{row['series']}: theory"
        x, y = np.array(
            [(r["x"], r["y"]) for r in rows if (r["panel"], r["x_axis"], r["series"]) == key], float
        ).T
        assert np.interp(float(row["x"]), x, y) == pytest.approx(float(row["y"]), rel=0.5, abs=0.02)


def test_two_way_listeners_combine_their_antennas_at_maximum_ratio():
    scheme = TwoWay("routing", k=1, code="none", relay_antennas=2, b_antennas=2)
    conditions = coopnet.Conditions(channel="rayleigh", links={"ar": 100})
    point = coopnet.sweep(scheme, 0, conditions, 2000).flow("a-b")[0]
    once = (1 - 0.5**0.5) / 2  # BPSK on one Rayleigh branch at 0 dB
    assert_rate_near(point.bit_errors, point.bits, once**2 * (3 - 2 * once))
    with pytest.raises(ValueError, match="one antenna's signal"):
        TwoWay("analog", relay_antennas=2)
