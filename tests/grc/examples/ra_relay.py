# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

from support.flowgraphs import wait_until
from support.nodes import OFFLINE, Lab
from support.windows import in_a_window


def file_transfer(program, rng):
    sent, received, data = program.with_name("in"), program.with_name("out"), rng.bytes(30_001)
    sent.write_bytes(data)
    command = [sys.executable, program, "-i", sent, "-o", received]
    assert subprocess.check_output(command) == b""
    assert received.read_bytes() == data
    assert b"the file is incomplete" in subprocess.check_output([*command, "--sr-db=-10"])


def live_links(program, _):
    in_a_window(
        program,
        """
run_until(lambda: min(graph.meter_relayed.counts().frames, graph.meter_alone.counts().frames) > 50)
assert graph.meter_relayed.counts().frame_errors == 0
assert graph.meter_alone.counts().frame_errors > 50
for link in ("sd", "sr", "rd"):
    getattr(graph, f"_{link}_db_win").d_widget.counter.setValue(-11)
    run_until(lambda: getattr(graph, f"link_{link}").snr_db() == -11)
run_until(lambda: graph.meter_relayed.counts().frame_errors > 20)
""",
    )


def on_a_usrp(program, rng):
    """The flowgraph is one node, and `coopnet node` runs the other two."""
    name, data = program.stem.removeprefix("usrp_"), rng.bytes(5000)
    sent, received = program.with_name("in"), program.with_name("sensor-sink.bin")
    sent.write_bytes(data)
    own = {"sensor": ["-i", sent], "relay": [], "sink": ["-o", received]}
    others = {"sensor": ["--input", sent], "relay": [], "sink": ["--output", program.parent]}
    with Lab(program.parent) as lab:
        flowgraph = subprocess.Popen(
            [*OFFLINE, sys.executable, program, "-t", lab.file, *own[name]]
        )
        lab.callback(flowgraph.kill)
        for other in others.keys() - {name}:
            lab.start(other, *others[other])
        wait_until(lambda: received.exists() and received.read_bytes() == data)
        flowgraph.terminate()
        assert flowgraph.wait(30) == 0


CHECKS = {
    "ra-relay/file_transfer.grc": file_transfer,
    "ra-relay/live_links.grc": live_links,
    **{f"ra-relay/usrp_{node}.grc": on_a_usrp for node in ("sensor", "relay", "sink")},
}
