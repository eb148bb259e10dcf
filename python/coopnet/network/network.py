# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's nodes and how they are joined, whether by simulated links or by radios."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..base.blame import caller, mistake
from .description import Flow, Slot, Transmission, Wire
from .matrices import Matrices
from .round import Round

MAX_ANTENNAS = 32
MAX_CONVERSATIONS = 1024


@dataclass(init=False, eq=False)
class Network:
    """Nodes, the packets that they carry, and a round of slots that repeats.

    Every port carries one record in each round. A node's function has an argument for each input
    port. It gets a batch of rounds: (frames, k) bits for a flow, or a `Heard` for a transmission.
    It returns bits, or (frames, symbols) symbols or a `Sent`; several outputs go in a dict.

    Args:
        nodes: By name: a function, a `NodeFunction` or a `NodeBlock`; or a list of those, for a
            node with parts that must not wait for each other's inputs.
        flows: The packets that it carries.
        slots: A round, in order: each a `Slot`, or a lone `Transmission`.
        wires: What passes between ports without the air.
        antennas: How many, up to 32, by the names of the nodes that have several.
        unscored_bits: Information bits per round that are sent, but belong to no flow.
        conversations: If a delay closes a loop, a simulation runs this many copies of the network
            in turns, so that its batches stay full. Radios run as many as their turnaround needs.
            So does a sweep under a Doppler shift, to meet independent fades. 1 to 1024.
        assumptions: What else results should say that the scheme gets for free.
        beacon: The node that the others take their time from on radios, unless the testbed file
            names one.

    Example:
        Two hops of BPSK, with a decision at the relay:

        >>> from gnuradio.coopnet.network import Flow, Network, Transmission
        >>> nodes = {
        ...     "source": lambda packets: 2.0 * packets - 1,
        ...     "relay": lambda source: 2.0 * ((source.symbols * source.gains.conj()).real > 0) - 1,
        ...     "sink": lambda relay: (relay.symbols * relay.gains.conj()).real > 0,
        ... }
        >>> slots = [
        ...     Transmission("source", 100, {"relay": "sr"}),
        ...     Transmission("relay", 100, {"sink": "rd"}),
        ... ]
        >>> network = Network(nodes, [Flow("source", "sink", k=100)], slots)
        >>> network.link_names, network.channel_uses, network.symbols_per_bit
        (['sr', 'rd'], 200, 2.0)
    """

    nodes: Mapping[str, Any]
    flows: Sequence[Flow]
    slots: Sequence[Slot]
    wires: Sequence[Wire]
    antennas: Mapping[str, int]
    unscored_bits: int
    conversations: int
    assumptions: Sequence[str]
    beacon: str | None
    round: Round = field(init=False, repr=False)
    """What follows from the slots for each port."""
    matrices: Matrices = field(init=False, repr=False)
    """Which links belong to channel matrices."""
    origin: str = field(init=False, repr=False)
    """Where it was written."""

    def __init__(
        self,
        nodes: Mapping[str, Any],
        flows: Sequence[Flow],
        slots: Sequence[Slot | Transmission],
        wires: Sequence[Wire] = (),
        antennas: Mapping[str, int] | None = None,
        unscored_bits: int = 0,
        conversations: int = 64,
        assumptions: Sequence[str] = (),
        beacon: str | None = None,
    ) -> None:
        self.origin = caller()
        if not (isinstance(nodes, Mapping) and all(isinstance(name, str) for name in nodes)):
            raise mistake(self.origin, "nodes must be a dict of the nodes by their names")
        self.nodes = dict(nodes)
        self.flows = self._listed("flows", flows, Flow)
        listed = self._listed("slots", slots, Slot, Transmission)
        self.slots = [each if isinstance(each, Slot) else Slot(each) for each in listed]
        self.wires = self._listed("wires", wires, Wire)
        self.antennas = dict(antennas or {})
        self.unscored_bits, self.conversations = unscored_bits, conversations
        self.assumptions = self._listed(
            "assumptions", [assumptions] if isinstance(assumptions, str) else assumptions, str
        )
        self.beacon = beacon
        self._check_numbers()
        self.round = Round(self.slots, self.antennas)
        self.matrices = Matrices(self.round)

    def _listed(self, name: str, given: object, *kinds: type) -> list[Any]:
        items = list(given) if isinstance(given, Iterable) else [given]
        for each in items:
            if not isinstance(each, kinds):
                raise mistake(self.origin, f"{name} must list {kinds[0].__name__}s, not {each!r}")
        return items

    def _check_numbers(self) -> None:
        names = [flow.name for flow in self.flows]
        if not names or len(set(names)) < len(names):
            raise mistake(self.origin, "a network needs a flow, and at most one between two nodes")
        if self.beacon not in (None, *self.nodes):
            raise mistake(self.origin, f"the beacon must be a node, not {self.beacon!r}")
        if self.conversations not in range(1, MAX_CONVERSATIONS + 1):
            raise mistake(self.origin, f"conversations must be from 1 to {MAX_CONVERSATIONS}")
        for node, count in self.antennas.items():
            if node not in self.nodes or count not in range(1, MAX_ANTENNAS + 1):
                raise mistake(self.origin, f"antennas must give nodes 1 to {MAX_ANTENNAS} each")

    def _described(self) -> "Network":
        """Whatever else a scheme's `network()` returns has this method too."""
        return self

    @property
    def message_flows(self) -> Sequence[Flow]:
        """The flows that can carry messages."""
        return self.flows

    @property
    def link_names(self) -> list[str]:
        """The names of its links, in the order in which they are first used."""
        sent = self.round.transmissions
        return list(dict.fromkeys(name for each in sent for name in each.listeners.values()))

    @property
    def slot_count(self) -> int:
        """The number of slots in a round."""
        return len(self.slots)

    @property
    def coherence(self) -> int:
        """Rounds whose errors may come together."""
        return max((each.fading.rounds for each in self.round.transmissions), default=1)

    @property
    def channel_uses(self) -> int:
        """The symbols that a round takes if nobody is silent. Those that overlap count once."""
        return self.start_of(len(self.slots))

    def start_of(self, slot: int) -> int:
        """Where a slot begins in its round.

        Args:
            slot: Its number, from 0.

        Returns:
            The channel uses of the slots before it.
        """
        return sum(
            max(t.symbols for t in band) for each in self.slots[:slot] for band in each.bands
        )

    @property
    def samples(self) -> int:
        """A measure of the work of simulating a round."""
        total = 0
        for band in (band for slot in self.slots for band in slot.bands):
            heard = [self.round.receptions[port] for port in band[0].listeners]
            antennas = sum(each.antennas for each in heard if self.matrices.entries(each))
            total += max(each.symbols for each in band) * max(antennas, 1)
        return max(total, 1)

    @property
    def energy(self) -> float:
        """Of a round in which nobody is silent, in symbols of unit power."""
        return sum(each.symbols * each.power for each in self.round.transmissions)

    @property
    def information_bits(self) -> int:
        """The bits of all flows in a round, with the `unscored_bits`."""
        return sum(flow.k for flow in self.flows) + self.unscored_bits

    @property
    def symbols_per_bit(self) -> float:
        """The ratio of Eb to Es, if nobody is silent."""
        return self.energy / self.information_bits

    @property
    def free_knowledge(self) -> list[str]:
        """What a simulation tells nodes that they could not learn on the air."""
        told = [f"{s.informed.node} knows the channel matrix" for s in self.slots if s.informed]
        for wire in self.wires:
            if wire.start.node != wire.end.node:
                told.append(f"{wire.end.node} is told {wire.start}")
        return list(dict.fromkeys(told))
