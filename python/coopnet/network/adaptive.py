# SPDX-License-Identifier: GPL-3.0-or-later
"""Networks whose nodes decide as they go who sends what. Times are in a node's own samples."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..base.blame import mistake
from ..modulation.modulation import Symbols
from ..packets.messages import Outcome, Packet
from .bursts import MAX_NODES, Burst
from .description import Flow, HeaderField, Transmission
from .network import Network


class Timing(NamedTuple):
    """What an adaptive node must know of its radio. A simulation has these defaults.

    Args:
        sample_rate: Per second.
        turnaround: The samples from a step to the earliest burst that it may give.
        guard: The samples to leave between two bursts.
        roll_call: The seconds for which others wait for a node that has not been heard yet.
    """

    sample_rate: float = 1e6
    turnaround: int = 15_000
    guard: int = 400
    roll_call: float = 30.0


@dataclass
class Arrival:
    """A burst whose header a node has read.

    Args:
        sender: The number of its node.
        start: When it began.
        length: Its symbols.
        label: The `Burst`'s.
        snr: Its Es/N0, as a ratio.
        read: Gives what `payload` is. A simulation calls it only if that is wanted.
    """

    sender: int
    start: int
    length: int
    label: int
    snr: float
    read: Callable[[], tuple[Symbols, Symbols]]

    @cached_property
    def payload(self) -> tuple[Symbols, Symbols]:
        """Its symbols, as gains * sent + noise of unit power, and those gains."""
        return self.read()


class Outbox(Protocol):
    """Where the packets of a flow wait. It is bounded."""

    is_open: bool
    """Set by whoever fills it, for as long as more may come."""

    @property
    def room(self) -> int:
        """How many more it takes now."""

    @property
    def drained(self) -> bool:
        """Whether the receiver has accounted for all that were put in."""

    @property
    def accounted(self) -> int:
        """How many the receiver has acknowledged, as delivered or as lost."""

    @property
    def expired(self) -> int:
        """How many it has given up on."""

    def put(self, packet: Packet, now: int) -> None:
        """Takes a `packet` at the time `now`. There must be `room`."""


class AdaptiveNode(ABC):
    """A state machine with no thread, clock or socket, which simulations and radios both drive.

    Attributes:
        due: When it wants a step, even if it hears nothing. The first comes in any case.
        outboxes: For each flow that it sends, by the receiver's name.
        outcomes: What became of the packets for it, in order. Its driver takes them out.
        contact_at: When it was last in touch with the others.
        faults: How often it has dropped a burst, by the reason.
    """

    def __init__(self) -> None:
        self.due = 0.0
        self.contact_at = -math.inf
        self.outboxes: dict[str, Outbox] = {}
        self.outcomes: list[Outcome] = []
        self.faults: Counter[str] = Counter()

    @abstractmethod
    def step(self, heard: Sequence[Arrival], now: int) -> list[Burst]:
        """From what it has `heard` since its last step, the bursts to send, in the order of time.

        Each must start at least a turnaround after `now`, and cannot be taken back.
        """

    @property
    def joined(self) -> bool:
        """Whether it has found its place. A sweep starts counting when all have."""
        return True

    def is_needed(self, now: int) -> bool:
        """Whether, at the time `now`, others would miss it if it stopped after its own flows."""
        return False

    def status(self) -> dict[str, Any]:
        """What it knows, as plain data for people."""
        return {}


Maker = Callable[[Timing, np.random.Generator], AdaptiveNode]


class AdaptiveNetwork(Network):
    """Nodes with one antenna each, of which any may hear any other. A link is named "a-b".

    Args:
        nodes: By name, a function from a `Timing` and a random generator to a new `AdaptiveNode`.
            They are numbered from 0 in this order, and there are up to 21. In a link's name
            the first comes last.
        flows: What it carries. A sweep counts a full packet as its flow's k bits.
        payload_bytes: Of a full packet.
        coherence: The rounds that a simulated fade lasts. Each beacon begins a round.
        assumptions: What else results should say that the scheme gets for free.

    Its `round` is only nominal, and serves to list the links: each flow's sender sends k symbols.
    """

    def __init__(
        self,
        nodes: Mapping[str, Maker],
        flows: Sequence[Flow],
        payload_bytes: int,
        coherence: int = 1,
        assumptions: Sequence[str] = (),
    ) -> None:
        names = list(nodes)

        def link_name(*ends: str) -> str:
            return "-".join(sorted(ends, key=[*names[1:], names[0]].index))

        def sent_by(node: str) -> Transmission:
            links = {other: link_name(node, other) for other in names if other != node}
            symbols = sum(flow.k for flow in flows if flow.sender.node == node)
            return Transmission(node, symbols, links, [HeaderField("label", 12)])

        slots = [sent_by(node) for node in names]
        super().__init__(nodes, flows, slots, assumptions=assumptions, beacon=names[0])
        if len(names) > MAX_NODES:
            raise mistake(self.origin, f"an adaptive network has up to {MAX_NODES} nodes")
        self.payload_bytes, self._coherence = payload_bytes, coherence

    @property
    def coherence(self) -> int:
        """The rounds that a simulated fade lasts."""
        return self._coherence
