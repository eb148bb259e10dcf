# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel matrices of a round in which several antennas send or hear at once."""

from typing import NamedTuple

from ..base.blame import mistake
from .description import Transmission
from .round import Reception, Round


class Entry(NamedTuple):
    """Where the gains between two nodes lie: in `hub`'s matrix, from this column on."""

    hub: str
    column: int
    hub_sends: bool


class Matrices:
    """A matrix has a row for each antenna of its hub, and a column for each that the hub reaches.

    The hub is the node that hears several at once, or else the one that sends on more antennas.
    Links in a matrix are reciprocal: both directions, and all slots of a round, share their fades.
    """

    def __init__(self, round: Round) -> None:
        self._round = round
        self.columns: dict[str, list[str]] = {}
        """For each hub, the node of each column."""
        for heard in round.receptions.values():
            if self._needs_matrix(heard):
                for sent in heard.transmissions:
                    self._join(heard, sent.sender.node)

    def _needs_matrix(self, heard: Reception) -> bool:
        first, round = heard.first, self._round
        antennas = heard.antennas * round.antennas(first.sender.node)
        several = len(heard.transmissions) > 1 or antennas > 1 or first.weights
        return first.sounds or bool(first.symbols and (several or round.slots[heard.slot].informed))

    def _join(self, heard: Reception, sender: str) -> None:
        listener = heard.port.node
        if self.entry(sender, listener):
            return
        hub_sends = len(heard.senders) == 1 and (
            sender in self.columns or self._round.antennas(sender) > heard.antennas
        )
        hub, other = (sender, listener) if hub_sends else (listener, sender)
        self.columns.setdefault(hub, []).extend([other] * self._round.antennas(other))

    def entry(self, sender: str, listener: str) -> Entry | None:
        """None if the two are joined by a link of their own."""
        for hub, other in ((listener, sender), (sender, listener)):
            if other in self.columns.get(hub, ()):
                return Entry(hub, self.columns[hub].index(other), hub == sender)
        return None

    def entries(self, heard: Reception) -> dict[Transmission, Entry]:
        """Of each transmission that is `heard`; none if it comes over a link of its own."""
        found = {t: self.entry(t.sender.node, heard.port.node) for t in heard.transmissions}
        entries = {t: e for t, e in found.items() if e and (t.symbols or t.sounds)}
        if entries and heard.first.lag:
            raise mistake(heard.first.origin, "a lag needs a link between two single antennas")
        return entries

    def first_heard(self, slot: int) -> Reception:
        """The reception whose matrix is the slot's."""
        for heard in self._round.receptions.values():
            if heard.slot == slot and self.entries(heard):
                return heard
        origin = self._round.slots[slot].transmissions[0].origin
        raise mistake(origin, f"nobody hears symbols in slot {slot + 1}, so it has no matrix")

    def shape_in(self, slot: int) -> tuple[int, int]:
        """Of the matrix that a slot's informed port is told."""
        heard = self.first_heard(slot)
        hub = self.entries(heard)[heard.first].hub
        return self._round.antennas(hub), len(self.columns[hub])
