# SPDX-License-Identifier: GPL-3.0-or-later
"""The energy and the air time that a simulated network really spends."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import value_log
from ..base.functions import function_block
from ..network.description import LENGTH, Port, Transmission
from ..network.wiring import Wiring
from .links import Links

PerRound = NDArray[np.float64]

POWER_TOLERANCE = 0.01
"""Senders this near their declared power are charged that, so that chance does not blur Eb/N0."""


class Unspent(NamedTuple):
    """Against rounds in which all send at their declared power; in whole rounds."""

    energy: float
    """Negative if they have sent more."""
    air_time: float


class Usage:
    """Watches the first `rounds` of a `wiring` in `graph`."""

    def __init__(self, graph: Any, wiring: Wiring, links: Links, rounds: int) -> None:
        self._network, self._links, self._rounds = wiring.network, links, rounds
        self._lengths: dict[Transmission, value_log] = {}
        self._powers: dict[Port, value_log] = {}
        for sent in self._network.round.transmissions if rounds else ():
            if any(field.name == LENGTH for field in sent.header):
                self._lengths[sent] = value_log()
                graph.connect(wiring.source(sent.sender, LENGTH), self._lengths[sent])
            if sent.weights and sent.weights not in self._powers:
                sink = self._powers[sent.weights] = value_log()
                graph.connect(
                    wiring.source(sent.weights, "values"), self._meter(sent.weights), sink
                )

    def _meter(self, port: Port) -> Any:
        shape = self._network.round.first_weights(port).shape
        return function_block(
            lambda weights: (np.abs(weights.reshape(-1, *shape)) ** 2).sum(axis=2).mean(axis=2),
            [(np.complex64, int(np.prod(shape)))],
            [(np.float32, shape[0])],
        )

    def _symbols(self, sent: Transmission) -> PerRound:
        lengths = np.full(self._rounds, float(sent.symbols))
        if sent in self._lengths:
            given = self._lengths[sent].values()[: self._rounds]
            lengths[: len(given)] = np.clip(np.subtract(given, sent.start), 0, sent.symbols)
        return np.where(self._energies(sent) == 0, 0, lengths)

    def _energies(self, sent: Transmission) -> PerRound:
        """Before any weights. What nobody hears is taken at its word."""
        if sent.symbols and sent in self._links.energies:
            return self._links.energies[sent]()
        return np.full(self._rounds, sent.symbols * sent.power, float)

    def _weights_power(self, sent: Transmission) -> PerRound:
        if not sent.weights:
            return np.ones(self._rounds)
        rows = self._network.round.weighted_by(sent.weights)
        given = np.reshape(self._powers[sent.weights].values(), (-1, len(rows)))[: self._rounds]
        powers = np.vstack([np.ones(len(rows)), given])
        # A record of zeros keeps the last.
        newest = np.maximum.accumulate(np.arange(len(powers)) * powers.any(axis=1))
        return np.asarray(powers[newest[1:], rows.index(sent)], float)

    def unspent(self, first: int = 0) -> Unspent:
        """Once the flowgraph has ended: of the rounds from `first` on."""
        network, declared, measured, idle = self._network, 0.0, 0.0, 0.0
        for band in (band for slot in network.slots for band in slot.bands):
            sent = {each: self._symbols(each)[first:] for each in band}
            idle += (max(each.symbols for each in band) - np.max(list(sent.values()), axis=0)).sum()
            for each in band:
                declared += each.power * sent[each].sum()
                measured += (self._energies(each) * self._weights_power(each))[first:].sum()
        spent = declared if abs(measured - declared) <= POWER_TOLERANCE * declared else measured
        rounds = self._rounds - first
        return Unspent(float(rounds - spent / network.energy), float(idle / network.channel_uses))
