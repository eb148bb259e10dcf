# SPDX-License-Identifier: GPL-3.0-or-later
import shutil
import subprocess
import sys

from support import ROOT
from support.nodes import Lab
from support.usrp_examples import on_usrps
from support.windows import in_a_window


def file_transfer(program, rng):
    here = program.parent
    (here / "in").write_bytes(data := rng.bytes(5000))
    subprocess.run([sys.executable, program, "-i", "in"], cwd=here, check=True)
    assert [(here / f"sensor{n}-sink.bin").read_bytes() for n in (1, 2)] == [data, data]


SHOWN = """
def shows(row, route):
    table = graph._view_win.table
    cells = [table.item(row, column).text() for column in (1, 4)] if table.rowCount() > row else []
    return cells and cells[0] == route and float(cells[1]) > 0
"""


def live_network(program, _):
    steps = """
run_until(lambda: shows(0, "via sensor2"))
graph._s1_s2_win.d_widget.counter.setValue(-20)
run_until(lambda: shows(0, "via sensor3"))
graph._s1_sink_win.d_widget.counter.setValue(25)
run_until(lambda: shows(0, "direct"))
assert not graph.grab().isNull()
"""
    in_a_window(program, SHOWN + steps)


def live_sink(program, _):
    """Its sensors are `coopnet node`s, whose messages it gives to UDP ports."""
    steps = """
import socket, subprocess
link, out = socket.socket(type=socket.SOCK_DGRAM), socket.socket(type=socket.SOCK_DGRAM)
link.bind(("127.0.0.1", 5001))
node = subprocess.Popen(["coopnet", "node", "testbed.yaml", "sensor1", "--udp-in", "7000"])
try:
    run_until(lambda: out.sendto(b"20 C", ("127.0.0.1", 7000)) and shows(0, "via sensor2"))
finally:
    node.terminate()
    node.wait()
assert link.recv(99) == b"20 C"
"""
    with Lab(program.parent) as lab:
        shutil.copy(ROOT / "examples/sensor-net/testbed.yaml", lab.file)
        lab.start("sensor2")
        in_a_window(program, SHOWN + steps, f"testbed_file={str(lab.file)!r}")


CHECKS = {
    "sensor-net/file_transfer.grc": file_transfer,
    "sensor-net/live_network.grc": live_network,
    "sensor-net/usrp_live_sink.grc": live_sink,
} | on_usrps("sensor-net/testbed.yaml", "usrp_", ["sensor1-sink"], ["sensor2"], size=20_000)
