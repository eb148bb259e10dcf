# SPDX-License-Identifier: GPL-3.0-or-later
"""What a chunk costs a Dask scheduler and its client, and how many workers that allows.

Run it as `unshare -rn python3 benchmarks/dask_scheduler.py`, which keeps it off the network.
"""

import itertools
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing

import psutil
from gnuradio import coopnet
from gnuradio.coopnet.experiments.sweep.chunks import DOUBLINGS, Chunk, Chunking, run_chunk
from gnuradio.coopnet.experiments.sweep.cluster import ClusterWorkers
from gnuradio.coopnet.network.wiring import Wiring

ADDRESS = "tcp://127.0.0.1:8786"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
CHUNKS = 500
SWEEPS = [
    (coopnet.ra_relay.RaRelay(), coopnet.Conditions(-8, {"sr": 5, "rd": 3})),
    (coopnet.pnc.Pnc(), coopnet.Conditions(6, channel="rayleigh")),
    (coopnet.soft_nc.SoftNc(), coopnet.Conditions(0)),
]


def cpu_seconds(process: psutil.Process) -> float:
    return float(sum(process.cpu_times()[:2]))


def carry(cluster: ClusterWorkers, count: int) -> None:
    chunk, numbers = (
        Chunk(coopnet.ra_relay.RaRelay(fraction=0), coopnet.Conditions(), 1),
        itertools.count(),
    )
    while count > 0:
        for _ in range(cluster.spare_capacity()):
            cluster.submit(next(numbers), chunk)
        count -= len(cluster.collect(0.1))


def costs_per_chunk(stack: ExitStack) -> dict[str, float]:
    folder, started = stack.enter_context(tempfile.TemporaryDirectory()), []
    for program, *options in (["scheduler"], ["worker", ADDRESS, "--nthreads=1", "--no-nanny"]):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *options, *LOOPBACK]
        started.append(psutil.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
        stack.callback(started[-1].kill)
    cluster = stack.enter_context(closing(ClusterWorkers(ADDRESS)))
    carry(cluster, 20)
    ours = psutil.Process()
    (client,) = (each for each in ours.children() if each.pid not in [p.pid for p in started])
    parts = {"the scheduler": started[0], "the sweep's Dask client": client}
    before = {name: cpu_seconds(each) for name, each in parts.items()}
    carry(cluster, CHUNKS)
    return {name: (cpu_seconds(each) - before[name]) / CHUNKS for name, each in parts.items()}


def main() -> None:
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    with ExitStack() as stack:
        costs = costs_per_chunk(stack)
    for name, seconds in costs.items():
        print(f"{name}: {seconds * 1e3:.2f} ms of CPU for each chunk")
    for scheme, conditions in SWEEPS:
        rounds = Chunking.of(Wiring(scheme.network()), 1).rounds(DOUBLINGS)
        began = time.process_time()
        run_chunk(Chunk(scheme, conditions, rounds))
        seconds = time.process_time() - began
        workers = seconds / max(costs.values())
        print(f"{scheme.name}: a full chunk takes {seconds:.2f} s, so {workers:,.0f} workers")


if __name__ == "__main__":
    main()
