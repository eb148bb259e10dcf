"""Each example is compiled with grcc and run to a checked result."""

import subprocess
import sys
import textwrap

import pytest
from support import ROOT
from support.flowgraphs import wait_until
from support.nodes import OFFLINE, Lab

EXAMPLES = ROOT / "examples"

IN_A_WINDOW = """
import time
from PyQt5 import Qt
from {name} import {name}

application = Qt.QApplication([])
graph = {name}()
graph.start()
graph.show()

def run_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        application.processEvents()
        time.sleep(0.01)

try:
{steps}
finally:
    graph.stop()
    graph.wait()
"""


def in_a_window(program, steps):
    script = IN_A_WINDOW.format(name=program.stem, steps=textwrap.indent(steps, "    "))
    subprocess.run(["xvfb-run", "-a", sys.executable, "-c", script], cwd=program.parent, check=True)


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


def file_exchange(program, rng):
    folder, up, down = program.parent, rng.bytes(9000), rng.bytes(1000)
    (folder / "up").write_bytes(up)
    (folder / "down").write_bytes(down)
    subprocess.run([sys.executable, program, "-u", "up", "-d", "down"], cwd=folder, check=True)
    for number in (1, 2):
        assert (folder / f"sensor{number}-destination.bin").read_bytes() == up
        assert (folder / f"destination-sensor{number}.bin").read_bytes() == down


def live_exchange(program, _):
    in_a_window(
        program,
        """
meters = graph.up_meter, graph.down_meter
run_until(lambda: min(meter.counts().frames for meter in meters) > 30)
assert [meter.counts().frame_errors for meter in meters] == [0, 0]
graph._snr_db_win.d_widget.counter.setValue(-5)
run_until(lambda: min(meter.counts().frame_errors for meter in meters) > 10)
""",
    )


CHECKS = {
    "pnc/file_exchange.grc": file_exchange,
    "pnc/live_exchange.grc": live_exchange,
    "ra-relay/file_transfer.grc": file_transfer,
    "ra-relay/live_links.grc": live_links,
    **{f"ra-relay/usrp_{node}.grc": on_a_usrp for node in ("sensor", "relay", "sink")},
}


@pytest.mark.parametrize(
    "name", sorted(str(p.relative_to(EXAMPLES)) for p in EXAMPLES.rglob("*.grc"))
)
def test_example(name, tmp_path, rng):
    subprocess.run(["grcc", "-o", tmp_path, EXAMPLES / name], check=True)
    CHECKS[name](tmp_path / (EXAMPLES / name).with_suffix(".py").name, rng)
