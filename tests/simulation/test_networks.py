# SPDX-License-Identifier: GPL-3.0-or-later
"""Slots, headers, silence and feedback in the simulator, through nodes that are functions."""

import gc
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, coopnet
from gnuradio.coopnet.experiments.sweep.chunks import Chunk, run_chunk
from gnuradio.coopnet.network import (
    Fading,
    Flow,
    HeaderField,
    Network,
    NodeBlock,
    NodeFunction,
    Sent,
    Slot,
    Transmission,
    Wire,
)
from gnuradio.coopnet.simulation.simulation import Simulation
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erfc
from support import OWN_WORK
from support.bounds import assert_rate_near
from support.flowgraphs import wait_until

StopAndWait = coopnet.load(f"{OWN_WORK}/stop_and_wait.py")


def simulation(network, rounds=0, conditions=None):
    @dataclass(frozen=True)
    class Given(coopnet.Scheme):
        def network(self):
            return network

    return Simulation(Given(), conditions or coopnet.Conditions(100), rounds)


def simulate(network, packets, conditions=None):
    """What arrives, and the flowgraph."""
    graph, sink = simulation(network, len(packets), conditions), blocks.vector_sink_b()
    graph.send(network.flows[0], blocks.vector_source_b(np.ravel(packets).tolist()))
    graph.connect(graph.received(network.flows[0]), sink)
    graph.run_to_end()
    return np.reshape(sink.data(), np.shape(packets)), graph


def heard_of(sender, slots, packets, conditions=None, **more):
    """Each port of the node "b", for all rounds."""
    ports = [
        port.name
        for slot in slots
        for t in getattr(slot, "transmissions", [slot])
        for port in t.listeners
    ]
    ports, batches = list(dict.fromkeys(ports)), []

    def listener(*heard):
        batches.append(heard)
        return np.zeros((len(heard[0].gains), 1))

    nodes = {"a": sender, "b": NodeFunction(listener, ports)}
    _, graph = simulate(Network(nodes, [Flow("a", "b", 1)], slots, **more), packets, conditions)

    def joined(port, part):
        return np.concatenate([part(batch[ports.index(port)]) for batch in batches])

    return joined, graph


@pytest.mark.parametrize("tries", [1, 2, 4])
def test_stop_and_wait_has_the_error_rate_energy_and_air_time_of_its_tries(tries):
    lost = 1 - (1 - erfc(10 ** (4 / 20)) / 2) ** 96
    (point,) = coopnet.sweep(StopAndWait(96, "none", tries=tries), 4, None, 10**6, 4000, workers=1)
    assert_rate_near(point.frame_errors, 4000, lost**tries)
    mean_tries = sum(lost**i for i in range(tries))
    assert point.air_time * tries == pytest.approx(mean_tries, rel=0.03)
    assert point.ebn0_db == pytest.approx(4 + 10 * np.log10(point.air_time * tries))
    assert (
        "headers are never lost, and cost no energy or air time" in point.setup.assumptions
    ) == (tries > 1)


def test_silence_is_heard_as_zeros_and_a_length_cuts_a_frame_short():
    def sender(packets):
        return Sent(np.ones((len(packets), 8)), {"length": 2, "x": -1.3}, where=packets)

    header = [HeaderField("length", 4), HeaderField("x", 4, True, 0.5)]
    heard, graph = heard_of(
        sender, [Transmission("a", 8, {"b": "ab"}, header)], [[1], [0], [0], [1]]
    )
    sent = np.outer([1, 0, 0, 1], [1, 1, 0, 0, 0, 0, 0, 0])
    assert_allclose(heard("a", lambda each: each.symbols), 1e5 * sent)
    assert_allclose(heard("a", lambda each: each.gains), 1e5 * sent)
    assert_array_equal(heard("a", lambda each: each.present), [1, 0, 0, 1])
    assert_array_equal(heard("a", lambda each: each.header["x"]), [-1.5, 0, 0, -1.5])
    assert graph.usage.unspent() == (3.5, 3.5)


