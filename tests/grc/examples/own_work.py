# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys


def own_blocks(program, rng):
    sent, received, data = program.with_name("in"), program.with_name("out"), rng.bytes(5001)
    sent.write_bytes(data)
    assert subprocess.check_output([sys.executable, program, "-i", sent, "-o", received]) == b""
    assert received.read_bytes() == data


CHECKS = {"own-work/own_blocks.grc": own_blocks}
