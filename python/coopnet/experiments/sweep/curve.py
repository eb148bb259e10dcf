# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme under its conditions, ready to be measured at any SNR."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ...network.adaptive import AdaptiveNetwork
from ...network.scheme import Scheme, described
from ...network.wiring import Wiring
from ...simulation.conditions import Conditions, decibels, links_of
from ...simulation.simulation import conversations_in_sweeps
from .adaptive_chunks import first_adaptive_rounds
from .chunks import Chunking
from .results import Setup
from .statistics import Counts, Tally
from .store import Record


class Built:
    """A `scheme` with its network, which all its curves share."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme, self.network = scheme, described(scheme)
        self.link_names = links_of(scheme, self.network.round)
        self._wiring = None if isinstance(self.network, AdaptiveNetwork) else Wiring(self.network)

    def chunking(self, conditions: Conditions) -> Chunking:
        if self._wiring is None:
            return Chunking(first_adaptive_rounds(self.network))
        return Chunking.of(self._wiring, conversations_in_sweeps(self._wiring, conditions))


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
        if isinstance(self.network, AdaptiveNetwork):
            self.network.require_reciprocal(self.conditions.links)
        self.chunking = built.chunking(self.conditions)
        conversations = self.chunking.conversations
        self.setup = Setup.of(self.scheme, self.conditions, self.network, conversations)

    def new_record(self, axis: str, db: float) -> Record:
        """For the point at `db` on this `axis`."""
        network, gap = self.network, 10 * math.log10(self.network.symbols_per_bit)
        nothing = Tally(Counts(), {flow.name: Counts() for flow in network.flows})
        place = (db, db + gap) if axis == "snr_db" else (decibels("snr", db - gap), db)
        return Record(self.setup, *place, nothing, channel_uses=network.channel_uses)
