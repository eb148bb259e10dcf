"""The simulation of adaptive networks, and what commands make of it."""

import json

import numpy as np
import pytest
from gnuradio import blocks, coopnet, gr
from gnuradio.coopnet.network import AdaptiveNetwork, AdaptiveNode, Burst, Flow
from gnuradio.coopnet.network.bursts import HEADS, layout_of, rows_for, symbols_in
from gnuradio.coopnet.radio import BurstHeader, BurstModulator
from gnuradio.coopnet.simulation.burst_links import header_loss
from gnuradio.coopnet.simulation.stepping import SteppedNetwork
from support import OWN_WORK, air
from support.bounds import assert_rate_near
from support.commands import coopnet as command
from support.commands import coopnet_json
from support.nodes import OFFLINE

SensorNet = coopnet.sensor_net.SensorNet
PERIOD, SYMBOLS = 20_000, 500


class Chatter(AdaptiveNode):
    """Sends ones in each period, `shift` samples into it, or never."""

    def __init__(self, shift, is_beacon=False):
        super().__init__()
        self._shift, self._is_beacon, self.heard = shift, is_beacon, []
        self.due = float("inf") if shift is None else 0
        self.outboxes["a"] = coopnet.network.PacketQueue()

    def step(self, heard, now):
        self.heard += heard
        if now < self.due:
            return []
        self.due = now + PERIOD
        ones = np.ones(SYMBOLS, np.complex64)
        return [Burst(now + 15_000 + self._shift, ones, 7, is_beacon=self._is_beacon)]


def chat(shifts, rounds, conditions, coherence=1):
    makers = {
        name: lambda *_, name=name, shift=shift: Chatter(shift, name == "a")
        for name, shift in zip("abc", shifts, strict=False)
    }
    network = AdaptiveNetwork(makers, [Flow("b", "a", 100)], 10, coherence)
    stepped = SteppedNetwork(network, conditions)
    while stepped.now < rounds * PERIOD:
        stepped.advance()
    return stepped


@pytest.mark.parametrize("compact", [False, True])
@pytest.mark.parametrize("symbols", [1, 96, 97, 8191, 8192, 131_071])
def test_a_burst_takes_the_time_of_the_real_one(symbols, compact):
    burst = Burst(0, np.ones(symbols, np.complex64), compact=compact)
    real = BurstModulator().modulate(layout_of(burst.head), BurstHeader(), burst.symbols)
    assert burst.end == len(real)
    assert symbols_in(rows_for(symbols, compact), compact) >= symbols


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("head", HEADS)
@pytest.mark.parametrize("above_db", [0, 1.5])
def test_headers_are_lost_as_the_real_receiver_loses_them(head, above_db, rng):
    snr_db = (-3.5 if head.compact else -9.5) + above_db
    heard = air.over_the_air(layout_of(head), [np.ones(100, np.complex64)] * 400, snr_db, rng)
    assert_rate_near(heard.count(None), 400, header_loss(head, snr_db))


def test_the_simulation_loses_headers_at_that_rate_and_charges_for_them():
    stepped = chat([0, None], 1000, coopnet.Conditions(-9))
    assert_rate_near(1000 - len(stepped.nodes["b"].heard), 1000, header_loss(HEADS[0], -9))
    assert stepped.channel_uses == stepped.energy["a"] == 1000 * (13 * 108 + SYMBOLS)


def test_symbols_come_with_their_gain_and_unit_noise():
    heard = chat([0, None], 40, coopnet.Conditions(6)).nodes["b"].heard
    symbols, gains = np.concatenate([each.payload for each in heard], axis=1)
    assert np.abs(gains) ** 2 == pytest.approx(10**0.6)
    assert np.var(symbols - gains) == pytest.approx(1, rel=0.03)


def test_a_fade_is_reciprocal_and_lasts_its_rounds():
    nodes = chat([0, 5000], 600, coopnet.Conditions(60, channel="rayleigh"), coherence=3).nodes
    down, up = (np.array([each.snr for each in nodes[name].heard[:597]]) / 1e6 for name in "ba")
    assert list(down) == list(up)
    assert len(set(down)) == 200
    assert_rate_near(np.sum(down[::3] < 0.5), 199, 1 - np.exp(-0.5))


