# SPDX-License-Identifier: GPL-3.0-or-later
"""Release 0.1's description of a network, in which ports are numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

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
    With a `side`, the port after those carries one float per frame in the burst's header.
    """

    sender: Port
    symbols: int
    listeners: Mapping[Port, str]
    """With the name of the link that each hears it over."""
    side: Literal["", "value", "mask"] = ""
    """A value is from -128 to 128, and a mask is a whole number of 16 bits."""
    answers: bool = False
    """Whether it is made from earlier bursts of its round, so that a radio must wait for them."""
    shares_slot: bool = False
    """Whether it is sent at once with the burst before it, on subcarriers of its own."""
    rider: "Burst | None" = None
    """An answer that the node adds to a later burst in this slot. Both share the unit power."""
    interleaved: bool = False
    """Whether a radio should keep neighbouring symbols off neighbouring subcarriers."""
    fades: int = 1
    """Equal runs of its symbols that a simulation fades independently."""
    coherence: int = 1
    """Frames that a simulated fade lasts."""


@dataclass(frozen=True)
class AntennaBurst(Burst):
    """A burst on radios with several antennas. A simulation has `MimoSlots` instead.

    A listener's ports take each antenna's symbols, and then an (antennas, streams) matrix of gains
    for each symbol. A burst of no symbols is a sounding: its sender's port is unused, and a
    listener's one port takes a matrix for each subcarrier.
    """

    antenna: int = 0
    overlaps: bool = False
    """Whether the bursts of its slot share their subcarriers, and so their listeners' ports."""
    weights: Port | None = None
    """Instead of one antenna: it gives (streams, antennas, subcarriers) weights now and then."""


@dataclass(frozen=True)
class MimoSlots:
    """Slots between the antennas of one hub and those of all other nodes, under one matrix.

    The matrix has a row for each of the hub's antennas, and a column for each other antenna. All
    senders overlap in one slot; or with `slots` the hub sends several in each frame, through the
    transpose, and listener i hears slot `slots[i]`. Every MimoSlots has the same fades.
    """

    symbols: int
    senders: Sequence[Port]
    listeners: Sequence[Port]
    links: Sequence[str]
    """The link of each column."""
    informed: Port
    """It gets the matrix."""
    power: float
    """Of all senders, summed over the slots."""
    slots: Sequence[int] = ()

    @property
    def slot_count(self) -> int:
        return max(self.slots, default=0) + 1


@dataclass(frozen=True)
class Network:
    nodes: Mapping[str, gr.hier_block2]
    flows: Sequence[Flow]
    bursts: Sequence[Burst] = ()
    """In the order of their slots."""
    mimo: Sequence[MimoSlots] = ()
    wires: Sequence[tuple[Port, Port]] = ()
    """What a simulation hands from one node to another, and a radio would have to estimate."""
    unscored_bits: int = 0
    """Information bits per round that are sent, but belong to no flow."""
    antennas: Mapping[str, int] = field(default_factory=dict)
    """Of the nodes that have several on a radio."""

    def _described(self) -> Any:
        from .translation import translated

        return translated(self)

    link_names = property(lambda self: self._described().link_names)
    slot_count = property(lambda self: self._described().slot_count)
    coherence = property(lambda self: self._described().coherence)
    samples = property(lambda self: self._described().samples)
    energy = property(lambda self: self._described().energy)
    symbols_per_bit = property(lambda self: self._described().symbols_per_bit)

    def endpoint(self, port: Port) -> tuple[gr.hier_block2, int]:
        return self.nodes[port.node], port.number
