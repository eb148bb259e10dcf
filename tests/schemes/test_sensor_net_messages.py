# SPDX-License-Identifier: GPL-3.0-or-later
"""sensor-net's traffic from the sink, and its messages, in simulation."""

import runpy

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.network import PacketQueue
from gnuradio.coopnet.network.feeders import Feeder
from gnuradio.coopnet.packets.fair_queue import FairQueue
from gnuradio.coopnet.packets.message_packing import Unpacker, holds_messages
from gnuradio.coopnet.schemes.sensor_net import SensorNet
from gnuradio.coopnet.simulation.message_run import MessageRun
from support import ROOT
from support.sensor_net import DEAD

HIDDEN = {"sensor1-sink": DEAD}
UP, DOWN = "sensor1-sink", "sink-sensor1"


class Talk(MessageRun):
    def __init__(self, scheme, snr_db=20, links=None, **conditions):
        network = scheme.network()
        names = [flow.name for flow in network.message_flows]
        self.queues = {name: FairQueue(lambda message: len(message) == 84, 10**7) for name in names}
        self.got = {name: [] for name in names}
        self.unpackers = {name: Unpacker(self.got[name].append) for name in names}
        conditions = coopnet.Conditions(snr_db, links or {}, **conditions)
        super().__init__(network, conditions, self.queues, self.unpackers)
        self.seconds, self.each_step = 0, lambda: None
        self.until(lambda: all(node.joined for node in self.network.nodes.values()))

    def until(self, condition, seconds=60):
        began = self.seconds
        while not condition():
            assert self.seconds < began + seconds, "it never came to pass"
            self.seconds += 0.004
            self.each_step()
            self.run_until(self.seconds)
        return self.seconds - began

    def wait(self, seconds):
        end = self.seconds + seconds
        self.until(lambda: self.seconds >= end, seconds + 1)

    def send(self, flow, *messages):
        """Gives the seconds that the last took."""
        for message in messages:
            self.queues[flow].put(message)
        return self.until(lambda: messages[-1] in self.got[flow])


def sweep(scheme, snr_db, packets=1500, links=None, **conditions):
    conditions = coopnet.Conditions(links=links or {}, **conditions)
    (point,) = coopnet.sweep(scheme, snr_db, conditions, packets, packets, workers=1)
    assert point.frame_errors == 0
    return point.throughput


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(("snr_db", "least"), [(10, 0.85), (-4, 0.8), (0, 0.8), (20, 0.85)])
def test_the_sink_sends_nearly_as_well_as_it_receives(snr_db, least):
    up, down = (sweep(SensorNet(1, direction=each), snr_db) for each in ("up", "down"))
    assert least * up < down < np.log2(1 + 10 ** (snr_db / 10))


@pytest.mark.quick_every(5)
@pytest.mark.parametrize(
    ("k", "links", "channel"),
    [
        (2000, {"sensor1-sensor2": 3}, "awgn"),
        (2000, {"sensor2-sink": -2}, "awgn"),
        (2000, {}, "rayleigh"),
        (96, {}, "awgn"),
        (32_000, {"sensor1-sensor2": -3}, "awgn"),
    ],
)
def test_files_go_both_ways_through_a_relay(k, links, channel, tmp_path, rng):
    (tmp_path / "in").write_bytes(rng.bytes(12_000 if k > 100 else 2000))
    conditions = coopnet.Conditions(15, HIDDEN | links, channel)
    got = coopnet.run(SensorNet(k=k, direction="both"), tmp_path / "in", None, conditions)
    assert [each.intact for each in got] == [True] * 4
    assert set(got.traffic.relayed["sink"]) == {"sensor2"}


def test_a_relay_decodes_nothing_of_what_it_passes_down(monkeypatch):
    talk, decoders = Talk(SensorNet(), links=HIDDEN), set()
    decode, step = coopnet.RaCode._decode, talk.network._step

    def stepped(name, heard):
        monkeypatch.setattr(coopnet.RaCode, "_decode", lambda *a: decoders.add(name) or decode(*a))
        step(name, heard)

    talk.network._step = stepped
    talk.send(DOWN, bytes(5000))
    assert decoders == {"sensor1"}


