# SPDX-License-Identifier: GPL-3.0-or-later
"""sensor-net in simulation: recovery from dead links, light traffic, and a million packets.

Run it as `PYTHONPATH=tests:$PYTHONPATH build/venv/bin/python benchmarks/sensor_net.py`.
"""

import resource
import time
from pathlib import Path

import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet.network.feeders import Feeder
from gnuradio.coopnet.packets.messages import Delivered
from gnuradio.coopnet.simulation.stepping import SteppedNetwork
from gnuradio.coopnet.simulation.traffic import Carrier
from support.sensor_net import DEAD, Field

SEEDS = 10


def recoveries(snr_db: float, seed: int) -> list[int]:
    """The rounds until a packet arrives that was queued after each failure."""
    field = Field(4, snr_db, seed=seed)
    field.send("sensor1", 10**6)
    field.receive("sensor1", 200 + 37 * seed)
    field.set_snr_db("sensor1", "sink", DEAD)
    rounds = [field.receive("sensor1", len(field.sent["sensor1"]) + 1)]
    field.stop(field.got["sensor1"][-1].relay)
    rounds.append(field.receive("sensor1", len(field.sent["sensor1"]) + 1))
    assert field.packets("sensor1") == field.sent["sensor1"][: len(field.got["sensor1"])]
    return rounds


def light_traffic(snr_db: float) -> str:
    field, delays = Field(4, snr_db), []
    field.wait(1)
    before = field.energy["sensor2"], field.now
    for count in range(1, 41):
        field.wait(0.2 + count / 1000)
        start = field.seconds
        field.send("sensor1", 1, size=20)
        field.receive("sensor1", count)
        delays.append(field.seconds - start)
    duty = (field.energy["sensor2"] - before[0]) * 1.5 / (field.now - before[1])
    return f"a reading takes {np.mean(delays) * 1e3:.0f} ms; an idle sensor's duty is {duty:.2%}"


def long_run(sensors: int, packets: int) -> None:
    network = coopnet.sensor_net.SensorNet(sensors).network()
    nodes, spent, delivered, megabytes = SteppedNetwork(network, coopnet.Conditions(15)), 0.0, 0, []
    sink = nodes.nodes["sink"]
    step = sink.step

    def timed(heard: list, now: int) -> list:
        nonlocal spent
        for arrival in heard:  # the simulated channel is not the sink's work
            assert arrival.payload
        start = time.process_time()
        bursts = step(heard, now)
        spent += time.process_time() - start
        return bursts

    def take(_flow: object, outcome: object) -> int:
        nonlocal delivered
        delivered += isinstance(outcome, Delivered)
        if delivered % (packets // 5) == 0:
            pages = int(Path("/proc/self/statm").read_text().split()[1])
            megabytes.append(pages * resource.getpagesize() >> 20)
        return 2000

    sink.step = timed
    each = packets // sensors
    feeders = {
        f.name: Feeder(bytes, network.payload_bytes, most_packets=each) for f in network.flows
    }
    traffic = Carrier(nodes, feeders, take).run()
    print(
        f"{sensors} sensors: {delivered:,} of {packets:,} delivered",
        f"at {traffic.throughput:.2f} bits per use;",
        f"the sink takes {spent / delivered * 1e6:.0f} us a packet; MB by fifths: {megabytes}",
        flush=True,
    )


if __name__ == "__main__":
    long_run(16, 1_000_000)  # first, so that no freed memory can hide a leak
    long_run(2, 100_000)
    for snr_db in (0, 15):
        rounds = np.array([recoveries(snr_db, seed) for seed in range(SEEDS)])
        print(
            f"{snr_db} dB: recovery in {rounds.mean(axis=0)} rounds, at most {rounds.max(axis=0)}"
        )
        print(f"  {light_traffic(snr_db)}", flush=True)