def test_two_slots_on_one_link_share_their_fade_but_not_their_noise():
    def sender(packets):
        return np.tile(np.repeat([1, 2], 50), (len(packets), 1))

    slots = [Transmission("a", 50, {f"b.part{i}": "ab"}, start=50 * i) for i in range(2)]
    heard, _ = heard_of(
        sender, slots, np.ones((200, 1), int), coopnet.Conditions(0, {}, "rayleigh")
    )
    assert_array_equal(*(heard(f"part{i}", lambda each: each.gains) for i in range(2)))
    noises = [
        heard(f"part{i}", lambda h, i=i: (h.symbols - (i + 1) * h.gains).ravel()) for i in range(2)
    ]
    assert_allclose(np.cov(noises), np.eye(2), atol=0.05)


def test_overlapping_and_weighted_antennas_are_heard_through_the_sounded_matrix(rng):
    weights = rng.normal(size=(2, 2, 216)).view(complex)
    sent = rng.normal(size=(2, 400)).view(complex)

    def sender(packets):
        streams = {f"x{i}": np.tile(sent[i], (len(packets), 1)) for i in range(2)}
        return streams | {"weights": packets[:, :, None, None] * weights}

    slots = [
        Slot([Transmission("a", 0, {"b.sounding": "ab"}, antenna=i) for i in range(2)]),
        Slot([Transmission(f"a.x{i}", 200, {"b": "ab"}, weights="a.weights") for i in range(2)]),
    ]
    conditions = coopnet.Conditions(80, {}, "rayleigh")
    heard, graph = heard_of(sender, slots, [[0], [1], [0]], conditions, antennas={"a": 2, "b": 3})
    powers, weighted = (abs(sent) ** 2).mean(axis=1), (abs(weights) ** 2).sum(axis=1).mean(axis=1)
    spent = np.mean(powers * (1 + 2 * weighted))  # the first round has no weights yet
    assert graph.usage.unspent().energy == pytest.approx(3 - spent, rel=1e-5)
    channels = heard("sounding", lambda each: each.gains)[:, 0]
    applied = np.stack([np.eye(2)[..., None] + 0 * weights, weights, weights])[
        ..., np.arange(200) % 108
    ]
    gains = np.einsum("fra,fsai->firs", channels, applied)
    assert_allclose(heard("a", lambda each: each.gains), gains, atol=0.1)
    assert_allclose(
        heard("a", lambda each: each.symbols), np.einsum("firs,si->fri", gains, sent), atol=5
    )


def counting(conversations, delay=1, fades=None):
    """Each conversation's count goes round the loop, and its lowest bit comes out."""

    def a(packets, b):
        return Sent(
            np.ones((len(packets), 1)), {"count": (b.header["count"] + packets[:, 0]) % 256}
        )

    def b(a):
        if fades is not None:
            fades.append(a.gains[:, 0])
        return {"packets": a.header["count"] % 2, "symbols": Sent(header=a.header)}

    header = [HeaderField("count", 8)]
    slots = [
        Transmission("a", 1, {"b": "ab"}, header, fading=Fading(rounds=3)),
        Transmission("b", 0, {"a": "ba"}, header, delay=delay),
    ]
    return Network({"a": a, "b": b}, [Flow("a", "b", 1)], slots, conversations=conversations)


@pytest.mark.parametrize(
    ("conversations", "delay", "rounds"), [(1, 1, 50), (7, 2, 700), (64, 1, 1), (64, 1, 0)]
)
def test_feedback_reaches_its_own_conversation_after_the_delay(conversations, delay, rounds, rng):
    packets, step = rng.integers(0, 2, (rounds, 1)), conversations * delay
    expected = [packets[i % step : i + 1 : step].sum() % 2 for i in range(rounds)]
    assert_array_equal(simulate(counting(conversations, delay), packets)[0].ravel(), expected)


