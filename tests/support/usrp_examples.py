# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a scheme's USRP examples together, each as one node of its example testbed."""

import shutil
import subprocess
import sys

from . import ROOT
from .flowgraphs import wait_until
from .nodes import OFFLINE, Lab


def on_usrps(testbed, prefix, flows, others=("relay",), size=600):
    """The checks of `prefix`NODE.grc. The first runs them all."""
    nodes = list(dict.fromkeys([*(node for flow in flows for node in flow.split("-")), *others]))
    folder = (ROOT / "examples" / testbed).parent

    def run_all(program, rng):
        here, data = program.parent, rng.bytes(size)
        (here / "in").write_bytes(data)
        with Lab(here) as lab:
            shutil.copy(ROOT / "examples" / testbed, lab.file)
            for node in nodes:
                subprocess.run(["grcc", "-o", here, folder / f"{prefix}{node}.grc"], check=True)
            running = []
            for node in nodes:
                sends = ["-i", "in"] * any(flow.startswith(f"{node}-") for flow in flows)
                command = [*OFFLINE, sys.executable, f"{prefix}{node}.py", "-t", lab.file, *sends]
                running.append(subprocess.Popen(command, cwd=here))
                lab.callback(running[-1].kill)
            outputs = [here / f"{flow}.bin" for flow in flows]
            wait_until(lambda: all(path.exists() and path.read_bytes() == data for path in outputs))
            for process in running:
                process.terminate()
            assert [process.wait(30) for process in running] == [0] * len(nodes)

    return {
        f"{folder.name}/{prefix}{node}.grc": None if i else run_all for i, node in enumerate(nodes)
    }
