# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

from support.usrp_examples import on_usrps
from support.windows import in_a_window


def file_transfer(program, rng):
    folder, files = program.parent, [rng.bytes(9000), rng.bytes(1000)]
    for name, data in zip("ab", files, strict=True):
        (folder / name).write_bytes(data)
    command = [sys.executable, program, "-a", "a", "-b", "b"]
    subprocess.run(command, cwd=folder, check=True)
    assert [(folder / f"user{number}-base.bin").read_bytes() for number in (1, 2)] == files
    assert b"incomplete" in subprocess.check_output([*command, "--rb-db=-20"], cwd=folder)


def live_decoder(program, _):
    in_a_window(
        program,
        """
meters = graph.meter1, graph.meter2
run_until(lambda: min(meter.counts().frames for meter in meters) > 50)
assert max(meter.counts().frame_errors for meter in meters) < 5
graph._rb_db_win.d_widget.counter.setValue(-10)
run_until(lambda: min(meter.counts().frame_errors for meter in meters) > 20)
""",
    )


def soft_reed_solomon(program, _):
    in_a_window(
        program,
        """
run_until(lambda: min(graph.soft_meter.counts().frames, graph.hard_meter.counts().frames) > 3000)
soft, hard = graph.soft_meter.counts(), graph.hard_meter.counts()
assert soft.frame_errors / soft.frames < 0.01 < 0.1 < hard.frame_errors / hard.frames
""",
    )


CHECKS = {
    "marc/file_transfer.grc": file_transfer,
    "marc/live_decoder.grc": live_decoder,
    "marc/soft_reed_solomon.grc": soft_reed_solomon,
    **on_usrps("marc/testbed.yaml", "usrp_", ["user1-base", "user2-base"]),
}
