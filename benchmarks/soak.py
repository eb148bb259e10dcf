# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends endless packets through a scheme, and prints its memory as it goes.

python3 benchmarks/soak.py SCHEME [MINUTES]
"""

import resource
import sys
import time

from gnuradio import analog, blocks, coopnet
from gnuradio.coopnet.experiments.simulation import Simulation
from gnuradio.coopnet.schemes import all_schemes

REPORTS = 5


def main(name: str, minutes: str = "10") -> int:
    graph, ends = Simulation(all_schemes()[name](), coopnet.Conditions(25)), []
    at = graph.network.endpoint
    for flow in graph.network.flows:
        ends.append(coopnet.depacketiser(flow.k))
        source = analog.random_uniform_source_b(0, 256, len(ends))
        graph.connect(source, coopnet.packetiser(flow.k), at(flow.sender))
        graph.connect(at(flow.receiver), ends[-1], blocks.null_sink(1))
    graph.start()
    for _ in range(REPORTS):
        time.sleep(60 * float(minutes) / REPORTS)
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        statuses = [end.status() for end in ends]
        faulty = sum(each.lost_frames + each.stray_frames for each in statuses)
        frames = statuses[0].delivered_frames
        print(
            f"{name}: {frames:,} frames a flow, {faulty} lost, at most {peak_mb:.1f} MB", flush=True
        )
    graph.stop()
    graph.wait()
    return int(faulty > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
