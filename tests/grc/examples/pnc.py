# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

from support.usrp_examples import on_usrps
from support.windows import in_a_window


def file_transfer(program, rng):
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


def both_ways(sensors):
    pairs = [(f"sensor{number + 1}", "destination") for number in range(sensors)]
    return ["-".join(pair[::step]) for pair in pairs for step in (1, -1)]


CHECKS = {
    "pnc/file_transfer.grc": file_transfer,
    "pnc/live_exchange.grc": live_exchange,
    **on_usrps("pnc/one-sensor.yaml", "usrp_one_sensor_", both_ways(1)),
    **on_usrps("pnc/two-sensors.yaml", "usrp_two_sensors_", both_ways(2)),
}
