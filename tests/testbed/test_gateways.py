# SPDX-License-Identifier: GPL-3.0-or-later
"""The addresses, sockets and IP tables between a node and its host."""

import ipaddress
import socket
from contextlib import ExitStack

import pytest
from gnuradio import coopnet
from gnuradio.coopnet.testbed.gateways import ip
from gnuradio.coopnet.testbed.gateways.addresses import addresses_by_peer, host_and_port
from gnuradio.coopnet.testbed.gateways.choice import open_gateway
from hypothesis import given
from hypothesis import strategies as st
from support.flowgraphs import wait_until


def places(*texts):
    return {peer: str(at) for peer, at in addresses_by_peer("--udp-in", texts, ["a", "b"]).items()}


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["5000"], {"a": "127.0.0.1:5000", "b": "127.0.0.1:5000"}),
        ([":1", " localhost:2 "], {"a": "127.0.0.1:1", "b": "127.0.0.1:2"}),
        (["B=0.0.0.0:7"], {"b": "0.0.0.0:7"}),
        (["9", "a = [::1]:7"], {"a": "[::1]:7", "b": "127.0.0.1:9"}),
    ],
)
def test_an_address_is_on_loopback_unless_it_says_otherwise(texts, expected):
    assert places(*texts) == expected


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["localhost"], "must be PORT or HOST:PORT"),
        (["::1:5000"], "must be PORT or HOST:PORT"),
        (["65536"], "a port is from 1 to 65535"),
        (["c=1"], "there is no peer 'c'"),
        (["a=1", "a=2"], "names a twice"),
        (["1", "2", "3"], "has 3 addresses"),
        (["a=1", "b=2", "3"], "has 3 addresses"),
    ],
)
def test_a_bad_address_is_named(texts, cause):
    with pytest.raises(ValueError, match=cause):
        places(*texts)


@given(st.text("0159:[].a -\u0663\0", max_size=12))
def test_any_text_is_an_address_or_refused(text):
    try:
        host, port = host_and_port("--udp-in", text)
    except ValueError as error:
        host, port = str(error).startswith("--udp-in"), 1
    assert host
    assert 1 <= port <= 65_535


def packet(source, destination, protocol=17, ports=b"abcd", fragment=0):
    ends = ipaddress.ip_address(source).packed + ipaddress.ip_address(destination).packed
    if len(ends) == 32:
        return bytes([0x60, 0, 0, 0, 0, 4, protocol, 64]) + ends + ports
    return bytes([0x45, 0, 0, 24, 0, 0, 0, fragment, 64, protocol, 0, 0]) + ends + ports


@pytest.mark.parametrize(
    ("here", "there", "group"),
    [("192.0.2.1", "192.0.2.2", "224.0.0.1"), ("2001:db8::1", "2001:db8::2", "ff02::1")],
)
def test_the_table_floods_until_it_has_learnt_and_follows_a_move(here, there, group):
    table, out = ip.AddressTable(["a", "b"]), ip.header_of(packet(here, there))
    seen = [table.peers_for(out, 0)]
    for peer in "ba":
        table.learn(ip.header_of(packet(there, here)), peer, 0)
        seen.append(table.peers_for(out, 299))
    table.learn(ip.header_of(packet(group, here)), "a", 0)
    seen += [table.peers_for(out, 301), table.peers_for(ip.header_of(packet(here, group)), 0)]
    assert seen == [["a", "b"], ["b"], ["a"], ["a", "b"], ["a", "b"]]


def test_the_table_is_bounded():
    table = ip.AddressTable(["a", "b"])
    for number in range(5000):
        table.learn(ip.header_of(packet(number, 1)), "a", 0)
    assert [len(table.peers_for(ip.header_of(packet(1, n)), 0)) for n in (903, 904)] == [2, 1]


def test_ports_tell_conversations_apart_except_in_fragments():
    ports = [ip.header_of(packet(1, 2, *each)).ports for each in [(6,), (1,), (17, b"data", 9)]]
    assert ports == [b"abcd", b"", b""]


@given(st.binary(max_size=70))
def test_any_bytes_have_a_header_or_none(data):
    header = ip.header_of(data)
    assert header is None or len(header.source) == len(header.destination) in (4, 16)


def gateway(files, example, node, udp_in=(), udp_out=(), tun=None, queue=None):
    testbed = coopnet.load_testbed(coopnet.example_file(f"{example}/testbed.yaml"))
    return open_gateway(testbed, node, files, udp_in, udp_out, tun, queue)


@pytest.mark.parametrize(
    ("example", "node", "options", "cause"),
    [
        ("ra-relay", "sink", {"udp_in": 5000}, "sends nothing of its own"),
        ("ra-relay", "sensor", {"udp_out": 5000}, "nothing is sent to sensor"),
        ("ra-relay", "sink", {"tun": "coop0"}, "needs traffic both ways"),
        ("two-way", "a", {"tun": "coop0", "udp_in": 5000}, "takes all of a node's flows"),
        ("two-way", "a", {"tun": "a" * 16}, "up to 15 letters"),
        ("two-way", "a", {"tun": "tun%d"}, "up to 15 letters"),
        ("two-way", "a", {"queue": 9}, "--queue needs"),
        ("two-way", "a", {"udp_in": "0.0.0.0:5000", "udp_out": 5000}, "straight back"),
    ],
)
def test_what_a_node_cannot_do_is_refused(example, node, options, cause):
    with ExitStack() as files, pytest.raises(ValueError, match=cause):
        gateway(files, example, node, **options)


def test_every_datagram_is_accounted_for_and_each_peer_has_its_own_source_port():
    with ExitStack() as files, socket.socket(type=socket.SOCK_DGRAM) as ours:
        ours.bind(("127.0.0.1", 0))
        port = ours.getsockname()[1]
        with pytest.raises(OSError, match=f"in use: '--udp-in 127.0.0.1:{port}'"):
            gateway(files, "sensor-net", "sink", port)
        made = gateway(files, "sensor-net", "sink", f"sensor2=127.0.0.2:{port}", port)
        for _ in range(400):  # more than the kernel holds
            ours.sendto(bytes(60_000), ("127.0.0.2", port))
        made.start()
        wait_until(lambda: made.counts()["sensor2"].dropped == 400 - 4)
        assert made.counts()["sensor2"].waiting == 4
        for peer, unpacker in made.unpackers.items():
            unpacker.deliver(peer.encode())
        (first, one), (second, other) = (ours.recvfrom(99) for _ in range(2))
        assert ({first, second}, one != other) == ({b"sensor1", b"sensor2"}, True)
        made.unpackers["sensor1"].deliver(bytes(65_535))
        assert "too long" in made.faults()["undelivered"][1]
        ours.close()
        made.unpackers["sensor1"].deliver(b"to nobody")
        assert made.faults()["undelivered"][0] == 2
