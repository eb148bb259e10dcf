# SPDX-License-Identifier: GPL-3.0-or-later
"""Slips in a flowgraph's wiring are named when it starts, before any frame has passed."""

import numpy as np
import pytest
from gnuradio import blocks, coopnet, gr
from gnuradio.coopnet.schemes import all_schemes
from gnuradio.coopnet.simulation.simulation import Simulation
from numpy.testing import assert_array_equal
from support.flowgraphs import through

CODE = coopnet.ConvCode(200)


def nothing(size=1):
    return {1: blocks.vector_source_b, 8: blocks.vector_source_c}[size]([])


def through_links(*links):
    graph = gr.top_block()
    for link in links:
        graph.connect(nothing(), coopnet.ra_relay.sensor(CODE), link, blocks.null_sink(8))
    graph.run()
    return [link.faults() for link in links]


@pytest.mark.parametrize("length", [CODE.k, CODE.n - 1, CODE.n // 2, 2 * CODE.n])
def test_a_link_of_the_wrong_length(length, capfd):
    assert through_links(coopnet.link(length, 5)) == [{"wrong frame length": 1}]
    assert f"takes {length} symbols at a time, but each frame that it is sent has 408" in (
        capfd.readouterr().out
    )


@pytest.mark.parametrize(("length", "faults"), [(204, {}), (408, {"wrong frame length": 1})])
def test_the_length_is_followed_through_a_mapper_and_stock_blocks(length, faults):
    graph, link = gr.top_block(), coopnet.mimo_link(length, 1, 1, seed=1)
    sending = coopnet.encoder(CODE), coopnet.qpsk_mapper(), blocks.multiply_const_cc(2)
    graph.connect(nothing(), *sending, link, blocks.null_sink(8))
    graph.connect(nothing(8), (link, 1))
    graph.run()
    assert link.faults() == faults


def test_links_without_a_seed_are_warned_of_once(capfd):
    for _ in range(2):
        faults = through_links(*(coopnet.link(CODE.n, 5) for _ in range(3)))
        assert [each for each in faults if each] == [{"same seed": 1}]
        assert capfd.readouterr().out.count("same noise") == 1


def test_one_link_without_a_seed_or_several_with_one_are_meant():
    seeds = (None, 0, 0)
    assert through_links(*(coopnet.link(CODE.n, 5, seed=seed) for seed in seeds)) == [{}] * 3
    symbols = np.ones(8, np.complex64)
    assert_array_equal(*(through(coopnet.link(8, 0, seed=seed), symbols) for seed in seeds[:2]))


def said_at_start(scheme, capfd):
    graph = Simulation(scheme, coopnet.Conditions())
    for flow in graph.network.flows:
        graph.send(flow, nothing())
        graph.connect(graph.received(flow), blocks.null_sink(1))
    graph.run()
    return capfd.readouterr().out


@pytest.mark.parametrize(
    "scheme",
    [
        *(kind() for name, kind in all_schemes().items() if name != "sensor-net"),
        coopnet.marc.Marc(modulation="qpsk"),
        coopnet.multi_source.MultiSource(outer="ra"),
    ],
    ids=lambda scheme: scheme.name,
)
def test_our_schemes_are_wired_rightly(scheme, capfd):
    assert said_at_start(scheme, capfd) == ""


@pytest.mark.parametrize(
    ("scheme", "node", "place", "twin"),
    [
        (coopnet.soft_nc.SoftNc(), coopnet.soft_nc.end, "a", "soft-nc a"),
        (coopnet.soft_nc.SoftNc(relay_mode="off"), coopnet.soft_nc.end, "b", "soft-nc b"),
        (coopnet.marc.Marc(), coopnet.marc.user, 2, "marc user 2"),
        (coopnet.pnc.Pnc(sensors=2, k=200), coopnet.pnc.sensor, 1, "pnc sensor 1"),
    ],
)
def test_two_senders_with_one_number(scheme, node, place, twin, monkeypatch, capfd):
    make = node.__init__
    monkeypatch.setattr(node, "__init__", lambda own, code, _, *rest: make(own, code, place, *rest))
    assert f"two senders are both {twin}," in said_at_start(scheme, capfd)


def test_two_sources_with_one_number(monkeypatch, capfd):
    scheme, make = coopnet.multi_source.MultiSource(5), coopnet.multi_source.source.__init__

    def as_first_of_its_group(own, code, number, *rest):
        make(own, code, min(code.first_group) if number in code.first_group else number, *rest)

    monkeypatch.setattr(coopnet.multi_source.source, "__init__", as_first_of_its_group)
    assert "two senders are both source" in said_at_start(scheme, capfd)
