# SPDX-License-Identifier: GPL-3.0-or-later
from support.exchanges import swaps_files
from support.usrp_examples import on_usrps
from support.windows import in_a_window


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
    "soft-nc/file_transfer.grc": swaps_files,
    "soft-nc/live_relay.grc": live_relay,
    **on_usrps("soft-nc/testbed.yaml", "usrp_", ["a-b", "b-a"]),
}
