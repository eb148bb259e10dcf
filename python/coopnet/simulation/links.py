# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated air: a block for each reception of a network."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import FrameTiming, antenna_link, link, mimo_channel
from ..base.functions import function_block
from ..base.streams import Endpoint, join
from ..network.description import Fading, Transmission
from ..network.matrices import Entry
from ..network.round import SUBCARRIERS, Reception, antenna_streams
from ..network.wiring import Wiring
from .conditions import Conditions


class Links:
    """Connects the transmissions of a `wiring` to their listeners, within `graph`.

    Fades are keyed by seed, link and round, and noise by the slot as well. Saved sweeps rely on
    the purposes from which the seeds are made.
    """

    def __init__(
        self, graph: Any, wiring: Wiring, conditions: Conditions, conversations: int, logged: int
    ) -> None:
        self._graph, self._wiring, self._conditions = graph, wiring, conditions
        self._conversations, self._logged = conversations, logged
        self._network, self._round = wiring.network, wiring.network.round
        self._model = conditions.model
        sent = [each for each in self._round.transmissions if not each.lag]
        self._uses = Counter(name for each in sent for name in each.listeners.values())
        self._noises: dict[object, list[object]] = {}
        self._matrices: dict[tuple[object, ...], mimo_channel] = {}
        self._column_snrs = {
            port: self._snrs_in(each) for port, each in self._round.receptions.items()
        }
        self.energies: dict[Transmission, Callable[[], NDArray[np.float64]]] = {}
        """For each transmission that is heard: its energy in each `logged` round."""

        for heard in self._round.receptions.values():
            self._connect(heard)
        for number, slot in enumerate(self._network.slots):
            if slot.informed:
                heard = self._network.matrices.first_heard(number)
                entry = self._network.matrices.entries(heard)[heard.first]
                # Otherwise it is the very matrix that the links use.
                own = conditions.doppler or conditions.pilots
                matrix = self._matrix(heard, entry, known_in=number if own else None)
                wiring.feed(graph, matrix, slot.informed, "values")
        # A cycle would keep a finished graph's buffers, of which the system has only so many.
        del self._graph

    def _connect(self, heard: Reception) -> None:
        offered: dict[str, Endpoint] = {}
        if entries := self._network.matrices.entries(heard):
            offered = self._through_matrices(heard, entries)
        elif heard.first.symbols:
            offered = self._through_link(heard)
        for sent in heard.transmissions:
            for field in sent.header:
                offered[field.name] = self._wiring.source(sent.sender, field.name)
        delay = heard.first.delay * self._conversations
        for stream, source in offered.items():
            # Only the gains may stay unconnected, and they are costly to write.
            if stream != "gains" or heard.first.sounds or self._wiring.wants(heard.port, stream):
                self._wiring.feed(self._graph, source, heard.port, stream, delay)

    def _timing(self, slot: int) -> FrameTiming:
        network = self._network
        return FrameTiming(self._conversations, network.channel_uses, network.start_of(slot))

    def _rounds_to_log(self, sent: Iterable[Transmission]) -> int:
        """One listener's link is enough."""
        return self._logged * any(each not in self.energies for each in sent)

    def _occasion(self, between: object, when: object) -> int:
        """Counts the different times at which the same antennas meet noise, from 0."""
        seen = self._noises.setdefault(between, [])
        if when not in seen:
            seen.append(when)
        return seen.index(when)

    def _through_link(self, heard: Reception) -> dict[str, Endpoint]:
        sent, conditions = heard.first, self._conditions
        name = sent.listeners[heard.port]
        purpose = name + f" {sent.sender.node} {heard.port.node}" * (self._uses[name] > 1)
        snr_db = conditions.link_snr_db(name, sent.sender.node, heard.port.node)
        fading, seed = Fading() if conditions.doppler else sent.fading, conditions.seed_for(purpose)
        pilots = conditions.pilots or 0
        block = link(sent.symbols, snr_db, self._model, seed, *fading, sent.lag, pilots)
        occasion = self._occasion(purpose, (heard.slot, sent.band))
        noise_key = occasion if sent.noise_key is None else sent.noise_key
        block._serve_slot(noise_key, self._timing(heard.slot), self._rounds_to_log([sent]))
        self._graph.connect(self._symbols(sent), block)
        self.energies.setdefault(sent, block._energies)
        return {"symbols": (block, 0), "gains": (block, 1)}

    def _symbols(self, sent: Transmission) -> Any:
        source = self._wiring.source(sent.sender, "symbols")
        length = self._round.record(sent.sender)["symbols"].length
        if length == sent.symbols:
            return source
        part = slice(sent.start, sent.start + sent.symbols)
        sizes = ([(np.complex64, each)] for each in (length, sent.symbols))
        cut = function_block(lambda records: records[:, part], *sizes)
        self._graph.connect(source, cut)
        return cut

    def _purpose(self, text: str, hub: str) -> str:
        return text if hub == next(iter(self._network.matrices.columns)) else f"{text} {hub}"

    def _snrs_in(self, heard: Reception) -> dict[tuple[str, bool], dict[str, float]]:
        """By the hub and whether it sends: the SNR to each other node in what is `heard`."""
        matrices = self._network.matrices
        snrs: dict[tuple[str, bool], dict[str, float]] = {}
        for sent, (hub, column, hub_sends) in matrices.entries(heard).items():
            ends = sent.sender.node, heard.port.node
            snr_db = self._conditions.link_snr_db(sent.listeners[heard.port], *ends)
            snrs.setdefault((hub, hub_sends), {}).setdefault(matrices.columns[hub][column], snr_db)
        return snrs

    def _matrix(self, heard: Reception, entry: Entry, known_in: int | None = None) -> mimo_channel:
        """The hub's matrix, at the SNRs of the direction in which `heard` uses it.

        It is the true one, or else as a node knows it at the start of the slot `known_in`.
        """
        hub, matrices, conditions = entry.hub, self._network.matrices, self._conditions
        snrs: dict[str, float] = {}
        for each in (heard, *self._round.receptions.values()):
            for node, snr_db in (
                self._column_snrs[each.port].get((hub, entry.hub_sends), {}).items()
            ):
                snrs.setdefault(node, snr_db)
        # A node that is only ever heard in the other direction needs no SNR in this one.
        columns = [snrs.get(node, conditions.snr_db) for node in matrices.columns[hub]]
        if (key := (hub, known_in, *columns)) not in self._matrices:
            block = self._matrices[key] = mimo_channel(
                self._round.antennas(hub),
                columns,
                self._model,
                conditions.seed_for(self._purpose("mimo fades", hub)),
                coherence=self._network.coherence,
                conversations=self._conversations,
            )
            pilots = 0 if known_in is None else conditions.pilots or 0
            block._serve_slot(self._timing(known_in or 0), pilots)
        return self._matrices[key]

    def _through_matrices(
        self, heard: Reception, entries: Mapping[Transmission, Entry]
    ) -> dict[str, Endpoint]:
        round, symbols = self._round, heard.first.symbols
        last = {entry.hub: entry for entry in entries.values()}
        hubs = {hub: self._matrix(heard, entry) for hub, entry in last.items()}
        columns = self._network.matrices.columns
        sizes = {hub: round.antennas(hub) * len(columns[hub]) for hub in hubs}
        weights = {t.weights: round.first_weights(t.weights) for t in entries if t.weights}
        gain_starts = _starts(sizes)
        weight_starts = _starts({port: each.size for port, each in weights.items()})

        paths = []
        for number, (sent, entry) in enumerate(entries.items()):
            antennas = round.antennas(sent.sender.node)
            for theirs in range(antennas) if sent.weights else [sent.antenna]:
                weight = None
                if sent.weights:
                    row = round.weighted_by(sent.weights).index(sent)
                    weight = weight_starts[sent.weights] + (row * antennas + theirs) * SUBCARRIERS
                for ours in range(heard.antennas):
                    row, column = (theirs, ours) if entry.hub_sends else (ours, theirs)
                    gain = row * len(columns[entry.hub]) + entry.column + column
                    paths.append(
                        antenna_link.Path(ours, number, gain_starts[entry.hub] + gain, weight)
                    )

        first = entries[heard.first]
        occasion = self._occasion((heard.port.node, first.hub), heard.port)
        purpose = self._purpose(f"mimo noise {2 * occasion + first.hub_sends}", first.hub)
        layout = antenna_link.Layout(
            symbols,
            SUBCARRIERS,
            [
                antenna_link.Record(symbols and round.record(t.sender)["symbols"].length, t.start)
                for t in entries
            ],
            list(hubs.values()),
            [each.ravel().tolist() for each in weights.values()],
            paths,
            [first.column * first.hub_sends + antenna for antenna in range(heard.antennas)],
            self._network.start_of(heard.slot),
            self._conditions.pilots or 0,
        )
        block = antenna_link(
            layout, self._conditions.seed_for(purpose), self._rounds_to_log(entries)
        )
        records = [self._wiring.source(t.sender, "symbols") for t in entries if symbols]
        weighing = [self._wiring.source(port, "values") for port in weights]
        join(self._graph, [*records, *hubs.values(), *weighing], block)
        for number, sent in enumerate(entries):
            self.energies.setdefault(sent, partial(block.energies, number))
        streams = [*antenna_streams(heard.antennas) * bool(symbols), "gains"]
        return {stream: (block, number) for number, stream in enumerate(streams)}


def _starts(sizes: Mapping[Any, int]) -> dict[Any, int]:
    """Where each begins, if they lie end to end."""
    return dict(zip(sizes, np.cumsum([0, *sizes.values()]).tolist(), strict=False))
