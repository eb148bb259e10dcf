# SPDX-License-Identifier: GPL-3.0-or-later
"""Who sends what to whom in a network, as plain data for a table or a diagram."""

from collections.abc import Sequence
from dataclasses import dataclass

from .adaptive import AdaptiveNetwork
from .description import Slot, Transmission
from .network import Network


@dataclass(frozen=True)
class Sending:
    """What one node sends in a slot, on however many antennas."""

    sender: str
    listeners: dict[str, str]
    """With the name of each one's link."""
    symbols: int
    header: tuple[str, ...]
    remarks: tuple[str, ...]

    @property
    def contents(self) -> str:
        parts = [f"{self.symbols} symbols"] * bool(self.symbols)
        parts += [f"header ({', '.join(self.header)})"] * bool(self.header)
        return ", ".join([*(parts or ["a sounding"]), *self.remarks])


@dataclass(frozen=True)
class SlotOutline:
    sendings: tuple[Sending, ...]
    channel_uses: int
    sharing: str
    """How several senders share it, if they do."""


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _sending(sent: Sequence[Transmission]) -> Sending:
    first, streams = sent[0], len(sent)
    remarks = [f"on {streams} streams"] * (streams > 1)
    remarks += [f"on the other axis, {_counted(first.lag, 'round')} later"] * bool(first.lag)
    remarks += [f"used {_counted(first.delay, 'round')} later"] * bool(first.delay)
    return Sending(
        first.sender.node,
        {port.node: link for each in sent for port, link in each.listeners.items()},
        max(each.symbols for each in sent),
        tuple(dict.fromkeys(field.name for each in sent for field in each.header)),
        tuple(remarks),
    )


def _slot(slot: Slot, channel_uses: int) -> SlotOutline:
    groups: dict[object, list[Transmission]] = {}
    for each in slot.transmissions:
        groups.setdefault((each.sender.node, each.lag, each.delay), []).append(each)
    overlap = any(len({each.sender.node for each in band}) > 1 for band in slot.bands)
    sharing = ["overlapping"] * overlap + ["on separate subcarriers"] * (len(slot.bands) > 1)
    return SlotOutline(tuple(map(_sending, groups.values())), channel_uses, " and ".join(sharing))


@dataclass(frozen=True)
class Outline:
    """A network's nodes, flows and slots. An adaptive one has links, but no slots."""

    antennas: dict[str, int]
    """Of every node."""
    flows: tuple[tuple[str, str, int], ...]
    """Each one's sender, receiver and bits per packet."""
    links: tuple[tuple[str, str, str], ...]
    """Each one's name, sender and listener."""
    slots: tuple[SlotOutline, ...]
    free_knowledge: tuple[str, ...]

    @staticmethod
    def of(network: Network) -> "Outline":
        slots = [] if isinstance(network, AdaptiveNetwork) else network.slots
        return Outline(
            {node: network.round.antennas(node) for node in network.nodes},
            tuple((each.sender.node, each.receiver.node, each.k) for each in network.flows),
            tuple(network.round.links),
            tuple(
                _slot(slot, network.start_of(number + 1) - network.start_of(number))
                for number, slot in enumerate(slots)
            ),
            tuple(network.free_knowledge),
        )

    def _slot_lines(self) -> list[str]:
        rows = []
        for number, slot in enumerate(self.slots, start=1):
            titles = [f"slot {number}", *[""] * len(slot.sendings)]
            for title, each in zip(titles, slot.sendings, strict=False):
                heard = ", ".join(f"{node} ({link})" for node, link in each.listeners.items())
                rows.append((title, each.sender, f"-> {heard or 'nobody'}", each.contents))
            rows += [("", "", f"   at once, {slot.sharing}", "")] * bool(slot.sharing)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]

    def lines(self) -> list[str]:
        """As text. A link's name stands in brackets."""
        nodes = [
            node + f" ({count} antennas)" * (count > 1) for node, count in self.antennas.items()
        ]
        flows = [f"{sender} -> {receiver} ({k} bits)" for sender, receiver, k in self.flows]
        lines = [f"nodes: {', '.join(nodes)}", f"flows: {', '.join(flows)}"]
        if not self.slots:
            links = ", ".join(dict.fromkeys(name for name, _, _ in self.links))
            return [*lines, f"links: {links}", "No fixed slots: the nodes decide as they run."]
        uses = sum(each.channel_uses for each in self.slots)
        lines += ["", *self._slot_lines(), ""]
        lines.append(f"A round takes {uses} channel uses, unless somebody stays silent.")
        return [*lines, *(f"In simulation, {each}." for each in self.free_knowledge)]
