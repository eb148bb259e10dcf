# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's nodes, joined by simulated links."""

from collections.abc import Callable
from typing import Any

from gnuradio import gr

from .._native import SerialScheduler
from ..base.blame import collecting_failures
from ..base.running import run_to_end
from ..base.streams import BIT, Endpoint, speed_up_connect, streams
from ..network.adaptive import AdaptiveNetwork
from ..network.description import Flow
from ..network.network import Network
from ..network.scheme import Scheme, described
from ..network.wiring import Wiring
from .conditions import Conditions
from .links import Links
from .stepping import assumptions_in
from .stepping_block import stepping_block
from .usage import Usage


def _conversations(wiring: Wiring) -> int:
    """How many copies of the network take turns, so that a loop's batches stay full."""
    return wiring.network.conversations if wiring.dependencies.has_loop else 1


def conversations_in_sweeps(wiring: Wiring, conditions: Conditions) -> int:
    """One copy would meet few fades under a slow Doppler shift."""
    return wiring.network.conversations if conditions.doppler else _conversations(wiring)


def assumptions_of(network: Network, conditions: Conditions) -> tuple[str, ...]:
    """What a simulation gives its nodes for free."""
    if isinstance(network, AdaptiveNetwork):
        return assumptions_in(network, conditions)
    made = ["listeners know their channels exactly, without training"]
    if conditions.pilots:
        made = ["pilots cost no energy or air time"]
    if conditions.doppler:
        made.append("listeners follow a channel's motion exactly")
        if any(slot.informed for slot in network.slots):
            made.append("a channel matrix is known only as it was at the start of its slot")
    if any(each.header for each in network.round.transmissions):
        made.append("headers are never lost, and cost no energy or air time")
    sizes = (
        network.round.antennas(hub) * len(each) for hub, each in network.matrices.columns.items()
    )
    if max(sizes, default=1) > 1 and not conditions.model._kernel().scatters():
        made.append("senders and antennas that are heard at once differ by the phases of a DFT")
    for slot in network.slots:
        senders = {each.sender.node for each in slot.transmissions}
        listeners = {port.node for each in slot.transmissions for port in each.listeners}
        made += [f"{node} hears while it sends" for node in sorted(senders & listeners)]
    return tuple(dict.fromkeys([*made, *network.free_knowledge, *network.assumptions]))


def _connect(
    graph: Any, scheme: Scheme, conditions: Conditions, logged: int = 0, conversations: int = 0
) -> tuple[Wiring, Links]:
    wiring = Wiring(described(scheme))
    conditions.require_links_of(scheme, wiring.network)
    conversations = conversations or _conversations(wiring)
    links = Links(graph, wiring, conditions, conversations, logged)
    wiring.finish(graph, list(wiring.parts), conversations)
    return wiring, links


class Simulation(gr.top_block):
    """A flowgraph that lacks only the source and the sink of each flow's packets.

    It notes what is sent in its first `logged` rounds, in `usage`. So many `conversations` take
    turns, or as many as a loop needs.
    """

    def __init__(
        self, scheme: Scheme, conditions: Conditions, logged: int = 0, conversations: int = 0
    ) -> None:
        super().__init__(scheme.name)
        speed_up_connect(self)
        with collecting_failures() as self._failures:
            self._wiring, self._links = _connect(self, scheme, conditions, logged, conversations)
        self.network, self.has_loop = self._wiring.network, self._wiring.dependencies.has_loop
        self.usage = Usage(self, self._wiring, self._links, logged)

    def send(self, flow: Flow, packets: Any) -> None:
        """Connects the source of a flow's `packets`."""
        self._wiring.feed(self, packets, flow.sender, "bits")

    def received(self, flow: Flow) -> Endpoint:
        """Where a flow's packets come out."""
        return self._wiring.source(flow.receiver, "bits")

    def run_to_end(self, poll: Callable[[], None] = lambda: None) -> None:
        """Calls `poll` now and then, and raises any error from the user's own code."""

        def check() -> None:
            if self._failures:
                raise self._failures[0]
            poll()

        run_to_end(SerialScheduler.of(self._impl) or self, check)


class simulated_network(gr.hier_block2):
    """A scheme's whole network, with simulated links, as one block.

    Inputs: the packets of each flow, in the order of `scheme.network().flows`. Outputs: the same,
    as they arrive. An adaptive network makes its own packets, so its flows are plain bytes.

    Args:
        scheme: Built-in or your own.
        conditions: Of its links; by default those of `run`.

    Example:
        >>> from gnuradio import blocks, coopnet, gr
        >>> scheme = coopnet.relay.Relay(protocol="df", code="none", k=4)
        >>> network = coopnet.simulated_network(scheme, coopnet.Conditions(snr_db=20))
        >>> graph, sink = gr.top_block(), blocks.vector_sink_b()
        >>> graph.connect(blocks.vector_source_b([1, 0, 1, 1, 0, 0, 1, 0]), network, sink)
        >>> graph.run()
        >>> list(sink.data())
        [1, 0, 1, 1, 0, 0, 1, 0]
    """

    def __init__(self, scheme: Scheme, conditions: Conditions | None = None) -> None:
        network, conditions = described(scheme), conditions or Conditions(scheme.run_snr_db)
        packets = [BIT] * len(network.flows)
        super().__init__("simulated_network", streams(*packets), streams(*packets))
        if isinstance(network, AdaptiveNetwork):
            conditions.require_links_of(scheme, network)
            self._stepping = stepping_block(network, conditions)
            for number, inlet in enumerate(self._stepping.inlets):
                self.connect((self, number), inlet)
                self.connect((self._stepping, number), (self, number))
            return
        wiring, _ = _connect(self, scheme, conditions)
        for number, flow in enumerate(wiring.network.flows):
            wiring.feed(self, (self, number), flow.sender, "bits")
            self.connect(wiring.source(flow.receiver, "bits"), (self, number))
