# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme under its conditions, ready to be measured at any SNR."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ...network.scheme import Scheme, described
from ...network.wiring import Wiring
from ...simulation.conditions import Conditions, decibels, links_of
from .chunks import Chunking
from .results import Setup
from .statistics import Counts, Tally
from .store import Record


class Built:
    """A `scheme` with its network, which all its curves share."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme, self.wiring = scheme, Wiring(described(scheme))
        self.network = self.wiring.network
        self.link_names = links_of(scheme, self.network.round)


class Curve:
    """Of `links` it takes those that it has. `perfect` ones are those of the scheme's paper."""

    def __init__(
        self, built: Built, conditions: Conditions, links: Mapping[str, float], perfect: bool = True
    ) -> None:
        self.scheme, self.network = built.scheme, built.network
        usual = self.scheme.perfect_in_sweeps if perfect and conditions.positions is None else ()
        given = dict.fromkeys(usual, math.inf) | dict(links)
        own = {name: value for name, value in given.items() if name in built.link_names}
        self.conditions = replace(conditions, links=own)
        self.setup = Setup.of(self.scheme, self.conditions, built.wiring)
        self.chunking = Chunking.of(built.wiring, self.setup.conversations)

    def new_record(self, axis: str, db: float) -> Record:
        """For the point at `db` on this `axis`."""
        network, gap = self.network, 10 * math.log10(self.network.symbols_per_bit)
        nothing = Tally(Counts(), {flow.name: Counts() for flow in network.flows})
        place = (db, db + gap) if axis == "snr_db" else (decibels("snr", db - gap), db)
        return Record(self.setup, *place, nothing, channel_uses=network.channel_uses)
