# SPDX-License-Identifier: GPL-3.0-or-later
"""The textbook's plots, for uncoded frames of 200 bits in Rayleigh fading."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...channels.model import Rayleigh
from ...network.charts import Chart, Panel, Series, joined
from ...network.figure import Figure, Lab
from ...network.scheme import described
from ...simulation.conditions import Conditions
from ..textbook_curves import UNCODED, over_theory
from .scheme import PROTOCOLS, Relay

EVERY_LINK = "Mean Es/N0 of every link (dB)"
FER = "Frame error rate"
DIRECT_DB = 12
PATH_LOSS_EXPONENT = 3


def _relay(protocol: str, **settings: Any) -> Relay:
    return Relay(protocol, **UNCODED | settings)


def _protocols(lab: Lab) -> Chart:
    grid = list(range(0, 25, 4))
    textbook, fair = [], []
    for style, name in enumerate(PROTOCOLS):
        textbook += over_theory(lab, _relay(name), grid, name, style)
        halved = _relay(name, modulation="bpsk" if name == "direct" else "qpsk")
        fair += over_theory(lab, halved, grid, name, style, axis="ebn0_db")
    return [
        Panel(
            EVERY_LINK, FER, textbook, log_y=True, title="BPSK: relaying takes more time and energy"
        ),
        Panel(
            "Eb/N0 (dB)", FER, fair, log_y=True, title="No more air time: QPSK where a relay helps"
        ),
    ]


def _diversity_panel(lab: Lab, protocol: str, select: str) -> Panel:
    series = over_theory(lab, _relay("direct"), range(0, 25, 4), "no relay", 0)
    for relays, last_db in {1: 24, 2: 20, 3: 16, 4: 16}.items():
        scheme, label = (
            _relay(protocol, relays=relays, select=select),
            f"{relays} relay{'s' * (relays > 1)}",
        )
        series += over_theory(lab, scheme, range(0, last_db + 1, 4), label, relays)
    title = f"{protocol}, {'the best relay' if select == 'best' else 'all relays in turn'}"
    return Panel(EVERY_LINK, FER, series, log_y=True, y_range=(1e-5, 1.3), title=title)


def _diversity(lab: Lab) -> Chart:
    return [_diversity_panel(lab, "selective", "all"), _diversity_panel(lab, "af", "best")]


def _links_at(scheme: Relay, share: float) -> dict[str, float]:
    """With the relay this `share` of the way along the line."""
    positions: Any = {"source": (0, 0), "relay": (share, 0), "sink": (1, 0)}
    layout = Conditions(DIRECT_DB, positions=positions, path_loss_exponent=PATH_LOSS_EXPONENT)
    return layout.links_db(described(scheme).round)


def _position(lab: Lab) -> Chart:
    shares, fine, series = (
        np.linspace(0.1, 0.9, 3 if lab.quick else 9),
        np.linspace(0.1, 0.9, 17),
        [],
    )
    for style, name in enumerate(PROTOCOLS):
        scheme = _relay(name)
        points = [
            lab.error_rates(
                scheme,
                [share],  # every link is fixed, so this only gives each point noise of its own
                _links_at(scheme, share),
                label=name,
                style=style,
                max_frames=200_000,
                channel="rayleigh",
                effort=1 if lab.quick else 3,
            )
            for share in shares
        ]
        theory = [scheme.predicted(_links_at(scheme, share), Rayleigh())["fer"] for share in fine]
        series.append(replace(joined(points), x=shares))
        series.append(Series("theory", fine, theory, kind="theory", style=style))
    title = f"BPSK, {DIRECT_DB} dB on the direct link, path-loss exponent {PATH_LOSS_EXPONENT}"
    return [Panel("The relay's share of the way to the sink", FER, series, log_y=True, title=title)]


FIGURES = [
    Figure("protocols", "Every protocol in Rayleigh fading, and at equal air time.", _protocols),
    Figure("diversity", "Diversity against the number of relays.", _diversity),
    Figure("position", "Frame error rate against the relay's position.", _position),
]
