# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages and IP through `coopnet node` and the virtual air."""

import re
import subprocess
import sys

import pytest
from support import ROOT, commands
from support.flowgraphs import wait_until
from support.nodes import OFFLINE, in_namespace, run_in

DEMO = ROOT / "examples/sensor-net/ip-demo"
SCHEMES = {
    "ra-relay": ("sensor", "sink", "relay"),
    "two-way": ("a", "b", "relay"),
    "sensor-net": ("sink", "sensor1", "sensor2"),
    "soft-nc": ("b", "a", "relay"),
    "marc": ("user2", "base", "user1", "relay"),
    "pnc": ("sensor1", "destination", "relay"),
}
SEND = """
import socket
out = socket.socket(type=socket.SOCK_DGRAM)
for size in {sizes}:
    out.sendto((bytes(range(251)) * 262)[:size], ("127.0.0.1", {port}))
"""
EXPECT = """
import socket
link = socket.socket(type=socket.SOCK_DGRAM)
link.bind(("127.0.0.1", {port}))
link.settimeout(100)
print(flush=True)
for size in {sizes}:
    assert link.recv(65536) == (bytes(range(251)) * 262)[:size]
"""


def describe(lab, scheme, names, links=None, **keys):
    nodes = {name: {"device": "virtual"} for name in names}
    settings = {"sensors": 1} if scheme == "pnc" else {}
    air = {"links": links or {}, "nodes": {}, **keys}
    lab.describe(air, scheme=scheme, settings=settings, nodes=nodes, roll_call="60 s")


def started(lab, name, *options, **popen):
    node = lab.start(name, *options, **popen)
    node.wait_for(lambda status: True)
    assert in_namespace(node, "ip", "link", "set", "lo", "up").wait() == 0
    return node


def expecting(lab, node, port, sizes):
    listener = run_in(node, EXPECT.format(port=port, sizes=sizes), stdout=subprocess.PIPE)
    lab.callback(listener.kill)
    listener.stdout.readline()
    return listener


@pytest.mark.quick_every(6)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_datagrams_keep_their_boundaries(lab, scheme):
    (first, second, *others), sizes = SCHEMES[scheme], [1, 239, 240, 1, 3000, 20]
    describe(lab, scheme, SCHEMES[scheme], {"sensor1-sink": -100} if "net" in scheme else {})
    for name in others:
        lab.start(name, *["--udp-in", 5000] * (name == "user1"))
    receiver = started(lab, second, "--udp-out", "127.0.0.1:6000")
    sender = started(lab, first, "--udp-in", f"{second}=5000")
    listener = expecting(lab, receiver, 6000, sizes)
    assert run_in(sender, SEND.format(port=5000, sizes=sizes)).wait() == 0
    assert listener.wait() == 0
    sender.process.terminate(), receiver.process.terminate()
    assert sender.summary(143)["messages"][second]["sent"] == len(sizes)
    counts = receiver.summary(143)["messages"][first]
    assert (counts["received"], counts["lost"]) == (len(sizes), 0)


@pytest.mark.slow
def test_a_sink_tells_its_sensors_apart_and_takes_a_file_beside_messages(lab, rng):
    names = ["sink", "sensor1", "sensor2", "sensor3"]
    describe(lab, "sensor-net", names)
    lab.file.write_text(lab.file.read_text().replace("settings: {}", "settings: {sensors: 3}"))
    outputs = ["--udp-out=sensor2=6002", "--udp-out=sensor1=6001", "--output", lab.folder]
    sink = started(lab, "sink", *outputs)
    listeners = [expecting(lab, sink, 6000 + n, [n, 65_507]) for n in (1, 2)]
    for n in (1, 2):
        run_in(started(lab, names[n], "--udp-in", 5000), SEND.format(port=5000, sizes=[n, 65_507]))
    (lab.folder / "in").write_bytes(data := rng.bytes(5000))
    lab.start("sensor3", "--input", lab.folder / "in")
    assert [each.wait() for each in listeners] == [0, 0]
    wait_until((lab.folder / "sensor3-sink.bin").exists)
    assert (lab.folder / "sensor3-sink.bin").read_bytes() == data


