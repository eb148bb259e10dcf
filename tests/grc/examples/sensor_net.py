# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

from support.usrp_examples import on_usrps


def file_transfer(program, rng):
    here = program.parent
    (here / "in").write_bytes(data := rng.bytes(5000))
    subprocess.run([sys.executable, program, "-i", "in"], cwd=here, check=True)
    assert [(here / f"sensor{n}-sink.bin").read_bytes() for n in (1, 2)] == [data, data]


CHECKS = {"sensor-net/file_transfer.grc": file_transfer} | on_usrps(
    "sensor-net/testbed.yaml", "usrp_", ["sensor1-sink"], ["sensor2"], size=20_000
)
