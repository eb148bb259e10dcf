# SPDX-License-Identifier: GPL-3.0-or-later
"""A round of slots, and what follows from it for each port."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._native import BurstLayout
from ..base.blame import mistake
from .description import LENGTH, HeaderField, Port, Slot, Transmission

SUBCARRIERS: int = BurstLayout.columns
"""A sounding has gains for each, and weights have a value for each. Symbol i is on i mod this."""


class Stream(NamedTuple):
    """One of a port's streams: the type of its items, and the shape of a frame."""

    dtype: Any
    shape: tuple[int, ...]

    @property
    def length(self) -> int:
        return int(np.prod(self.shape))


def antenna_streams(antennas: int) -> list[str]:
    """The names of the streams of received symbols."""
    return ["symbols", *(f"symbols{number}" for number in range(2, antennas + 1))]


def _fields(header: Sequence[HeaderField]) -> dict[str, Stream]:
    return {field.name: Stream(np.float32, (1,)) for field in header}


@dataclass(frozen=True, eq=False)
class Reception:
    """What one port hears in each round: a transmission, or several that overlap."""

    port: Port
    slot: int
    """From 0."""
    transmissions: Sequence[Transmission]
    antennas: int

    @property
    def first(self) -> Transmission:
        """It stands for all in their symbols, lag and delay."""
        return self.transmissions[0]

    @property
    def header(self) -> list[HeaderField]:
        return [field for each in self.transmissions for field in each.header]

    @property
    def senders(self) -> list[str]:
        return list(dict.fromkeys(each.sender.node for each in self.transmissions))

    @property
    def streams(self) -> dict[str, Stream]:
        """Each antenna's symbols, their gains, and the header's fields."""
        symbols, matrix = self.first.symbols, (self.antennas, len(self.transmissions))
        if not symbols:
            return _fields(self.header) or {"gains": Stream(np.complex64, (SUBCARRIERS, *matrix))}
        heard = dict.fromkeys(antenna_streams(self.antennas), Stream(np.complex64, (symbols,)))
        gains = Stream(np.complex64, (symbols,) if matrix == (1, 1) else (symbols, *matrix))
        return heard | {"gains": gains} | _fields(self.header)


class Round:
    """Slots in their order, among nodes with one antenna each unless `antennas` says more."""

    def __init__(self, slots: Sequence[Slot], antennas: Mapping[str, int] | None = None) -> None:
        self.slots = list(slots)
        self._antennas = dict(antennas or {})
        self.slot_of: dict[Transmission, int] = {}
        for number, slot in enumerate(self.slots):
            for each in slot.transmissions:
                if self.slot_of.setdefault(each, number) != number:
                    raise mistake(each.origin, "each slot needs Transmissions of its own")
        self.receptions: dict[Port, Reception] = {}
        for number, slot in enumerate(self.slots):
            for each in slot.transmissions:
                self._check(each)
                self._add_receptions(number, each)

    @property
    def transmissions(self) -> list[Transmission]:
        return list(self.slot_of)

    @property
    def links(self) -> list[tuple[str, str, str]]:
        """Each link's name with its sending and its listening node, once."""
        every = (
            (name, sent.sender.node, port.node)
            for sent in self.slot_of
            for port, name in sent.listeners.items()
        )
        return list(dict.fromkeys(every))

    def antennas(self, node: str) -> int:
        return self._antennas.get(node, 1)

    def heard_by(self, node: str) -> list[Reception]:
        return [each for port, each in self.receptions.items() if port.node == node]

    def sent_by(self, node: str) -> list[Transmission]:
        return [each for each in self.slot_of if each.sender.node == node]

    def sent_from(self, port: Port) -> list[Transmission]:
        """Those that send the record of this output."""
        return [each for each in self.slot_of if each.sender == port and not each.sounds]

    def record(self, port: Port) -> dict[str, Stream]:
        """The streams of an output that is sent."""
        sent = self.sent_from(port)
        length = max(each.start + each.symbols for each in sent)
        symbols = {"symbols": Stream(np.complex64, (length,))} if length else {}
        return symbols | _fields([field for each in sent for field in each.header])

    def weighted_by(self, port: Port) -> list[Transmission]:
        """Those that take their weights from this output, in the order of its rows."""
        return [each for each in self.slot_of if each.weights == port]

    def first_weights(self, port: Port) -> np.ndarray[Any, np.dtype[np.complex64]]:
        """What an output's weights are until it gives some: transmission i from antenna i."""
        return unweighted(len(self.weighted_by(port)), self.antennas(port.node))

    def _check(self, sent: Transmission) -> None:
        node, names = sent.sender.node, [field.name for field in sent.header]
        if sent.antenna >= self.antennas(node):
            raise mistake(
                sent.origin,
                f"{node} has no antenna {sent.antenna}; give the Network its number of antennas",
            )
        if sent.weights and sent.weights.node != node:
            raise mistake(sent.origin, f"{node} cannot take its weights from {sent.weights.node}")
        if any(port.node == node for port in sent.listeners):
            raise mistake(sent.origin, f"{node} cannot listen to itself; a Wire joins its parts")
        if len(set(names)) < len(names):
            raise mistake(sent.origin, "two header fields have one name")
        for field in sent.header:
            if field.name == LENGTH and (field.step != 1 or sent.symbols not in field.counts):
                raise mistake(sent.origin, f"the field 'length' cannot count to {sent.symbols}")

    def _add_receptions(self, slot: int, sent: Transmission) -> None:
        overlapping = [
            each
            for each in self.slots[slot].transmissions
            if (each.band, each.lag > 0) == (sent.band, sent.lag > 0)
        ]
        for port in sent.listeners:
            if any(port not in each.listeners for each in overlapping):
                raise mistake(
                    sent.origin,
                    f"the transmissions of slot {slot + 1} overlap, so {port} hears them all: name "
                    "that port in each, or give each a band of its own",
                )
            made = Reception(port, slot, overlapping, self.antennas(port.node))
            known = self.receptions.setdefault(port, made)
            if known.transmissions != overlapping:
                raise mistake(
                    sent.origin,
                    f"{port} already hears another transmission; give this one its own port",
                )
            names = [field.name for field in made.header]
            alike = {(each.symbols, each.lag, each.delay, each.sounds) for each in overlapping}
            if len(alike) > 1 or len(set(names)) < len(names):
                raise mistake(
                    sent.origin,
                    "transmissions that overlap need the same symbols, lag and delay, and header "
                    "fields of different names",
                )


def unweighted(streams: int, antennas: int) -> np.ndarray[Any, np.dtype[np.complex64]]:
    """The weights that send stream i from antenna i."""
    return np.repeat(np.eye(streams, antennas, dtype=np.complex64)[..., None], SUBCARRIERS, axis=2)
