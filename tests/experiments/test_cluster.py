"""The `coopnet sweep` command on a real Dask cluster, and all that can go wrong with one."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
from gnuradio import coopnet
from support import OWN_WORK, ROOT, commands
from support.clusters import ADDRESS, WITHOUT_COOPNET, Cluster
from support.flowgraphs import wait_until

SWEEP = ("sweep", "ra-relay", "--k", 200, "--snr", "-8,-6,10", "--output", "a.json", "--json")
ENDLESS = 10**9  # frames, since the last point has no errors
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
WORKER = "the Dask worker at tcp://127.0.0.1:9000"
REPORTING = """
from distributed import versions
real = versions.get_package_info
versions.get_package_info = lambda packages: real(packages) | dict({})
"""
OTHER_DASK = REPORTING.format("distributed='1.2.3'")
OTHER_PYTHON = REPORTING.format("python='3.2.1.final.0'")
OTHER_COOPNET = "from gnuradio import coopnet; coopnet.__version__ = '0.0.1'"
RUN_CHUNK = """
import os
from gnuradio.coopnet.experiments.sweep import chunks
chunks.run_chunk = lambda chunk: {}
"""

slow = pytest.mark.slow


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as made:
        yield made


def start_sweep(cluster, max_frames=ENDLESS, address=ADDRESS, **limits):
    """`limits` replace those in cluster.py, so that a test need not wait as long as a user."""
    script = (
        "from gnuradio.coopnet.experiments.sweep import cluster\n"
        "from coopnet_launcher import main\n"
        f"vars(cluster).update({limits}); main()"
    )
    command = (sys.executable, "-c", script) if limits else ("coopnet",)
    options = ("--max-frames", max_frames, "--scheduler", address)
    return cluster.start(*command, *SWEEP, *options, **PIPES)


def ending(sweep):
    """The status, what is on standard error other than progress, and standard output."""
    output, errors = sweep.communicate(timeout=120)
    with pytest.raises(ProcessLookupError):
        os.killpg(sweep.pid, 0)  # it left no process behind
    lines = [line for line in errors.splitlines() if not re.match(r"\w+: \d+%", line)]
    return sweep.returncode, lines, output


def assert_error(sweep, pattern, expected_status=2):
    status, lines, output = ending(sweep)
    assert len(lines) == 1, lines
    assert re.fullmatch(f"Error: {pattern}", lines[0])
    assert status == expected_status
    return output


def saved_frames(cluster):
    file = cluster.folder / "a.json"
    return int(coopnet.load_sweep(file).frames.sum()) if file.exists() else 0


def wait_for_counts(cluster, sweep):
    before = saved_frames(cluster)
    wait_until(lambda: sweep.poll() is not None or saved_frames(cluster) > before)
    assert sweep.poll() is None, sweep.communicate()


def measure_locally(max_frames, **options):
    scheme = coopnet.ra_relay.RaRelay(k=200)
    return coopnet.sweep(scheme, [-8, -6, 10], max_frames=max_frames, **options)


def assert_counts_kept(cluster, output):
    file = cluster.folder / "a.json"
    assert json.loads(output) == json.loads(json.dumps(coopnet.load_sweep(file).report()))
    further = saved_frames(cluster) + 1000
    assert measure_locally(further, output=file) == measure_locally(further)


def assert_stops(sweep):
    os.killpg(sweep.pid, signal.SIGINT)  # as a terminal does
    status, lines, output = ending(sweep)
    assert (status, [line for line in lines if line]) == (130, ["Stopped."])
    return output


def test_the_documented_commands_work_and_listen_only_where_they_are_told_to(cluster):
    text = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/clusters.md").read_text(), re.S))
    text = re.sub(r"\b10\.0\.0\.\d+", "127.0.0.1", text).replace("\\\n", "")
    scheduler, worker, sweep = re.findall(r"^[^#\n].*", text, re.M)
    cluster.server(8786, "bash", "-c", scheduler)
    cluster.start("env", "OMP_NUM_THREADS=2", "bash", "-c", worker)  # which is what nproc says
    running, listeners = cluster.start("bash", "-c", sweep, **PIPES), set()

    def counted():
        listeners.update(cluster.listeners())
        return running.poll() is not None or saved_frames(cluster)

    wait_until(counted)
    assert saved_frames(cluster), running.communicate()
    assert len(listeners) >= 4  # the scheduler, two nannies and a worker
    assert {str(host) for host, _ in listeners} == {"127.0.0.1"}


def test_counts_are_those_of_a_local_run_and_the_scheduler_needs_no_coopnet(cluster):
    cluster.scheduler(WITHOUT_COOPNET)
    cluster.worker()
    assert ending(start_sweep(cluster, 3000))[:2] == (0, [])
    remote = coopnet.load_sweep(cluster.folder / "a.json")
    assert remote == measure_locally(3000, workers=1) == measure_locally(3000, workers=2)
    assert remote.frame_errors.any()


@slow
def test_a_comparison_of_ones_own_scheme_is_that_of_a_local_run(cluster):
    cluster.scheduler(WITHOUT_COOPNET)
    cluster.worker()
    command = ("compare", OWN_WORK / "tanh_relay.py", "--k", 200, "--ebn0", "0:9:3", "--fer", 0.1)
    status, errors, output = ending(
        cluster.start("coopnet", *command, "--json", "--scheduler", ADDRESS, **PIPES)
    )
    assert (status, errors) == (0, [])
    assert json.loads(output) == commands.coopnet_json(*command)


@pytest.mark.parametrize(
    ("blow", "limits", "message"),
    [
        pytest.param(signal.SIGKILL, {}, f"lost the Dask scheduler at {ADDRESS}", id="killed"),
        pytest.param(
            signal.SIGTERM, {}, f"lost the Dask scheduler at {ADDRESS}", id="shut down", marks=slow
        ),
        pytest.param(
            signal.SIGSTOP,
            {"SECONDS_OF_SILENCE": 5},
            f"the Dask scheduler at {ADDRESS} has not answered for 5 s",
            id="frozen",
            marks=slow,
        ),
    ],
)
def test_losing_the_scheduler_is_one_line_and_the_counts_are_kept(cluster, blow, limits, message):
    scheduler = cluster.scheduler()
    cluster.worker()
    sweep = start_sweep(cluster, **limits)
    wait_for_counts(cluster, sweep)
    scheduler.send_signal(blow)
    assert_counts_kept(cluster, assert_error(sweep, message))


@slow
@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
def test_the_chunks_of_a_lost_worker_run_on_another(cluster, blow):
    cluster.scheduler()
    victim = cluster.worker()
    sweep = start_sweep(cluster, SECONDS_OF_SILENCE=6)
    wait_for_counts(cluster, sweep)
    victim.send_signal(blow)
    cluster.worker()
    for _ in range(3):  # more saves than the victim's last chunks can explain
        wait_for_counts(cluster, sweep)
    assert_counts_kept(cluster, assert_stops(sweep))


@slow
def test_a_worker_without_coopnet_that_joins_midway_is_named_and_the_counts_are_kept(cluster):
    cluster.scheduler()
    cluster.worker()
    sweep = start_sweep(cluster)
    wait_for_counts(cluster, sweep)
    cluster.worker(WITHOUT_COOPNET, port=9000)
    output = assert_error(sweep, f"{WORKER} cannot import coopnet: No module named 'gnuradio.*")
    assert_counts_kept(cluster, output)


@slow
@pytest.mark.parametrize(
    ("prelude", "has"),
    [(OTHER_DASK, "Dask 1.2.3"), (OTHER_COOPNET, "coopnet 0.0.1"), (OTHER_PYTHON, "Python 3.2")],
    ids=["dask", "coopnet", "python"],
)
def test_a_worker_with_another_release_is_named(cluster, prelude, has):
    cluster.scheduler()
    cluster.worker(prelude, port=9000)
    assert_error(start_sweep(cluster), f"{WORKER} has {has}, but this is [0-9.]+; install .*")


@slow
def test_a_scheduler_with_another_dask_is_named(cluster):
    cluster.scheduler(OTHER_DASK)
    assert_error(start_sweep(cluster), f"the Dask scheduler at {ADDRESS} has Dask 1.2.3, but .*")


@slow
def test_a_chunk_that_fails_is_one_line(cluster):
    cluster.scheduler()
    cluster.worker(RUN_CHUNK.format("1 / 0"), port=9000)
    assert_error(start_sweep(cluster), f"a chunk failed on {WORKER}: ZeroDivisionError.*", 3)


@slow
def test_a_chunk_that_kills_every_worker_is_given_up(cluster):
    cluster.scheduler()
    sweep = start_sweep(cluster, max_frames=1)
    for _ in range(4):
        assert cluster.worker(RUN_CHUNK.format("os._exit(7)")).wait(60) == 7
    assert_error(sweep, "4 Dask workers were lost on the same frames; see their logs", 3)


@slow
def test_a_cluster_without_workers_is_one_line(cluster):
    cluster.scheduler()
    sweep = start_sweep(cluster, SECONDS_WITHOUT_WORKERS=1)
    assert_error(sweep, f"{ADDRESS} has had no workers that answer for 1 s; start some, .*")


@pytest.mark.parametrize(
    "there", ["nothing", *(pytest.param(each, marks=slow) for each in ("frozen", "web", "ssh"))]
)
def test_an_address_where_no_scheduler_answers_is_one_line(cluster, there):
    greeter = (
        "import socket; server = socket.create_server(('127.0.0.1', 8786))\n"
        "while True: peer, _ = server.accept(); peer.send(b'SSH-2.0-test\\r\\n')"
    )
    if there == "frozen":
        cluster.scheduler().send_signal(signal.SIGSTOP)
    elif there == "web":
        cluster.server(8786, sys.executable, "-m", "http.server", "--bind", "127.0.0.1", 8786)
    elif there == "ssh":
        cluster.server(8786, sys.executable, "-c", greeter)
    assert_error(start_sweep(cluster, CONNECT_SECONDS=1), f"no Dask scheduler answers at {ADDRESS}")


@slow
def test_a_workers_address_is_not_taken_for_a_schedulers(cluster):
    cluster.scheduler()
    cluster.worker(port=9000)
    sweep = start_sweep(cluster, address="127.0.0.1:9000", CONNECT_SECONDS=60)
    assert_error(sweep, "127.0.0.1:9000 is a Dask worker; give its scheduler's address")


@slow
def test_ctrl_c_does_not_wait_for_a_frozen_scheduler(cluster):
    scheduler = cluster.scheduler()
    cluster.worker()
    sweep = start_sweep(cluster, SECONDS_OF_SILENCE=1000)
    wait_for_counts(cluster, sweep)
    scheduler.send_signal(signal.SIGSTOP)
    assert_counts_kept(cluster, assert_stops(sweep))


@slow
def test_a_scheduler_that_freezes_at_the_close_goes_unnoticed(cluster):
    script = f"""
import os, signal
from gnuradio.coopnet.experiments.sweep.cluster import ClusterWorkers
workers = ClusterWorkers({ADDRESS!r})
os.kill({cluster.scheduler().pid}, signal.SIGSTOP)
workers.close()
"""
    assert ending(cluster.start(sys.executable, "-c", script, **PIPES)) == (0, [], "")


@slow
def test_the_users_own_files_travel_to_the_workers(cluster, tmp_path_factory):
    folder = shutil.copytree(OWN_WORK, tmp_path_factory.mktemp("elsewhere") / "own")
    arguments = [f"{folder}/stop_and_wait.py", "--snr=0", "--k=100", "--max-frames=600"]
    arguments += [f"--code={folder}/parts.py:Repeat3", f"--channel={folder}/parts.py:Blocked"]
    here = commands.coopnet_json("sweep", *arguments)
    cluster.scheduler()
    cluster.worker()
    sweep = cluster.start("coopnet", "sweep", *arguments, "--json", "--scheduler", ADDRESS, **PIPES)
    status, lines, output = ending(sweep)
    assert (status, lines, json.loads(output)) == (0, [], here)