def test_bursts_that_overlap_jam_each_other_and_deafen_their_senders():
    stepped = chat([0, 0, None], 20, coopnet.Conditions(30, {"c-a": 50}))
    assert stepped.nodes["a"].heard == stepped.nodes["b"].heard == []
    assert {each.sender for each in stepped.nodes["c"].heard} == {0}
    symbols, gains = stepped.nodes["c"].heard[0].payload
    assert np.abs(gains) ** 2 == pytest.approx(100, rel=0.01)
    assert np.mean(np.abs(symbols - gains) ** 2) == pytest.approx(1, rel=0.05)
    assert stepped.channel_uses == 20 * (13 * 108 + SYMBOLS)


def test_a_burst_that_no_radio_could_send_in_time_is_refused():
    with pytest.raises(ValueError, match="at least a turnaround after"):
        chat([-1, None], 1, coopnet.Conditions())


@pytest.mark.parametrize("radio", ["off", pytest.param("virtual", marks=pytest.mark.slow)])
def test_the_example_of_an_adaptive_scheme_delivers(radio, tmp_path, rng):
    (tmp_path / "in").write_bytes(rng.bytes(1500))
    options = (f"--input={tmp_path / 'in'}", f"--radio={radio}")
    assert coopnet_json("run", OWN_WORK / "aloha.py", *options, prefix=OFFLINE)["intact"]


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('outboxes["sink"]', 'outboxes["snik"]', r"mine.py:\d+: a needs outboxes\['sink'\]"),
        (
            "super().__init__()\n        self._wait, self._next",
            "self._wait, self._next",
            "calls super",
        ),
        ("self.due = now + self._wait *", "self.due = now * self._wait *", "`due` must be later"),
        ("Delivered(NAMES[each.sender]", "Delivered('c'", "from a flow's sender"),
        (
            "if each.label == self._next[each.sender]:",
            "for _ in range(2):",
            "more packets than it was given",
        ),
        ("QPSK.points[:1]", "np.full(1, np.nan)", "must be finite"),
        ("flows, PAYLOAD_BYTES", "flows, 0", "whole numbers from 1"),
    ],
)
def test_a_mistake_in_it_is_named(right, wrong, cause, tmp_path):
    (tmp_path / "mine.py").write_text((OWN_WORK / "aloha.py").read_text().replace(right, wrong))
    (tmp_path / "in").write_bytes(bytes(200))
    with pytest.raises(ValueError, match=cause):
        coopnet.run(coopnet.load(f"{tmp_path}/mine.py")(), tmp_path / "in")


def test_a_link_cannot_have_two_values():
    conditions = coopnet.Conditions(links={"sensor1-sink": 0, "sink-sensor1": 20})
    with pytest.raises(ValueError, match="are one link"):
        coopnet.run(SensorNet(), conditions=conditions)
    with pytest.raises(ValueError, match="are one link"):
        coopnet.sweep(SensorNet(), 0, conditions)


def test_run_says_what_the_files_took_and_who_relayed(tmp_path, rng):
    sizes = {"a": 244 * 30, "b": 0}
    for name, size in sizes.items():
        (tmp_path / name).write_bytes(rng.bytes(size))
    inputs = [f"--input={tmp_path / name}" for name in sizes]
    options = ("--link=sink-sensor1=-inf", "--snr=12", f"--output={tmp_path}")
    report = coopnet_json("run", "sensor-net", *inputs, *options)
    assert report["links_db"] == {"sensor1-sink": -100, "sensor2-sink": 12, "sensor1-sensor2": 12}
    assert report["relayed"] == {"sensor1": {"sensor2": 31}}
    assert report["energy_per_bit"] * report["throughput"] == pytest.approx(1, rel=0.1)
    assert 0.03 < report["delay"] <= report["longest_delay"] < 2
    for number, name in enumerate(sizes, 1):
        arrived = tmp_path / f"sensor{number}-sink.bin"
        assert arrived.read_bytes() == (tmp_path / name).read_bytes()


def test_a_network_in_which_nothing_is_heard_ends():
    (point,) = coopnet.sweep(SensorNet(1), -100, max_frames=10, workers=1)
    assert (point.frames, point.frame_errors, point.throughput) == (10, 10, 0)


