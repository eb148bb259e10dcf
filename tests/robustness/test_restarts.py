# SPDX-License-Identifier: GPL-3.0-or-later
import threading

import pytest
from gnuradio import analog, blocks, coopnet, gr
from gnuradio.coopnet.base.running import run_to_end
from gnuradio.coopnet.schemes import all_schemes
from gnuradio.coopnet.simulation.simulation import Simulation
from support.flowgraphs import wait_until

SLOTTED = [name for name in all_schemes() if name != "sensor-net"]


def metered(name):
    scheme = all_schemes()[name](**({"sensors": 2, "k": 200} if name == "pnc" else {}))
    graph, meters = Simulation(scheme, coopnet.Conditions(30)), []
    for flow in graph.network.flows:
        packets, meter = coopnet.packetiser(flow.k), coopnet.error_meter(flow.k)
        graph.connect(analog.random_uniform_source_b(0, 256, 1), packets)
        graph.send(flow, packets)
        graph.connect(packets, meter)
        graph.connect(graph.received(flow), (meter, 1))
        meters.append(meter)
    return graph, meters


@pytest.mark.parametrize("name", SLOTTED)
@pytest.mark.parametrize("times", [3, pytest.param(200, marks=pytest.mark.slow)])
def test_a_flowgraph_stops_anywhere_and_starts_again(name, times):
    graph, meters = metered(name)
    for _ in range(times):
        graph.start()
        graph.stop()
        graph.wait()
    graph.start()
    try:
        wait_until(lambda: min(meter.counts().frames for meter in meters) > 300)
    finally:
        graph.stop()
        graph.wait()
    assert [meter.counts().frame_errors for meter in meters] == [0] * len(meters)


@pytest.mark.parametrize("name", SLOTTED)
def test_a_running_flowgraph_can_be_read_and_steered(name):
    """As a window does it. The thread sanitizer watches this."""
    graph, meters = metered(name)
    air, states = coopnet.link(8, 0), coopnet.mimo_channel(1, [0])
    ends = [coopnet.depacketiser(flow.k) for flow in graph.network.flows]
    for flow, end in zip(graph.network.flows, ends, strict=True):
        graph.connect(graph.received(flow), end, blocks.null_sink(1))
    probe = blocks.probe_signal_c()
    graph.connect(states, blocks.throttle(8, 10_000), air, probe)

    def settled():
        air.set_snr_db(100)
        states.set_snr_db([20])
        assert [end.faults() for end in ends] == [{}] * len(ends)
        counts = [meters[0].counts().frames, ends[0].status().delivered_frames]
        return min(counts) > 20 and probe.level() == pytest.approx(1e6, rel=1e-3)

    graph.start()
    try:
        wait_until(settled)
    finally:
        graph.stop()
        graph.wait()


def test_an_adaptive_network_stops_anywhere_and_starts_again():
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    network = coopnet.simulated_network(coopnet.sensor_net.SensorNet(1))
    graph.connect(blocks.vector_source_b([7], True), network, sink)
    for wanted in (0, 0, 1000, 0, 50_000):
        sink.reset()
        graph.start()
        wait_until(lambda wanted=wanted: len(sink.data()) >= wanted)
        graph.stop()
        graph.wait()
    assert set(sink.data()) == {7}


def test_an_error_ends_a_run_without_two_waits_at_once():
    # GNU Radio joins its threads in each, and the second join can throw and never return.
    graph, _ = metered("ra-relay")
    wait, begun, second, inside = graph.wait, threading.Event(), threading.Event(), []

    def lingering_wait():
        inside.append(None)
        if len(inside) > 1:
            second.set()
        elif not begun.is_set():
            begun.set()
            wait()
            second.wait(0.3)
        inside.pop()

    def fail():
        begun.wait()
        raise OSError("the disk is full")

    graph.wait = lingering_wait
    with pytest.raises(OSError, match="the disk is full"):
        run_to_end(graph, fail)
    assert not second.is_set()
