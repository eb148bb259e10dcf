# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio import analog, coopnet
from gnuradio.coopnet.experiments.simulation import Simulation
from gnuradio.coopnet.schemes import all_schemes
from support.flowgraphs import wait_until


@pytest.mark.parametrize("name", all_schemes())
@pytest.mark.parametrize("times", [3, pytest.param(200, marks=pytest.mark.slow)])
def test_a_flowgraph_stops_anywhere_and_starts_again(name, times):
    scheme = all_schemes()[name]()
    graph, meters = Simulation(scheme, coopnet.Conditions(30)), []
    for flow in graph.network.flows:
        packets, meter = coopnet.packetiser(flow.k), coopnet.error_meter(flow.k)
        graph.connect(
            analog.random_uniform_source_b(0, 256, 1), packets, graph.network.endpoint(flow.sender)
        )
        graph.connect(packets, meter)
        graph.connect(graph.network.endpoint(flow.receiver), (meter, 1))
        meters.append(meter)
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
