# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

from support.exchanges import swaps_files
from support.nodes import ON_LOOPBACK
from support.windows import in_a_window


def live_position(program, _):
    in_a_window(
        program,
        """
meters = [getattr(graph, f"meter_{name}") for name in ("direct", "af", "df", "selective")]

def rates():
    before = [(each.counts().frames, each.counts().frame_errors) for each in meters]
    run_until(lambda: all(m.counts().frames > b[0] + 3000 for m, b in zip(meters, before)))
    after = [(each.counts().frames, each.counts().frame_errors) for each in meters]
    return [(a[1] - b[1]) / (a[0] - b[0]) for a, b in zip(after, before)]

direct, *relayed = rates()
assert direct > 0.4 and max(relayed) < 0.1, (direct, relayed)
graph._along_win.d_widget.counter.setValue(1.3)
rates()
direct, af, df, selective = rates()
assert df > 0.5 > direct > selective > 0.25 and af > 0.2, (direct, af, df, selective)
""",
    )


THROUGH_UDP = """
import socket
from udp_messages import udp_messages

graph, links = udp_messages(), [socket.socket(type=socket.SOCK_DGRAM) for _ in range(2)]
graph.start()
try:
    for link, port in zip(links, (6001, 6002)):
        link.bind(("127.0.0.1", port))
        link.settimeout(60)
    for here, there, port in ((0, 1, 5001), (1, 0, 5002)):
        for message in (b"a", bytes(range(256)) * 20):
            links[here].sendto(message, ("127.0.0.1", port))
            assert links[there].recv(65536) == message
finally:
    graph.stop()
    graph.wait()
"""


def udp_messages(program, _):
    command = [*ON_LOOPBACK, sys.executable, "-c", THROUGH_UDP]
    subprocess.run(command, cwd=program.parent, check=True)


CHECKS = {
    "two-way/udp_messages.grc": udp_messages,
    "two-way/file_transfer.grc": swaps_files,
    "relay/live_position.grc": live_position,
}
