# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

from support.usrp_examples import on_usrps
from support.windows import in_a_window


def file_transfer(program, rng):
    folder, data = program.parent, rng.bytes(35_000)
    (folder / "in").write_bytes(data)
    command = [sys.executable, program, "-i", "in"]
    assert subprocess.check_output(command, cwd=folder) == b""
    for number in (1, 2, 3):
        assert (folder / f"source{number}-destination.bin").read_bytes() == data
    assert b"is incomplete" in subprocess.check_output([*command, "--peer-db=0"], cwd=folder)


def live_cooperation(program, _):
    in_a_window(
        program,
        """
graph._sd_db_win.d_widget.counter.setValue(35)
run_until(lambda: graph.own1_sd.snr_db() == 35)
for _ in range(20):  # frames that met the old link may still be on their way
    before = graph.meter.counts()
    run_until(lambda: graph.meter.counts().frames > before.frames + 50)
    if clean := graph.meter.counts().frame_errors == before.frame_errors:
        break
assert clean
graph._peer_db_win.d_widget.counter.setValue(0)
graph._sd_db_win.d_widget.counter.setValue(5)
run_until(lambda: graph.own1_peer2.snr_db() == 0)
run_until(lambda: graph.meter.counts().frame_errors > before.frame_errors + 20)
""",
    )


CHECKS = {
    "multi-source/file_transfer.grc": file_transfer,
    "multi-source/live_cooperation.grc": live_cooperation,
    **on_usrps(
        "multi-source/testbed.yaml",
        "usrp_",
        [f"source{number}-destination" for number in (1, 2, 3)],
        others=(),
    ),
}
