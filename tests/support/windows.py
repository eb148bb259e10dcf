# SPDX-License-Identifier: GPL-3.0-or-later
"""Drives a Qt flowgraph on a virtual screen."""

import subprocess
import sys
import textwrap

from .nodes import ON_LOOPBACK

IN_A_WINDOW = """
import time
from PyQt5 import Qt
from {name} import {name}

application = Qt.QApplication([])
graph = {name}({arguments})
graph.start()
graph.show()

def run_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        application.processEvents()
        time.sleep(0.01)

try:
{steps}
finally:
    graph.stop()
    graph.wait()
"""


def in_a_window(program, steps, arguments=""):
    script = IN_A_WINDOW.format(
        name=program.stem, arguments=arguments, steps=textwrap.indent(steps, "    ")
    )
    subprocess.run(
        [*ON_LOOPBACK, "xvfb-run", "-a", sys.executable, "-c", script],
        cwd=program.parent,
        check=True,
    )