def test_fades_run_in_each_conversations_own_time():
    fades = []
    simulate(counting(4, fades=fades), np.ones((24, 1), int), coopnet.Conditions(0, {}, "rayleigh"))
    by_fade = np.concatenate(fades).reshape(2, 3, 4)
    assert (by_fade == by_fade[:, :1]).all()
    assert len(set(by_fade.ravel())) == 8


def test_a_wire_with_a_delay_is_a_nodes_memory():
    def sender(packets, memory):
        return {"symbols": memory + packets, "memory": memory + packets}

    slots, memory = [Transmission("a", 1, {"b": "ab"})], [Wire("a", "a", delay=1)]
    heard, _ = heard_of(sender, slots, [[1]] * 6, wires=memory, conversations=2)
    assert_allclose(heard("a", lambda each: each.symbols[:, 0]), 1e5 * np.repeat([1, 2, 3], 2))


def test_a_loop_stops_anywhere_and_starts_afresh():
    network, sink = counting(5), blocks.vector_sink_b()
    graph = simulation(network)
    graph.send(network.flows[0], blocks.vector_source_b([1], True))
    graph.connect(graph.received(network.flows[0]), sink)
    for _ in range(3):
        sink.reset()
        graph.start()
        wait_until(lambda: len(sink.data()) >= 10)
        graph.stop()
        graph.wait()
        assert sink.data()[:10] == [1] * 5 + [0] * 5


@pytest.mark.parametrize(("control_db", "aligned"), [(30, [0, 1, 1, 1]), (-100, [0, 0, 0, 0])])
def test_pncs_feedback_aligns_the_streams_from_a_fades_second_round_on(control_db, aligned):
    network = coopnet.pnc.Pnc(
        1, 2, 6, 100, precoder="align", protocol="radio", coherence=4
    ).network()
    probe, gains = NodeBlock("probe", {"shared": {"gains": 8}}, {}), blocks.vector_sink_c()
    probe.connect(probe, gains)
    network.nodes["relay"] = [network.nodes["relay"], probe]
    graph = simulation(network, 0, coopnet.Conditions(30, {"rd": control_db}, "rayleigh"))
    for flow in network.flows:
        graph.send(flow, blocks.vector_source_b([0] * 100 * 80))
        graph.connect(graph.received(flow), blocks.null_sink(1))
    graph.run_to_end()
    sensor, stream = np.reshape(gains.data(), (20, 4, 300, 2, 2))[:, :, 0].transpose(3, 0, 1, 2)
    cosines = abs((sensor * stream.conj()).sum(-1)) / norm(sensor, axis=-1) / norm(stream, axis=-1)
    assert_array_equal(cosines.mean(axis=0) > 0.98, aligned)


def test_pncs_radio_protocol_can_be_swept():
    scheme = coopnet.pnc.Pnc(2, k=100, protocol="radio", coherence=5)
    result = coopnet.sweep(scheme, [-15, 10], max_frames=40, vary={"precoder": ["none", "align"]})
    assert result.fer.tolist() == [1, 0, 1, 0]
    assert not any("is told" in each for each in result.setups[1].assumptions)


@pytest.mark.parametrize(
    "scheme",
    [
        coopnet.relay.Relay("incremental", 2, "best", k=100),
        coopnet.soft_nc.SoftNc(),
        coopnet.pnc.Pnc(1, k=100),
    ],
    ids=["functions", "blocks", "matrices"],
)
def test_a_finished_chunk_holds_no_buffers_while_it_waits_for_the_garbage_collector(scheme):
    def buffers():
        return re.findall("SYSV|/dev/shm|\\(deleted\\)", Path("/proc/self/maps").read_text())

    gc.collect()
    gc.disable()
    try:
        before = buffers()
        run_chunk(Chunk(scheme, coopnet.Conditions(3), 8))
        assert len(buffers()) <= len(before)
    finally:
        gc.enable()
