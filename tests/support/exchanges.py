# SPDX-License-Identifier: GPL-3.0-or-later
"""The check of an example in which two ends swap files."""

import subprocess
import sys


def swaps_files(program, rng):
    folder, a, b = program.parent, rng.bytes(9000), rng.bytes(1000)
    (folder / "a").write_bytes(a)
    (folder / "b").write_bytes(b)
    subprocess.run([sys.executable, program, "-a", "a", "-b", "b"], cwd=folder, check=True)
    assert [(folder / f"{flow}.bin").read_bytes() for flow in ("a-b", "b-a")] == [a, b]
