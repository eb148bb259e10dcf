# SPDX-License-Identifier: GPL-3.0-or-later
"""Real traffic through sensor-net's relay, on the wall-clock air at 1 MS/s with both hops at 20 dB.

    python3 benchmarks/ip_traffic.py [--hardware b200] [--minutes 10] [ping] [tcp] [restart] [flood]

It runs the network of examples/sensor-net/ip-demo, and needs an idle machine.
"""

import argparse
import os
import re
import runpy
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

EXAMPLES = Path(__file__).resolve().parents[1] / "examples/sensor-net"
DEMO = runpy.run_path(str(EXAMPLES / "ip-demo"))
FILE_BYTES = 2_000_000
DATAGRAM_BYTES = 1400
OVERLOAD = 10
MEMORY_SAMPLES = 10

FLOOD = f"""
import socket, sys, time
out, began = socket.socket(type=socket.SOCK_DGRAM), time.monotonic()
gap = 8 * {DATAGRAM_BYTES} / float(sys.argv[2])
for number in range(int(float(sys.argv[3]) / gap)):
    time.sleep(max(began + number * gap - time.monotonic(), 0))
    out.sendto(bytes({DATAGRAM_BYTES}), (sys.argv[1], 5002))
print(number + 1)
"""
COUNT = """
import socket, sys, time
link, times = socket.socket(type=socket.SOCK_DGRAM), []
link.bind((sys.argv[1], 5002))
link.settimeout(30)
print(flush=True)
try:
    while link.recv(65536):
        times.append(time.monotonic())
except TimeoutError:
    print(len(times), times[-1] - times[0], max(b - a for a, b in zip(times, times[1:])))
"""


def spread(times: list[float]) -> str:
    return f"median {median(times):.0f} ms, {min(times):.0f} to {max(times):.0f}, of {len(times)}"


def ping(network: Any, _minutes: float) -> None:
    for host in DEMO["ADDRESSES"]:
        times = DEMO["round_trips"](network.ping("-c", 20, "-i", 1.01, host=host))
        print(f"ping from {host}, idle: {spread(times)}")


def start_copy(network: Any, host: str) -> tuple[Path, Path, Any]:
    source, target = network.folder / "original", network.folder / "copy"
    source.write_bytes(os.urandom(FILE_BYTES))
    return source, target, network.copy(source, target, host)


def finish_copy(network: Any, source: Path, target: Path, receiver: Any) -> str:
    network.wait_for(lambda: receiver.poll() is not None, "the copy stalled", 300)
    return "intact" if source.read_bytes() == target.read_bytes() else "DAMAGED"


def tcp(network: Any, _minutes: float) -> None:
    for host in reversed(DEMO["ADDRESSES"]):
        copy, began = start_copy(network, host), time.monotonic()
        pings = network.ping("-i", 0.5, host=host)
        state = finish_copy(network, *copy)
        speed = 8 * FILE_BYTES / (time.monotonic() - began) / 1e3
        pings.send_signal(signal.SIGINT)
        print(f"TCP from {host}: {speed:.0f} kb/s, {state}", end="; ")
        print(f"ping meanwhile: {spread(DEMO['round_trips'](pings))}")


def restart(network: Any, _minutes: float) -> None:
    for host in reversed(DEMO["ADDRESSES"]):
        source, target, receiver = start_copy(network, host)
        time.sleep(8)
        network.nodes[DEMO["RELAY"]].kill()
        time.sleep(5)
        size, began = target.stat().st_size, time.monotonic()
        network.start_node(DEMO["RELAY"])
        network.wait_for(lambda t=target, s=size: t.stat().st_size > s, "TCP did not go on")
        pause = time.monotonic() - began
        state = finish_copy(network, source, target, receiver)
        print(f"TCP from {host}, relay killed for 5 s: on {pause:.1f} s after its start, {state}")


def megabytes(network: Any) -> list[float]:
    texts = (Path(f"/proc/{node.pid}/status").read_text() for node in network.nodes.values())
    return [int(re.findall(r"VmRSS:\s*(\d+)", text)[0]) / 1024 for text in texts]


def offer(network: Any, bits_per_second: float, seconds: float) -> float:
    """Gives the goodput."""
    python, address = [sys.executable, "-c"], DEMO["ADDRESSES"]["sink"]
    piped = {"stdout": subprocess.PIPE, "text": True}
    before = network.status("sensor1")["messages"]["sink"]["dropped"]
    counter = network.run("sink", *python, COUNT, address, **piped)
    counter.stdout.readline()
    sender = network.run("sensor1", *python, FLOOD, address, bits_per_second, seconds, **piped)
    began, sizes = time.monotonic(), []
    for part in range(1, MEMORY_SAMPLES + 1):
        due = began + seconds * part / MEMORY_SAMPLES
        network.wait_for(lambda due=due: time.monotonic() > due, "the clock stopped", seconds)
        sizes.append(megabytes(network))
    sent = int(sender.communicate()[0])
    arrived, took, pause = map(float, counter.communicate()[0].split())
    dropped = network.status("sensor1")["messages"]["sink"]["dropped"] - before
    goodput = 8 * DATAGRAM_BYTES * arrived / took
    print(f"UDP at {bits_per_second / 1e3:,.0f} kb/s for {seconds:.0f} s: {goodput / 1e3:.0f} kb/s")
    print(f"  {sent:,} sent, {arrived:,.0f} arrived, {dropped:,} counted as dropped")
    print(f"  the longest pause was {pause:.1f} s")
    for name, own in zip(network.nodes, zip(*sizes, strict=True), strict=True):
        print(f"  {name}, MB:", *(f"{size:.1f}" for size in own))
    return goodput


def flood(network: Any, minutes: float) -> None:
    carried = offer(network, 1.3e6, 20)
    offer(network, OVERLOAD * carried, 60 * minutes)


def main() -> None:
    measures = {each.__name__: each for each in (ping, tcp, restart, flood)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="*", default=list(measures))
    parser.add_argument("--hardware", choices=["ideal", "b200"], default="ideal")
    parser.add_argument("--minutes", type=float, default=10, help="of the flood")
    arguments = parser.parse_args()
    if unknown := set(arguments.measures) - set(measures):
        parser.error(f"there is no measure {unknown.pop()!r}")
    DEMO["find_programs"]()
    DEMO["become_root"]()
    with tempfile.TemporaryDirectory() as folder:
        testbed = Path(folder, "given.yaml")
        text = (EXAMPLES / "ip-testbed.yaml").read_text()
        testbed.write_text(f"{text}  hardware: {arguments.hardware}\n")
        with DEMO["Network"](testbed, Path(folder)) as network:
            network.start()
            for name in arguments.measures:
                measures[name](network, arguments.minutes)
            for name in network.nodes:
                status = network.status(name)
                faults = {kind: each["count"] for kind, each in status["faults"].items()}
                cores = status["cpu_seconds"] / status["radio_seconds"]
                print(f"{name}: {cores:.2f} cores, faults {faults}")
            print(f"the sink on sensor1: {network.sensor()}")


if __name__ == "__main__":
    main()