def test_a_short_line_on_standard_input_leaves_at_once(lab):
    sink, _ = lab.start("sink", "--output", lab.folder), lab.start("relay")
    sensor = lab.start("sensor", "--input", "-", stdin=subprocess.PIPE)
    for count, line in enumerate([b"20.1 C\n", b"20.3 C\n"], 1):
        sensor.process.stdin.write(line)
        sensor.process.stdin.flush()
        sink.wait_for(lambda status, n=count: status["received"][0]["bytes_delivered"] == 7 * n)
    sensor.process.stdin.close()
    assert sink.summary()["received"][0]["intact"]
    assert (lab.folder / "sensor-sink.bin").read_bytes() == b"20.1 C\n20.3 C\n"


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["ra-relay", "sensor-net"])
def test_a_node_says_when_it_gets_the_wrong_kind_of_traffic(lab, scheme):
    sender, receiver, other = SCHEMES[scheme]
    describe(lab, scheme, SCHEMES[scheme])
    waiting, _ = lab.start(receiver), lab.start(other)
    run_in(started(lab, sender, "--udp-in", 5000), SEND.format(port=5000, sizes=[9]))
    waiting.wait_for(lambda status: "wrong traffic" in status["faults"])


def host(lab, name, number):
    node = started(lab, name, "--tun", "coop0", stderr=subprocess.PIPE)
    assert in_namespace(node, "ip", "route", stdout=subprocess.PIPE).communicate()[0] == b""
    for address in (f"192.0.2.{number}/24", f"2001:db8::{number}/64"):
        assert in_namespace(node, "ip", "address", "add", address, "dev", "coop0").wait() == 0
    assert in_namespace(node, "ip", "link", "set", "coop0", "up").wait() == 0
    return node


def answers(node, address, *options):
    return in_namespace(node, "ping", "-n", "-c1", "-w60", *options, address).wait() == 0


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["two-way", "soft-nc", "pnc"])
def test_the_ends_of_a_two_way_scheme_ping_each_other(lab, scheme):
    describe(lab, scheme, SCHEMES[scheme])
    lab.start("relay")
    one, other = (host(lab, name, n) for n, name in enumerate(SCHEMES[scheme][:2], 1))
    assert answers(one, "192.0.2.2", "-s", 2000)
    assert answers(other, "2001:db8::1")
    assert in_namespace(one, "ip", "link", "delete", "coop0").wait() == 0
    assert one.process.wait(60) == 2
    said = one.process.stderr.read().decode()
    assert (said.count("nor encrypted"), "the interface has gone" in said) == (1, True)


@pytest.mark.slow
def test_a_sink_floods_until_it_knows_where_an_address_is(lab):
    describe(lab, "sensor-net", SCHEMES["sensor-net"], {"sensor1-sink": -100}, speed=1)
    sink, hidden, relay = (host(lab, name, n) for n, name in enumerate(SCHEMES["sensor-net"], 1))
    assert answers(sink, "192.0.2.2")
    assert answers(sink, "2001:db8::3")
    in_namespace(sink, "ping", "-n", "-c30", "-i0.05", "-w60", "192.0.2.2").wait()
    for node in (hidden, relay):
        node.process.terminate()
    received = [node.summary(143)["messages"]["sink"]["received"] for node in (hidden, relay)]
    assert received[0] - received[1] >= 28


def test_without_the_privilege_it_says_what_to_run(lab):
    describe(lab, "two-way", SCHEMES["two-way"])
    powerless = [*OFFLINE, "setpriv", "--bounding-set=-net_admin", "--inh-caps=-net_admin"]
    result = commands.coopnet("node", lab.file, "a", "--tun", "coop0", prefix=powerless)
    assert result.returncode == 2
    assert "sudo ip tuntap add dev coop0 mode tun user $USER" in result.stderr


@pytest.mark.slow
def test_the_demo_pings_and_copies_a_file(tmp_path, rng):
    """On the stepped air, so that a busy machine only slows it."""
    text = DEMO.with_name("ip-testbed.yaml").read_text().replace("clock: wall", "clock: stepped")
    (tmp_path / "testbed.yaml").write_text(text)
    (tmp_path / "in").write_bytes(rng.bytes(200_000))
    command = [sys.executable, DEMO, "in", "--testbed", "testbed.yaml"]
    said = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert re.search(r"[1-5] received.*200,000 bytes.*arrived intact", said, re.S)
