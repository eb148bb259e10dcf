# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages in payloads and packets, and the queues that they wait in."""

import zlib

import numpy as np
import pytest
from gnuradio.coopnet.network import Delivered, Packet
from gnuradio.coopnet.packets.fair_queue import FairQueue
from gnuradio.coopnet.packets.message_packing import Packer, Unpacker
from gnuradio.coopnet.packets.message_queue import MessageQueue
from gnuradio.coopnet.packets.slot_packets import MessageReader, MessageSource
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

SIZES = st.one_of(st.integers(1, 300), st.sampled_from([65_533, 65_534, 65_535]))


def queue_of(messages):
    queue = MessageQueue(2**30)
    for message in messages:
        queue.put(message)
    return queue


def payloads_of(messages, payload_bytes):
    packer = Packer(queue_of(messages), payload_bytes)
    return [*(packer.payload() for _ in iter(lambda: packer.has_more, False)), packer.payload()]


def collecting():
    got = []
    return Unpacker(got.append), got


def test_a_payload_has_the_bits_of_the_format():
    assert payloads_of([b"a", b"bcdef", b"g"], 12) == [
        bytes.fromhex("f80000 0000  0001") + b"a" + bytes.fromhex("0005") + b"bc",
        bytes.fromhex("f80002 0003") + b"def" + bytes.fromhex("0001") + b"g",
        bytes.fromhex("f80003 0000"),
    ]


def test_a_packet_of_messages_has_version_2_and_kind_3():
    packet = np.packbits(MessageSource(203, queue_of([b"hello"])).next_packet(0)).tobytes()
    assert packet[:3] == bytes([0b0010_11_00, 0, 12])
    assert packet[4:21] == bytes.fromhex("000000 f80000 0000 0005") + b"hello" + bytes(2)
    assert packet[21:] == zlib.crc32(packet[:21]).to_bytes(4, "big") + bytes(1)


def test_stored_packets_of_messages_still_open():
    unpacker, got = collecting()
    reader, stored = MessageReader(200, unpacker), ROOT / "tests/fixtures/messages-2.bin"
    for bits in np.unpackbits(np.fromfile(stored, np.uint8)).reshape(-1, 200):
        assert reader.take(bits) is None
    assert (got, unpacker.lost) == ([b"a", b"bc", bytes(range(40))], 0)


@given(
    st.lists(SIZES, max_size=8),
    st.sampled_from([6, 7, 8, 244, 65_539, 124_989]),
    st.sampled_from([0, 0.01, 0.3]),
    st.integers(0, 2**32),
)
def test_a_message_arrives_whole_or_is_counted_as_lost(sizes, payload_bytes, loss, seed):
    rng = np.random.default_rng(seed)
    sent = [rng.bytes(size if payload_bytes > 8 else size % 600 + 1) for size in sizes]
    *payloads, last = payloads_of(sent, payload_bytes)
    (unpacker, got), kept = collecting(), rng.random(len(payloads)) >= loss
    for payload, is_kept in zip(payloads, kept, strict=True):
        unpacker.take(payload) if is_kept else unpacker.interrupt()
    unpacker.take(last)
    room, ends = min(payload_bytes - 5, 65_534), np.cumsum([0, *(len(m) + 2 for m in sent)])
    spans = zip(sent, ends[:-1] // room, (ends[1:] - 1) // room, strict=True)
    assert got == [message for message, first, end in spans if kept[first : end + 1].all()]
    assert (unpacker.received, unpacker.lost) == (len(got), len(sent) - len(got))


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 9), st.binary(max_size=9)), max_size=9))
def test_no_payload_can_crash_a_receiver_or_give_an_empty_message(parts):
    unpacker, got = collecting()
    for number, start, data in parts:
        unpacker.take(bytes([0xF8, 0, number, 0, start]) + bytes(byte % 4 for byte in data))
        unpacker.take(data) if start == 9 else None
    assert all(0 < len(message) <= 0x303 for message in got)


