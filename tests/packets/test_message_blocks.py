# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that take and give PDUs, in flowgraphs."""

import json

import numpy as np
import pmt
import pytest
from gnuradio import blocks, coopnet, gr
from gnuradio import pdu as stock
from support import ROOT
from support.flowgraphs import wait_until
from support.messages import Box, Post, running

SCHEMES = [
    coopnet.two_way.TwoWay(),
    coopnet.ra_relay.RaRelay(),
    coopnet.relay.Relay(protocol="incremental"),
    coopnet.marc.Marc(),
    coopnet.multi_source.MultiSource(),
    coopnet.pnc.Pnc(),
    coopnet.soft_nc.SoftNc(),
]


def packets_of(messages, k=2000, **options):
    """A finite input, and a flowgraph that must end by itself."""
    tags, start = [], 0
    for message in messages:
        tags.append(
            gr.python_to_tag([start, pmt.intern("n"), pmt.from_long(len(message)), pmt.PMT_F])
        )
        start += len(message)
    graph, source = gr.top_block(), blocks.vector_source_b(list(b"".join(messages)), tags=tags)
    source.set_min_output_buffer(2**18)
    pdus, out = stock.tagged_stream_to_pdu(gr.types.byte_t, "n"), blocks.vector_sink_b()
    packetiser = coopnet.message_packetiser(k, 0, **options)
    graph.connect(source, pdus)
    graph.msg_connect(pdus, "pdus", packetiser, "pdus")
    graph.connect(packetiser, out)
    graph.run()
    return np.array(out.data(), np.uint8).reshape(-1, k), packetiser.counts()


def messages_in(packets):
    graph, depacketiser = gr.top_block(), coopnet.message_depacketiser(packets.shape[1])
    graph.connect(blocks.vector_source_b(packets.ravel().tolist()), depacketiser)
    box = Box(graph, depacketiser)
    with running(graph):
        wait_until(lambda: depacketiser.nitems_read(0) == packets.size)
        graph.wait()
    return box.messages(), depacketiser


@pytest.mark.parametrize("k", [136, 2003, 100_000])
def test_messages_keep_their_boundaries_and_the_graph_ends(k, rng):
    sent = [rng.bytes(size) for size in (1, 2, 239, 1500, 65_535 if k > 136 else 3, 1)]
    assert messages_in(packets_of(sent, k)[0])[0] == sent


def test_a_damaged_frame_costs_only_its_messages_and_is_counted(rng):
    sent = [rng.bytes(1000), b"after"]
    packets, _ = packets_of(sent)
    packets[1, 700] ^= 1
    got, block = messages_in(packets)
    assert (got, block.counts().lost) == ([b"after"], 1)
    assert block.faults() == {"bad packet": 1, "lost message": 1}


def test_files_and_messages_are_not_taken_for_each_other():
    stored = np.unpackbits(np.fromfile(ROOT / "tests/fixtures/packets-2.bin", np.uint8))
    assert messages_in(stored.reshape(-1, 200))[1].faults() == {"wrong traffic": 3}
    for bits, expected in [
        (stored, b"a short line\na full packet\n"),
        (packets_of([b"a"], 200)[0], b""),
    ]:
        graph, block, out = gr.top_block(), coopnet.depacketiser(200), blocks.vector_sink_b()
        graph.connect(blocks.vector_source_b(bits.ravel().tolist()), block, out)
        graph.run()
        assert (bytes(out.data()), "wrong traffic" in block.faults()) == (expected, not expected)


def test_small_messages_share_a_frame_and_a_flood_is_dropped_and_counted():
    graph, block = gr.top_block(), coopnet.message_packetiser(2000, 1e-6, queue=52 * 30)
    post, out = Post(graph, block), blocks.vector_sink_b()
    graph.connect(block, out)
    with running(graph):
        wait_until(lambda: len(out.data()) == 2000)  # and the next is not due for days
        post.send(*[bytes(20)] * 100, b"", bytes(65_536))
        wait_until(lambda: block.counts().refused == 2)
    assert (block.counts().waiting, block.counts().dropped) == (30, 70)
    source = block._maker._source
    assert len(list(iter(lambda: source.packer.has_more and source.next_packet(0).size, 0))) == 3


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("scheme", SCHEMES, ids=lambda scheme: scheme.name)
def test_every_scheme_carries_one_flows_messages_while_the_others_idle(scheme, rng):
    graph, flows = gr.top_block(), scheme.network().flows
    network = coopnet.simulated_network(scheme, coopnet.Conditions(30))
    senders = [coopnet.message_packetiser(flow.k, 500) for flow in flows]
    receivers = [coopnet.message_depacketiser(flow.k) for flow in flows]
    for port, (sender, receiver) in enumerate(zip(senders, receivers, strict=True)):
        graph.connect(sender, (network, port))
        graph.connect((network, port), receiver)
    post, box = Post(graph, senders[-1]), Box(graph, receivers[-1])
    with running(graph):
        for count, size in enumerate((1, 3000, 20), 1):
            post.send(message := rng.bytes(size))
            wait_until(lambda count=count: len(box) == count)
            assert box.messages()[-1] == message
    assert [each.counts().lost for each in receivers] == [0] * len(flows)


def test_a_live_network_carries_both_ways_and_follows_its_links(rng):
    graph, links = gr.top_block(), {"sensor1-sink": -100}
    network = coopnet.live_network(coopnet.sensor_net.SensorNet(), coopnet.Conditions(15, links))
    posts = [Post(graph, network, f"send{port}") for port in (0, 2)]
    boxes = [Box(graph, network, f"received{port}") for port in (0, 2)]
    view, statuses = coopnet.network_view(), Box(graph, network, "status")
    graph.msg_connect(network, "status", view, "status")

    def relay():
        return next((each.relay for each in view.sensors() if each.name == "sensor1"), "unknown")

    with running(graph):
        sent = [rng.bytes(size) for size in (1, 5000)]
        for post in posts:
            post.send(*sent)
        wait_until(lambda: network.counts()["sensor1-sink"].sent == 2)
        graph.lock()  # which must lose nothing
        graph.unlock()
        wait_until(lambda: list(map(len, boxes)) == [2, 2] and relay() == "sensor2")
        network.set_links(15, {})
        wait_until(lambda: posts[0].send(b"more") or relay() is None)
    assert [box.messages()[:2] for box in boxes] == [sent, sent]
    assert [pmt.to_python(pmt.car(box.pdus()[0])) for box in boxes] == [
        {"sender": "sensor1"},
        {"sender": "sink"},
    ]
    assert "sensor2" in json.loads(statuses.messages()[-1])["sensors"]


def test_a_view_takes_any_message():
    graph, view = gr.top_block(), coopnet.network_view()
    post = Post(graph, view, "status")
    with running(graph):
        post.send(b"[1]", b'{"sensors": {"a": 1}}', b'{"sensors": []}', b"\xff", b"[" * 10_000)
        wait_until(lambda: view.faults() == {"bad status": 2})
    assert view.sensors() == []


def test_nonsense_is_refused():
    with pytest.raises(ValueError, match="has fixed slots: put a simulated_network between"):
        coopnet.live_network(coopnet.relay.Relay())
    with pytest.raises(ValueError, match="frame_rate must be from 0"):
        coopnet.message_packetiser(2000, -1)
    with pytest.raises(ValueError, match="queue must be from 1"):
        coopnet.message_packetiser(2000, queue=0)
