import numpy as np
import pytest
from gnuradio import blocks, coopnet, gr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support.flowgraphs import held_open, through, wait_until
from support.models import DATA, END, IDLE, packet

K = 104  # two bytes of payload


def receive(*packets):
    block = coopnet.depacketiser(K)
    return through(block, np.array(packets))[0].tobytes(), block.status(), block.faults()


@given(st.binary(max_size=200), st.integers(96, 400))
def test_any_bytes_come_back(data, k):
    (bits,) = through(coopnet.packetiser(k), np.frombuffer(data, np.uint8))
    receiver = coopnet.depacketiser(k)
    assert through(receiver, bits)[0].tobytes() == data
    assert receiver.status().complete
    assert receiver.faults() == {}


def test_the_end_is_marked_and_idle_frames_fill_the_slots():
    (bits,) = through(coopnet.packetiser(K, min_frames=4), np.frombuffer(b"abc", np.uint8))
    expected = [packet(K, DATA, 0, b"ab"), packet(K, END, 1, b"c"), *[packet(K, IDLE, 2)] * 2]
    assert_array_equal(bits, np.ravel(expected))
    data, status, _ = receive(*expected)
    assert (data, status.complete) == (b"abc", True)


def sending(graph, size):
    packets = coopnet.packetiser(K)
    graph.connect(blocks.vector_source_b([1] * size), packets)
    return packets


def frames_out(graph, *ends):
    sinks = [blocks.vector_sink_b() for _ in ends]
    for end, sink in zip(ends, sinks, strict=True):
        graph.connect(end, sink)
    graph.run()
    return [len(sink.data()) / K for sink in sinks]


@settings(max_examples=15)
@given(st.lists(st.integers(0, 3000), min_size=3, max_size=3))
def test_senders_whose_packets_meet_idle_until_the_longest_file_ends(sizes):
    graph, joined = gr.top_block(), blocks.xor_bb()
    first, second, apart = (sending(graph, size) for size in sizes)
    graph.connect(first, joined)
    graph.connect(second, (joined, 1))
    assert frames_out(graph, joined, apart) == [max(sizes[:2]) // 2 + 1, sizes[2] // 2 + 1]


def test_a_sender_does_not_wait_for_one_that_packs_its_file_again():
    graph, joined, again = gr.top_block(), blocks.xor_bb(), coopnet.packetiser(K)
    first = sending(graph, 9)
    graph.connect(first, joined)
    graph.connect(first, coopnet.depacketiser(K), again, (joined, 1))
    assert frames_out(graph, joined) == [5]


def test_a_sender_that_waits_for_another_can_be_stopped():
    graph, joined, silent = gr.top_block(), blocks.xor_bb(), held_open(np.zeros(0, np.uint8))
    first = sending(graph, 1)
    graph.connect(first, joined, blocks.null_sink(1))
    graph.connect(silent, coopnet.packetiser(K), (joined, 1))
    graph.start()
    wait_until(lambda: first.nitems_written(0) > 0)
    graph.stop()
    graph.wait()
    assert first.nitems_written(0) == K


def test_no_single_wrong_bit_gets_through():
    data, _, faults = receive(*(packet(K, END, 0, b"x") ^ np.eye(K, dtype=np.uint8)))
    assert (data, faults["bad packet"]) == (b"", K)


def test_an_erased_frame_is_no_packet():
    data, status, faults = receive(np.zeros(K, np.uint8), np.ones(K, np.uint8))
    assert (data, status.delivered_frames, faults["bad packet"]) == (b"", 0, 1)


def test_lost_frames_are_listed():
    data, status, faults = receive(packet(K, DATA, 1, b"ab"), packet(K, END, 5, b"c"))
    assert (data, status.gaps, status.lost_frames) == (b"abc", [(0, 0), (2, 4)], 4)
    assert status.ended
    assert not status.complete
    assert faults == {"incomplete file": 1}


def test_a_file_whose_end_never_came_is_incomplete():
    assert not receive(packet(K, DATA, 0, b"ab"))[1].complete
    status = receive(packet(K, DATA, 0, b"ab"), packet(K, IDLE, 2))[1]
    assert (status.complete, status.gaps) == (False, [(1, 1)])


def test_sequence_numbers_wrap():
    last = 2**24 - 1
    data, status, _ = receive(packet(K, DATA, last, b"ab"), packet(K, END, last + 1, b"c"))
    assert (data, status.gaps, status.stray_frames) == (b"abc", [(0, last - 1)], 0)


@pytest.mark.slow
def test_a_file_longer_than_the_sequence_numbers_arrives_whole():
    graph, size, receiver = gr.top_block(), 2**24 + 1000, coopnet.depacketiser(96)
    file = (blocks.null_source(1), blocks.head(1, size))
    graph.connect(*file, coopnet.packetiser(96), receiver, blocks.null_sink(1))
    graph.run()
    status = receiver.status()
    assert (status.complete, status.delivered_bytes) == (True, size)


FIRST = [packet(K, DATA, 0, b"ab"), packet(K, DATA, 1, b"cd"), packet(K, END, 2, b"e")]
SECOND = [*(packet(K, DATA, i, b"%dX" % i) for i in range(4)), packet(K, END, 4, b"Y")]


@pytest.mark.parametrize("sent", [1, 2, 3])
def test_counting_from_0_again_begins_a_new_file(sent):
    data, status, faults = receive(*FIRST[:sent], *SECOND)
    assert data == b"abcde"[: 2 * sent] + b"0X1X2X3XY"
    assert (status.complete, status.delivered_bytes, faults) == (True, 9, {"new file": 1})


def test_a_new_file_is_not_spliced_when_its_first_packet_is_lost():
    data, status, _ = receive(*FIRST, *SECOND[1:])
    assert (data[status.earlier_bytes :], status.gaps) == (b"2X3XY", [(0, 1)])


def test_a_lone_stray_begins_no_file(capfd):
    data, status, faults = receive(*SECOND[:3], SECOND[1], SECOND[1], *SECOND[3:])
    assert (data, status.complete, faults["stray packet"]) == (b"0X1X2X3XY", False, 2)
    assert "mixed with another" in capfd.readouterr().out


def test_another_file_number_begins_a_new_file():
    (again,) = through(coopnet.packetiser(K, file_number=9), np.frombuffer(b"ABC", np.uint8))
    assert_array_equal(again[:K], packet(K, DATA, 0, b"AB", file=9))
    data, status, _ = receive(packet(K, DATA, 3, b"ab"), *again.reshape(-1, K))
    assert (data, status.earlier_bytes, status.complete) == (b"abABC", 2, True)


@pytest.mark.parametrize(
    ("bits", "fault"),
    [
        (packet(K, END, 0, b"a", length=2**18 - 1), "bad packet"),
        (packet(K, DATA, 0, b"a"), "bad packet"),
        (packet(K, 3, 0), "bad packet"),
        (packet(K, END, 0, b"a", version=3), "unknown version"),
    ],
)
def test_a_sound_crc_does_not_excuse_a_wrong_header(bits, fault):
    data, _, faults = receive(bits)
    assert (data, faults[fault]) == (b"", 1)


def test_a_frame_too_short_for_a_packet_is_refused():
    with pytest.raises(ValueError, match=r"k=80 is too short .* use k=96 or more"):
        coopnet.packetiser(80)
