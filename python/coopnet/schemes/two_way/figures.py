# SPDX-License-Identifier: GPL-3.0-or-later
"""The textbook's plot, for uncoded frames of 200 bits in Rayleigh fading."""

from ...network.charts import Chart, Panel
from ...network.figure import Figure, Lab
from ...theory.relaying import TWO_WAY_PROTOCOLS
from ..textbook_curves import UNCODED, over_theory
from .scheme import TwoWay

AXES = {"snr_db": "Mean Es/N0 of both links (dB)", "ebn0_db": "Eb/N0 (dB)"}


def _panel(lab: Lab, axis: str) -> Panel:
    series = []
    for style, name in enumerate(TWO_WAY_PROTOCOLS):
        scheme = TwoWay(name, **UNCODED)
        series += over_theory(lab, scheme, range(0, 37, 4), name, style, "throughput", axis)
    return Panel(AXES[axis], "Throughput (bits per channel use)", series, y_range=(0, 1.02))


def _throughput(lab: Lab) -> Chart:
    return [_panel(lab, axis) for axis in AXES]


FIGURES = [Figure("throughput", "Routing, XOR and analog network coding in fading.", _throughput)]
