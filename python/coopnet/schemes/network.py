# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's wiring, which says nothing of whether its links are simulated or real."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gnuradio import gr


class Port(NamedTuple):
    node: str
    number: int = 0

    def after(self, count: int) -> "Port":
        return Port(self.node, self.number + count)


@dataclass(frozen=True)
class Flow:
    """Packets of `k` bits, which enter at one node's input and leave at another's output."""

    sender: Port
    receiver: Port
    k: int

    @property
    def name(self) -> str:
        return f"{self.sender.node}-{self.receiver.node}"


@dataclass(frozen=True)
class Burst:
    """What one node sends in its slot of each frame.

    The sender's port gives `symbols` complex symbols of unit power. Each listener's port takes
    them as received, and its next port takes their channel gains, scaled to noise of unit power.
    With `side_value`, the port after those carries one float per frame in the burst's header.
    """

    sender: Port
    symbols: int
    listeners: Mapping[str, Port]
    """By the name of the link that each hears it over."""
    side_value: bool = False


@dataclass(frozen=True)
class Network:
    nodes: Mapping[str, gr.hier_block2]
    flows: Sequence[Flow]
    bursts: Sequence[Burst]
    """In the order of their slots."""

    @property
    def link_names(self) -> list[str]:
        return [name for burst in self.bursts for name in burst.listeners]

    @property
    def symbols_per_bit(self) -> float:
        """Every node's symbols, per information bit: the ratio of Eb to Es."""
        return sum(burst.symbols for burst in self.bursts) / sum(flow.k for flow in self.flows)

    def endpoint(self, port: Port) -> tuple[gr.hier_block2, int]:
        return self.nodes[port.node], port.number
