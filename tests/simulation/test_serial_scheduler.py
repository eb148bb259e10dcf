# SPDX-License-Identifier: GPL-3.0-or-later
"""One thread gives what GNU Radio's scheduler gives."""

import runpy

import numpy as np
import pytest
from gnuradio import analog, blocks, coopnet, gr
from gnuradio.coopnet._native import SerialScheduler, delay_line, random_packets, value_log
from gnuradio.coopnet.experiments.sweep.chunks import Chunk, run_chunk
from gnuradio.coopnet.schemes import all_schemes
from gnuradio.coopnet.simulation import simulation
from numpy.testing import assert_array_equal
from support import ROOT

SCHEMES = [
    ("relay", {"k": 200}),
    ("relay", {"k": 200, "protocol": "incremental", "relays": 2, "select": "best"}),
    ("two-way", {"k": 200, "protocol": "analog"}),
    ("ra-relay", {"k": 200}),
    ("pnc", {"k": 100, "sensors": 2}),
    ("soft-nc", {}),
    ("marc", {}),
    ("multi-source", {"k": 100, "outer": "ra"}),
    ("stop_and_wait", {}),
]


def run_serially(graph):
    scheduler = SerialScheduler.of(graph._impl)
    scheduler.start()
    scheduler.wait()


def as_floats(length):
    return coopnet.function_block(lambda bits: bits, [(np.uint8, length)], [(np.float32, length)])


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(("name", "settings"), SCHEMES)
def test_a_chunk_runs_in_one_thread_and_counts_the_same(name, settings, monkeypatch):
    kind = (
        all_schemes().get(name) or runpy.run_path(f"{ROOT}/examples/own-work/{name}.py")["SCHEME"]
    )
    chunk = Chunk(kind(**settings), coopnet.Conditions(-2, channel="rayleigh"), 300)
    with monkeypatch.context() as patched:
        patched.delattr(gr.top_block, "start")
        serial = run_chunk(chunk)
    monkeypatch.setattr(simulation, "SerialScheduler", type("Off", (), {"of": lambda graph: None}))
    assert serial == run_chunk(chunk)
    assert serial.overall.bit_errors > 0


@pytest.mark.parametrize("k", [7, 96, 203])
def test_the_random_packets_are_those_of_the_stock_blocks(k):
    graph, ours, theirs = gr.top_block(), blocks.vector_sink_b(), blocks.vector_sink_b()
    packing = [coopnet.packetiser(k)] if k >= 96 else []
    drawn = analog.random_uniform_source_b(0, 256 if packing else 2, 5)
    graph.connect(drawn, *packing, blocks.head(1, 300 * k), theirs)
    graph.connect(random_packets(k, 300, 5), ours)
    graph.run()
    assert ours.data() == theirs.data()


@pytest.mark.parametrize("block", [lambda: blocks.copy(1), lambda: coopnet.packetiser(96)])
def test_a_block_that_needs_a_thread_is_left_to_gnu_radio(block):
    graph = gr.top_block()
    graph.connect(random_packets(8, 1, 1), block(), blocks.null_sink(1))
    assert SerialScheduler.of(graph._impl) is None


@pytest.mark.parametrize("seed", range(12))
def test_any_graph_of_sums_and_delays_gives_what_numpy_does(seed):
    rng, graph = np.random.default_rng(seed), gr.top_block()
    items, lengths = 600 * 240, [1, 5, 48, 240, 2400]
    first = as_floats(30)
    graph.connect(random_packets(60, items // 60, seed + 1), first)
    steps, streams = [], [first]
    for _ in range(8):
        a, b = rng.integers(len(streams), size=2)
        length, delay = int(rng.choice(lengths)), int(rng.choice([0, 0, 3]))
        port = (np.float32, length)
        streams.append(coopnet.function_block(np.subtract, [port, port], [port]))
        later = streams[b]
        if delay:
            into, later = delay_line(4, 240, delay)
            graph.connect(streams[b], into)
        graph.connect(streams[a], (streams[-1], 0))
        graph.connect(later, (streams[-1], 1))
        steps.append((a, b, 240 * delay))
    logs = [value_log() for _ in streams]
    for stream, log in zip(streams, logs, strict=True):
        graph.connect(stream, log)
    run_serially(graph)

    expected = [logs[0].values()]
    assert expected[0].shape == (items,)
    for (a, b, delay), log in zip(steps, logs[1:], strict=True):
        expected.append(expected[a] - np.pad(expected[b], (delay, 0))[:items])
        assert_array_equal(log.values(), expected[-1])


def test_an_error_ends_even_an_endless_source():
    graph, log = gr.top_block(), value_log()
    source, port = random_packets(50, 2**62, 1), [(np.uint8, 50)]
    failing = coopnet.function_block(lambda bits: bits[:, :1], port, port)
    graph.connect(source, failing, blocks.null_sink(1))
    graph.connect(source, counting := as_floats(50), log)
    run_serially(graph)
    assert (failing.faults(), counting.faults()) == ({"stopped": 1}, {})
    assert len(log.values()) < 10**6


def test_a_partial_frame_is_reported():
    graph, longer, log = gr.top_block(), as_floats(7), value_log()
    graph.connect(random_packets(5, 3, 1), longer, log)
    run_serially(graph)
    assert (len(log.values()), longer.faults()) == (14, {"partial frame": 1})