def test_the_sinks_messages_outlive_the_direct_link_and_then_the_relay(rng):
    talk = Talk(SensorNet(3), 15)
    talk.queues[DOWN].put(sent := rng.bytes(65_535))
    talk.wait(0.15)
    talk.network.set_snr_db("sensor1", "sink", DEAD)
    talk.until(lambda: talk.status()["sensors"]["sensor1"]["relay"])
    talk.wait(0.3)
    talk.network.stop(talk.status()["sensors"]["sensor1"]["relay"])
    assert talk.got[DOWN] == []
    talk.until(lambda: talk.got[DOWN], seconds=8)
    assert talk.got[DOWN] == [sent]


@pytest.mark.parametrize("flow", [UP, DOWN])
def test_small_messages_share_a_frame(flow):
    talk, (sender, receiver) = Talk(SensorNet(1)), flow.split("-")
    talk.network.set_snr_db("sensor1", "sink", DEAD)
    talk.wait(0.1)
    talk.queues[flow].put(bytes(237))  # a full packet, by which the sink learns of the outage
    talk.wait(1)
    for number in range(40):  # each comes in a step of its own
        talk.queues[flow].put(bytes([number]) * 9)
        talk.wait(0.1)
    talk.network.set_snr_db("sensor1", "sink", 20)
    outbox = talk.network.nodes[sender].outboxes[receiver]
    talk.until(lambda: outbox.drained)
    assert (len(talk.got[flow]), outbox.accounted) == (41, 1 + -(-40 * 11 // 239))


@pytest.mark.parametrize("flow", [UP, DOWN])
def test_what_misses_its_deadline_is_counted_though_nothing_follows(flow, rng):
    talk = Talk(SensorNet(1, deadline=0.4))
    talk.send(flow, b"first")
    talk.network.set_snr_db("sensor1", "sink", DEAD)
    talk.wait(0.1)
    for size in (1, 3000, 10, 10):
        talk.queues[flow].put(rng.bytes(size))
    talk.wait(1.5)
    talk.network.set_snr_db("sensor1", "sink", 20)
    talk.until(lambda: talk.unpackers[flow].lost == 4, seconds=5)
    assert talk.got[flow] == [b"first"]


@pytest.mark.parametrize(
    ("load", "most"),
    [(None, 0.2), *(pytest.param(each, 0.45, marks=pytest.mark.slow) for each in (UP, DOWN))],
)
def test_a_round_trip_through_the_relay_is_short_in_air_time(load, most, rng):
    talk, times = Talk(SensorNet(), links=HIDDEN), []

    def keep_busy():
        while load and talk.queues[load].waiting < 4:
            talk.queues[load].put(bytes(1500))

    talk.each_step = keep_busy
    for _ in range(25 if load else 7):  # under load they spread from 0.25 to 0.55 s
        talk.wait(rng.uniform(0.4, 0.5))
        times.append(talk.send(UP, rng.bytes(84)) + talk.send(DOWN, rng.bytes(84)))
    assert np.median(times) < most
    if load:
        shown = talk.status()["sensors"]["sensor1"]["goodput" if load == UP else "goodput_down"]
        assert shown == pytest.approx(8 * 1500 * len(talk.got[load]) / talk.seconds, rel=0.25)
        assert shown > 600e3


def test_a_users_own_adaptive_scheme_carries_messages(rng):
    talk = Talk(runpy.run_path(str(ROOT / "examples/own-work/aloha.py"))["SCHEME"]())
    talk.send("a-sink", *(sent := [b"a", rng.bytes(300), b"b"]))
    assert talk.got == {"a-sink": sent, "b-sink": []}


def test_a_tiny_file_never_passes_for_messages():
    parts, outbox = [b"\xff\xd8 a picture", b""], PacketQueue()
    Feeder(lambda count: parts.pop(0), 57, ends_short=True).fill(outbox, 0)
    assert [(each.last, holds_messages(each)) for each in outbox.packets] == [(0, 0), (1, 0)]


@pytest.mark.slow
@pytest.mark.parametrize(("snr_db", "channel"), [(15, "awgn"), (2, "awgn"), (15, "rayleigh")])
def test_sixteen_sensors_all_talk_and_listen_and_none_starves(snr_db, channel, rng):
    hidden = {f"sensor{n}-sink": DEAD for n in range(1, 5)}
    talk = Talk(SensorNet(16), snr_db, hidden, channel=channel)
    sent = {flow: [rng.bytes(size) for size in (20, 2000, 1, 300)] for flow in talk.queues}
    for flow, messages in sent.items():
        for message in messages:
            talk.queues[flow].put(message)
    assert talk.until(lambda: talk.got == sent) < 10
