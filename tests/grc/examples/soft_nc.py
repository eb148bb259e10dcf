# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

from support.usrp_examples import on_usrps
from support.windows import in_a_window


def file_transfer(program, rng):
    folder, a, b = program.parent, rng.bytes(9000), rng.bytes(1000)
    (folder / "a").write_bytes(a)
    (folder / "b").write_bytes(b)
    subprocess.run([sys.executable, program, "-a", "a", "-b", "b"], cwd=folder, check=True)
    assert [(folder / f"{flow}.bin").read_bytes() for flow in ("a-b", "b-a")] == [a, b]


def live_relay(program, _):
    in_a_window(
        program,
        """
meters = graph.a_meter, graph.b_meter
run_until(lambda: min(meter.counts().frames for meter in meters) > 100)
assert [meter.counts().frame_errors for meter in meters] == [0, 0]
graph._relay_db_win.d_widget.counter.setValue(-10)
run_until(lambda: min(meter.counts().frame_errors for meter in meters) > 10)
""",
    )


CHECKS = {
    "soft-nc/file_transfer.grc": file_transfer,
    "soft-nc/live_relay.grc": live_relay,
    **on_usrps("soft-nc/testbed.yaml", "usrp_", ["a-b", "b-a"]),
}
