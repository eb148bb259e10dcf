# SPDX-License-Identifier: GPL-3.0-or-later
"""Networks whose nodes decide as they go who sends what. Times are in a node's own samples."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.blame import blamed, mistake
from ..modulation.modulation import Symbols
from ..packets.messages import Outcome
from .bursts import MAX_NODES, Burst, require_sendable
from .description import Flow, HeaderField, Transmission
from .network import Network
from .outboxes import Outbox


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
        start: When it began, in the listener's samples.
        length: The number of its symbols.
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
        """Its symbols, as `gains * sent` plus noise of unit power, and those gains."""
        return self.read()


class AdaptiveNode(ABC):
    """A state machine with no thread, clock or socket, which simulations and radios both drive.

    Attributes:
        due: When it wants a step, even if it hears nothing. Others may come at any time. All times
            are in its own samples.
        outboxes: For each flow that it sends, by the receiver's name.
        outcomes: What became of the packets for it, in order. Its driver takes them out.
        contact_at: When it was last in touch with the others, unless any burst counts.
        faults: How often it has dropped a burst, by the reason.
    """

    def __init__(self) -> None:
        self.due = math.inf
        self.contact_at: float | None = None
        self.outboxes: dict[str, Outbox] = {}
        self.outcomes: list[Outcome] = []
        self.faults: Counter[str] = Counter()

    @abstractmethod
    def step(self, heard: Sequence[Arrival], now: int) -> list[Burst]:
        """Decides what to send. A subclass writes this, and leaves `due` later than `now`.

        Args:
            heard: The bursts that came since its last step.
            now: The time, in its own samples.

        Returns:
            The bursts to send, in the order of time. Each must start at least a turnaround after
            `now`, and cannot be taken back.
        """

    @property
    def joined(self) -> bool:
        """Whether it has found its place. A sweep starts counting when all have."""
        return True

    def awaits(self, sender: str) -> bool:
        """Whether it must run until a sender's file has ended.

        Args:
            sender: The name of a node with a flow to this one.

        Returns:
            True, unless a subclass says otherwise.
        """
        return True

    def is_needed(self, now: int) -> bool:
        """Whether others would miss it if it stopped after its own flows.

        Args:
            now: The time, in its own samples.

        Returns:
            False, unless a subclass says otherwise.
        """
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
        spare_flows: Further ones that carry messages on demand, and stay idle in `run` and `sweep`.

    Its `round` is only nominal, and serves to list the links: each flow's sender sends k symbols.
    """

    def __init__(
        self,
        nodes: Mapping[str, Maker],
        flows: Sequence[Flow],
        payload_bytes: int,
        coherence: int = 1,
        assumptions: Sequence[str] = (),
        spare_flows: Sequence[Flow] = (),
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
        if not all(isinstance(each, int) and each > 0 for each in (payload_bytes, coherence)):
            raise mistake(self.origin, "payload_bytes and coherence must be whole numbers from 1")
        self._spare_flows = self._listed("spare_flows", spare_flows, Flow)
        self._ends = {(flow.sender.node, flow.receiver.node) for flow in self.message_flows}
        if len(self._ends) < len(self.message_flows) or not {*names} >= {*sum(self._ends, ())}:
            raise mistake(self.origin, "a spare flow must join two nodes that no other flow does")
        self.payload_bytes, self._coherence = payload_bytes, coherence

    def make(self, name: str, timing: Timing, rng: np.random.Generator) -> AdaptiveNode:
        """Makes one of its nodes, and checks it.

        Args:
            name: The node's, in `nodes`.
            timing: Of its radio.
            rng: Its only source of chance.

        Returns:
            A new `AdaptiveNode`.
        """
        with blamed(maker := self.nodes[name]):
            node = maker(timing, rng)
        if not (isinstance(node, AdaptiveNode) and hasattr(node, "outboxes")):
            raise mistake(
                self.origin, f"{name} must be an AdaptiveNode that calls super().__init__()"
            )
        for flow in self.message_flows:
            if flow.sender.node == name and flow.receiver.node not in node.outboxes:
                raise mistake(
                    flow.origin, f"{name} needs outboxes[{flow.receiver.node!r}] for this flow"
                )
        return node

    def step(
        self, name: str, node: AdaptiveNode, heard: Sequence[Arrival], now: int, earliest: int
    ) -> list[Burst]:
        """Steps one of its nodes, and checks what that gives.

        Args:
            name: The node's, in `nodes`.
            node: From `make`.
            heard, now: As in `AdaptiveNode.step`.
            earliest: The time, in the node's samples, before which no burst may start.

        Returns:
            The node's bursts.
        """
        with blamed(node):
            bursts = list(node.step(heard, now))
            for burst in bursts:
                require_sendable(burst, earliest)
            if not node.due > now:
                raise ValueError(f"after a step, {name}'s `due` must be later than `now`")
            for outcome in node.outcomes:
                if not (isinstance(outcome, Outcome) and (outcome.sender, name) in self._ends):
                    raise ValueError(
                        f"{name}'s outcomes must be Delivered or Lost, from a flow's sender"
                    )
        return bursts

    def require_reciprocal(self, links: Mapping[str, object]) -> None:
        """Raises a ValueError if a link has two values, under its names "a-b" and "b-a".

        Args:
            links: Values, such as SNRs, by the links' names.
        """
        for name, value in links.items():
            other = "-".join(reversed(name.split("-")))
            if links.get(other, value) != value:
                raise ValueError(f"{name} and {other} are one link, which is the same both ways")

    @property
    def message_flows(self) -> Sequence[Flow]:
        """Its flows, and then the spare ones."""
        return [*self.flows, *self._spare_flows]

    @property
    def coherence(self) -> int:
        """The rounds that a simulated fade lasts."""
        return self._coherence
