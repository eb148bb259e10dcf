"""Runs radio programs with no network, because UHD's search for devices can broadcast."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import yaml
from gnuradio.coopnet import load_testbed

from .flowgraphs import wait_until

OFFLINE = ["unshare", "-n" if os.geteuid() == 0 else "-rn"]
if "COOPNET_QUICK_TESTS" in os.environ:
    # Nodes wake each other for every packet, which across a busy virtual machine's cores can take
    # thirty times as long. The slow tests let them run side by side.
    cores = sorted(os.sched_getaffinity(0))
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    OFFLINE += ["taskset", "--cpu-list", str(cores[worker % len(cores)])]
ON_LOOPBACK = [*OFFLINE, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


def run_offline(script):
    """What a Python script prints last, as JSON."""
    command = [*OFFLINE, sys.executable, "-c", script]
    result = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[1])
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout.splitlines()[-1])


def in_namespace(node, *command, **popen):
    """Starts a command on the host of a `NodeProcess`."""
    user = ["--user", "--preserve-credentials"] * (os.geteuid() != 0)
    enter = ["nsenter", "--target", str(node.process.pid), "--net", *user]
    return subprocess.Popen([*enter, *map(str, command)], **popen)


def run_in(node, script, **popen):
    return in_namespace(node, sys.executable, "-c", script, **popen)


class NodeProcess:
    def __init__(self, testbed, name, *options, **popen):
        self._status = testbed.with_name(f"{name}.status")
        self._status.unlink(missing_ok=True)
        command = ["coopnet", "node", testbed, name, "--json", "--status-file", self._status]
        self.process = subprocess.Popen(
            [*OFFLINE, *command, *map(str, options)], stdout=subprocess.PIPE, **popen
        )

    def wait_for(self, condition):
        def met():
            assert self.process.poll() is None
            return self._status.exists() and condition(json.loads(self._status.read_text()))

        wait_until(met)

    def summary(self, status=0):
        assert self.process.wait(120) == status
        return json.load(self.process.stdout)

    def kill(self):
        self.process.kill()
        self.process.wait()


class Lab(ExitStack):
    """A testbed on the virtual air. Its nodes are killed at the end."""

    def __init__(self, folder: Path):
        super().__init__()
        self.folder, self.file = folder, folder / "testbed.yaml"
        self.describe()
        # The last node to leave removes the air's memory, but not if it is killed.
        memory = Path(f"/dev/shm/coopnet-air-{os.getuid()}-{load_testbed(self.file).air_name}")
        self.callback(memory.unlink, missing_ok=True)

    def describe(self, air=None, **keys):
        testbed = {
            "scheme": "ra-relay",
            "frequency": "2.4 GHz",
            "sample_rate": "1 MS/s",
            "nodes": {name: {"device": "virtual"} for name in ("sensor", "relay", "sink")},
            "virtual_air": {
                "links": {"sd": -4, "sr": 10, "rd": 10},
                "nodes": {"sensor": {"ppm": 2.5}, "sink": {"ppm": -2.5}},
                "speed": 0,
            }
            | (air or {}),
        }
        self.file.write_text(yaml.safe_dump(testbed | keys))

    def start(self, name, *options, **popen):
        node = NodeProcess(self.file, name, *options, **popen)
        self.callback(node.kill)
        return node

    def start_all(self, data, *sink_options):
        (self.folder / "in").write_bytes(data)
        sink = self.start("sink", "--output", self.folder, *sink_options)
        return self.start("sensor", "--input", self.folder / "in"), self.start("relay"), sink