def test_a_missed_deadline_leaves_a_partial_file(tmp_path):
    options = ("--sensors=1", "--deadline=300ms", "--snr=-4", f"--output={tmp_path}")
    (flow,) = coopnet_json("run", "sensor-net", *options, status=1)["flows"]
    lost = sum(last - first + 1 for first, last in flow["lost"])
    assert 0 < flow["frames_lost"] == lost < flow["frames"]
    assert (tmp_path / "sensor1-sink.partial").stat().st_size == flow["bytes_delivered"]


def test_a_sweep_is_saved_whole_and_does_not_depend_on_its_workers(tmp_path):
    conditions, file = coopnet.Conditions(links={"sensor1-sink": -100}), tmp_path / "saved.json"
    one, two = (
        coopnet.sweep(SensorNet(), [5, 15], conditions, max_frames=200, workers=n, output=path)
        for n, path in ((1, file), (2, None))
    )
    assert one.report() == two.report() == coopnet.load_sweep(file).report()
    point = one[1]
    assert (point.frames, point.frame_errors, point.traffic.relayed) == (
        200,
        0,
        {"sensor1": {"sensor2": 100}},
    )
    assert point.throughput == pytest.approx(point.traffic.throughput)
    assert point.ebn0_db == pytest.approx(15 + 10 * np.log10(point.traffic.energy_per_bit))
    assert one.rows()[0]["delay"] == one[0].traffic.delay

    saved = json.loads(file.read_text())
    saved["curves"][0]["points"][0]["tail"]["traffic"]["seconds"] = -1
    file.write_text(json.dumps(saved))
    with pytest.raises(ValueError, match="is damaged"):
        coopnet.load_sweep(file)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    "conditions",
    [
        {"channel": "rician", "doppler": 1e-6, "pilots": 50},
        {"positions": {"sink": (0, 0), "sensor1": (1, 0), "sensor2": (2, 1)}},
        {
            "channel": type(
                "Ripple",
                (coopnet.ChannelModel,),
                {"gains": lambda _, rng, *shape: rng.uniform(0.5, 1, shape)},
            )
        },
    ],
)
def test_every_kind_of_channel_carries_a_file(conditions):
    deliveries = coopnet.run(SensorNet(), __file__, None, coopnet.Conditions(12, **conditions))
    assert all(each.intact for each in deliveries)


@pytest.mark.slow
def test_a_comparison_finds_its_least_energy_and_its_throughput():
    ours, baseline = coopnet_json("compare", "sensor-net --sensors 1", "--ebn0=2,6")["contenders"]
    assert (ours["retransmits"], ours["points"][0]["frame_errors"]) == (True, 0)
    assert baseline["ebn0_db_at_fer"] < ours["ebn0_db_at_fer"] < baseline["ebn0_db_at_fer"] + 0.6
    for ebn0_db, bits in zip((2, 6), ours["throughput_at_ebn0"], strict=True):
        assert 1 < bits < np.log2(1 + bits * 10 ** (ebn0_db / 10))


@pytest.mark.parametrize("dead", [False, True])
def test_the_simulated_network_block_carries_bytes_and_ends(dead, rng):
    files, graph = [rng.bytes(size) for size in (400_000, 500)], gr.top_block()
    conditions = coopnet.Conditions(25, {"sensor1-sink": -100} if dead else {})
    network = coopnet.simulated_network(SensorNet(relay=not dead), conditions)
    sinks = [blocks.vector_sink_b() for _ in files]
    for port, (data, sink) in enumerate(zip(files, sinks, strict=True)):
        graph.connect(blocks.vector_source_b(list(data)), (network, port), sink)
    graph.run()
    assert [bytes(sink.data()) for sink in sinks] == [b"" if dead else files[0], files[1]]


def test_blocks_for_fixed_slots_say_what_to_use_instead():
    with pytest.raises(ValueError, match="no fixed slots.*use simulated_network or radio_node"):
        coopnet.scheme_node(SensorNet(), "sink")
    assert "no link" in command("run", "sensor-net", "--link=sensor3-sink=0").stderr
