"""A real Dask cluster, on loopback only."""

import json
import subprocess
import sys

import pytest
from distributed import Client
from gnuradio import coopnet
from gnuradio.coopnet.experiments import cluster as cluster_module
from support.flowgraphs import wait_until

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
SCHEME = coopnet.ra_relay.RaRelay(k=200)


class Cluster:
    def __init__(self, directory):
        self._directory = directory
        self.processes = []

    def start(self, workers):
        file = self._directory / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        for _ in range(workers):
            self._start("worker", self.address, "--nthreads", "1", "--no-nanny")
        with Client(self.address) as client:
            wait_until(lambda: len(client.nthreads()) == workers)

    def _start(self, role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK]
        self.processes.append(subprocess.Popen(command, cwd=self._directory))


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()


def measure(**options):
    conditions = coopnet.Conditions(links={"sr": 5, "rd": 3})
    return coopnet.sweep(SCHEME, [-8, -6, -4], conditions, 200, 30_000, **options)


def kill_midway(process):
    def progress(so_far):
        if so_far.frames.any() and not so_far[-1].finished:
            process.kill()

    return progress


def test_counts_are_the_same_from_one_worker_two_and_a_cluster_that_loses_one(cluster):
    cluster.start(workers=2)
    victim = cluster.processes[-1]
    remote = measure(scheduler=cluster.address, progress=kill_midway(victim))
    assert victim.poll() == -9
    assert remote == measure(workers=1) == measure(workers=2)
    assert remote.frame_errors.all()


def test_a_lost_scheduler_is_an_error_and_the_work_is_kept(cluster, tmp_path):
    cluster.start(workers=1)
    saved, progress = tmp_path / "a.json", kill_midway(cluster.processes[0])
    with pytest.raises(OSError, match="lost the Dask scheduler"):
        measure(scheduler=cluster.address, progress=progress, output=saved)
    assert coopnet.load_sweep(saved).frames.any()


def test_a_cluster_that_cannot_work_is_an_error(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "SECONDS_WITHOUT_WORKERS", 0.5)
    cluster.start(workers=0)
    with pytest.raises(OSError, match="has had no workers"):
        measure(scheduler=cluster.address)
    cluster.processes[0].kill()
    cluster.processes[0].wait()
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.5)
    with pytest.raises(OSError, match="no Dask scheduler answers"):
        measure(scheduler=cluster.address)
