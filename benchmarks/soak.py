# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends packets through a scheme for a long time, and prints its memory as it goes.

python3 benchmarks/soak.py SCHEME [MINUTES]    in one flowgraph, for ten minutes unless given
python3 benchmarks/soak.py SCHEME radio        on the virtual air, past a wrap of the round numbers
"""

import os
import re
import sys
import tempfile
import time
from pathlib import Path

from gnuradio import analog, blocks, coopnet
from gnuradio.coopnet.radio import BurstHeader
from gnuradio.coopnet.schemes import Scheme, all_schemes
from gnuradio.coopnet.simulation.simulation import Simulation

REPORTS = 5
ROUNDS = BurstHeader.sequences + 100
SHORT_ROUNDS = {"k": 200, "words": 6, "sensors": 2}


def memory(process: int) -> str:
    """GNU Radio's buffers have fixed sizes, but count only as their pages are first used."""
    status = Path(f"/proc/{process}/status").read_text()
    heap, buffers = (
        int(re.findall(rf"{kind}:\s*(\d+)", status)[0]) / 1024 for kind in ("RssAnon", "RssShmem")
    )
    return f"{heap:.1f} + {buffers:.1f}"


def simulated(scheme: Scheme, minutes: float) -> bool:
    graph, ends = Simulation(scheme, coopnet.Conditions(25)), []
    for flow in graph.network.flows:
        ends.append(coopnet.depacketiser(flow.k))
        source = analog.random_uniform_source_b(0, 256, len(ends))
        packets = coopnet.packetiser(flow.k)
        graph.connect(source, packets)
        graph.send(flow, packets)
        graph.connect(graph.received(flow), ends[-1], blocks.null_sink(1))
    graph.start()
    for _ in range(REPORTS):
        time.sleep(60 * minutes / REPORTS)
        statuses = [end.status() for end in ends]
        faulty = sum(each.lost_frames + each.stray_frames for each in statuses)
        frames = statuses[0].delivered_frames
        print(f"{frames:,} frames a flow, {faulty} lost: {memory(os.getpid())}", flush=True)
    graph.stop()
    graph.wait()
    return faulty == 0


def on_the_air(scheme: Scheme) -> bool:
    due = [ROUNDS * step // REPORTS - 50 for step in range(1, REPORTS + 1)]

    def report(done: int, _total: int) -> None:
        if due and done >= due[0]:
            del due[0]
            nodes = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
            print(f"{done:,} rounds: {', '.join(memory(int(node)) for node in nodes)}", flush=True)

    payload = coopnet.packetiser(scheme.radio_network().flows[0].k).payload_bytes
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(b"x" * ROUNDS * payload)
        rehearsal = coopnet.rehearse(scheme, file.name, None, coopnet.Conditions(35), report)
    print(f"{sum(each.frames_lost for each in rehearsal.deliveries)} lost")
    return all(each.intact for each in rehearsal.deliveries)


def main(name: str, how: str = "10") -> int:
    scheme = all_schemes()[name]
    print(f"{name}, with each process's heap + buffers in MB")
    if how != "radio":
        return int(not simulated(scheme(), float(how)))
    settings = {key: value for key, value in SHORT_ROUNDS.items() if key in scheme.settings()}
    return int(not on_the_air(scheme(**settings)))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
