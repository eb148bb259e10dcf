# SPDX-License-Identifier: GPL-3.0-or-later
"""A length tag gives its packet's length on both sides of a block."""

import numpy as np
import pytest
from gnuradio import blocks, coopnet, digital, gr
from hypothesis import given, settings
from hypothesis import strategies as st
from support.block_cases import signs
from support.flowgraphs import Rig, length_tags, tag, through
from support.models import DATA, END, packet

CODE = coopnet.RaCode(k=40)


def lengths_after(block, data, lengths, key="packet_len"):
    return [
        (at, n) for at, _, n in Rig(block, [data], tags=[length_tags(lengths, key)]).run().tags()
    ]


def test_a_packet_of_several_frames_stays_one():
    found = lengths_after(coopnet.encoder(CODE), np.zeros(160, np.uint8), [40, 80, 40])
    assert found == [(0, 160), (160, 320), (480, 160)]


def test_packets_that_make_up_a_frame_become_one():
    found = lengths_after(coopnet.ra_decoder(CODE), np.full(320, -9, np.float32), [40] * 8)
    assert found == [(0, 40), (40, 40)]


@settings(max_examples=25)
@given(st.lists(st.integers(1, 150), max_size=30))
def test_packets_of_any_lengths_leave_no_gap_and_no_overlap(lengths):
    lengths = [*lengths, 40 - sum(lengths) % 40]
    found = lengths_after(coopnet.encoder(CODE), np.zeros(sum(lengths), np.uint8), lengths)
    ends = [start + length for start, length in found]
    assert [start for start, _ in found] == [0, *ends[:-1]]
    assert ends[-1] == 4 * sum(lengths)


@pytest.mark.parametrize(("key", "expected"), [("size", [40, 160]), ("", [40, 40])])
def test_only_the_named_key_is_rewritten(key, expected):
    tags = [tag(0, "packet_len", 40), tag(0, "size", 40)]
    rig = Rig(coopnet.encoder(CODE, length_tag=key), [np.zeros(40, np.uint8)], tags=[tags]).run()
    assert [value for *_, value in rig.tags()] == expected


def test_a_tag_that_is_no_length_passes_as_it_is():
    tags = [tag(0, "packet_len", "long"), tag(40, "packet_len", -1)]
    rig = Rig(coopnet.encoder(CODE), [np.zeros(80, np.uint8)], tags=[tags]).run()
    assert rig.tags() == [(0, "packet_len", "long"), (160, "packet_len", -1)]


def test_a_packetisers_closing_frames_are_tagged_too():
    block = coopnet.packetiser(104, min_frames=4)
    assert lengths_after(block, np.zeros(4, np.uint8), [4]) == [(0, 208), (208, 104), (312, 104)]


def test_a_depacketiser_tags_each_payload_that_arrives():
    bits = np.array([packet(104, DATA, 0, b"ab"), np.ones(104), packet(104, END, 2, b"c")], "u1")
    assert lengths_after(coopnet.depacketiser(104), bits, [312]) == [(0, 2), (2, 1)]


def test_the_stock_ofdm_blocks_carry_an_encoders_words(rng):
    bits, graph = rng.integers(0, 2, (5, CODE.k), dtype=np.uint8), gr.top_block()
    source = blocks.vector_source_b(bits.ravel().tolist(), tags=length_tags([CODE.k] * 5))
    keys, words = {"packet_length_tag_key": "packet_len"}, blocks.vector_sink_b()
    pack, unpack = (blocks.repack_bits_bb(*sizes, "packet_len") for sizes in ((1, 8), (8, 1)))
    # The receiver holds the last burst back until more samples follow.
    gaps, zeros = blocks.tagged_stream_mux(8, "packet_len"), blocks.null_source(8)
    graph.connect(zeros, blocks.stream_to_tagged_stream(8, 1, 1000, "packet_len"), (gaps, 1))
    air = digital.ofdm_tx(**keys), gaps, blocks.tag_gate(8), digital.ofdm_rx(**keys)
    graph.connect(source, coopnet.encoder(CODE), pack, *air, unpack, words)
    graph.run()
    llr = 9 * signs(np.array(words.data()))
    assert through(coopnet.ra_decoder(CODE), llr)[0].tolist() == bits.ravel().tolist()