def test_the_count_of_messages_wraps():
    packer, (unpacker, got) = Packer(queue_of([b"x"] * 20), 8), collecting()
    packer._begun = unpacker._next = 2**19 - 10
    for index in range(21):
        payload = packer.payload()
        unpacker.interrupt() if 8 <= index < 13 else unpacker.take(payload)
    assert (len(got), unpacker.lost) == (15, 5)


@pytest.mark.parametrize("lost_at_start", [0, 1])
def test_a_sender_that_restarts_is_never_spliced(lost_at_start):
    unpacker, got = collecting()
    reader = MessageReader(200, unpacker)
    old, new = (MessageSource(200, queue_of([each * 12, b"next"])) for each in (b"o", b"n"))
    old._file, new._file = 1, 2
    reader.take(old.next_packet(0))
    for bits in [new.next_packet(0) for _ in range(4)][lost_at_start:]:
        reader.take(bits)
    assert (got, unpacker.lost) == ([b"n" * 12, b"next"][lost_at_start:], 1 + lost_at_start)


@pytest.mark.parametrize(("missed", "lost"), [(1, 1), (2, 0)])
def test_a_restarted_receiver_misses_only_the_message_that_it_begins_in(missed, lost):
    unpacker, got = collecting()
    for payload in payloads_of([bytes(8), b"next"], 10)[missed:]:
        unpacker.take_outcome(Delivered("a", 7, Packet(payload)))
    assert (got, unpacker.lost) == ([b"next"], lost)


def test_a_frame_too_short_for_messages_is_refused():
    with pytest.raises(ValueError, match="raise k by 40"):
        MessageSource(96, MessageQueue())


def test_a_queue_is_bounded_and_counts_what_it_turns_away():
    queue = MessageQueue(1000)
    taken = [queue.put(message) for message in (b"", bytes(65_536), *[bytes(68)] * 15)]
    assert taken == [False] * 2 + [True] * 10 + [False] * 5
    assert (queue.refused, queue.waiting, queue.dropped) == (2, 10, 5)
    assert MessageQueue(1).put(bytes(65_535))


def by_first_byte(limit=10**6):
    return FairQueue(lambda message: message[0], limit)


def test_a_sparse_conversation_overtakes_a_bulky_one_and_loses_nothing_to_it():
    queue = by_first_byte(20_000)
    for _ in range(50):
        queue.put(b"b" * 1500)
    queue.take()
    queue.put(b"ping")
    assert (queue.take().message, queue.dropped) == (b"ping", 50 - 20_000 // 1532)


def test_bulky_conversations_share_by_bytes():
    queue = by_first_byte()
    for _ in range(300):
        queue.put(b"a" * 1500), queue.put(b"b" * 300)
    taken = b"".join(queue.take().message for _ in range(300))
    assert taken.count(b"a") == pytest.approx(taken.count(b"b"), abs=1500)


@pytest.mark.parametrize(("standing", "drops_at"), [(4, []), (30, [0.8, 1.3, 1.65, 1.95])])
def test_a_standing_queue_meets_codels_drops(standing, drops_at):
    """The first comes 0.5 s after the delay is high, and the others 0.5 / sqrt(n) apart."""
    queue, times = by_first_byte(), []
    for step in range(200):
        queue.now = step / 100
        while queue.waiting < standing:
            queue.put(b"a" * 1500)
        if step >= 30 or standing == 4:
            dropped, _ = queue.dropped, queue.take()
            times += [queue.now] * (queue.dropped - dropped)
    assert times == pytest.approx(drops_at, abs=0.02)


@given(st.lists(st.one_of(st.none(), st.tuples(st.integers(0, 3), st.integers(1, 3000)))))
def test_a_fair_queue_accounts_for_all_and_keeps_each_conversations_order(steps):
    queue, taken = by_first_byte(8000), []
    for number, step in enumerate([*steps, *[None] * len(steps)]):
        queue.now = number / 4
        if step:
            queue.put(bytes([step[0]]) + number.to_bytes(step[1] + 1, "big"))
        elif entry := queue.take():
            taken.append((entry.message[0], int.from_bytes(entry.message[1:], "big")))
    assert (len(taken) + queue.dropped, queue.waiting) == (sum(map(bool, steps)), 0)
    assert sorted(taken, key=lambda each: each[0]) == sorted(taken)
