# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio's blocks, set up from a testbed, for flowgraphs that hold their own USRP blocks."""

from collections.abc import Mapping
from typing import Any

from gnuradio import blocks, gr

from ..base.blame import collecting_failures
from ..base.streams import BIT, COMPLEX, join, ports, streams
from ..network.adaptive import AdaptiveNetwork
from ..network.feeders import inlet
from ..network.scheme import described
from ..network.status import status_outlet
from ..network.wiring import Wiring
from ..packets.slot_packets import PacketSource
from ..radio import monitor, pacer, receiver, transmitter
from ..radio.adaptive_radio import adaptive_radio
from ..radio.radio_block import fixed_buffers
from ..radio.schedule import Schedule
from .testbed import Testbed


def _fixed_schedule(testbed: Testbed) -> Schedule:
    if testbed.is_adaptive:
        raise ValueError(
            f"{testbed.scheme.name} has no fixed slots: use radio_node for a whole node"
        )
    return testbed.schedule


def radio_receiver(testbed: Testbed, node: str) -> receiver.radio_receiver:
    """Makes the block that finds a node's bursts in what a USRP Source gives.

    Inputs: each antenna's samples, with UHD's rx_time tags.
    Outputs: a tick per round; for each slot that it hears, each antenna's symbols and then their
    gains; then the fields of those slots' headers. A lost burst gives a frame of zeros.

    Args:
        testbed: From `load_testbed`, of a scheme with fixed slots.
        node: The name of one of its nodes.

    Returns:
        The block.
    """
    return receiver.radio_receiver(_fixed_schedule(testbed), node)


def radio_transmitter(testbed: Testbed, node: str) -> transmitter.radio_transmitter:
    """Makes the block that turns a node's symbols into timed bursts.

    Inputs: the receiver's ticks; each transmission's symbols; any weights; the header fields.
    Outputs: each antenna's bursts, for a USRP Sink with the length tag "packet_len".

    Args:
        testbed: From `load_testbed`, of a scheme with fixed slots.
        node: The name of one of its nodes.

    Returns:
        The block.
    """
    testbed.schedule.require_node(node)
    advance = testbed.nodes[node].timing_advance
    return transmitter.radio_transmitter(_fixed_schedule(testbed), node, advance, testbed.pad(node))


def radio_pacer(testbed: Testbed, node: str, k: int) -> pacer.radio_pacer:
    """Makes the block that gives a sender one packet in each round.

    Inputs: the receiver's ticks; packets. Output: a packet for each tick, of zeros if none is due.

    Args:
        testbed: From `load_testbed`, of a scheme with fixed slots.
        node: The name of one of its nodes that sends packets.
        k: Bits per packet, 1 to 16,000,000.

    Returns:
        The block.
    """
    return pacer.radio_pacer(_fixed_schedule(testbed), node, k)


def transmit_monitor(testbed: Testbed) -> monitor.transmit_monitor:
    """Makes the block that reports a radio's late bursts, underflows and lost packets.

    Input: the messages of a USRP Sink's async_msgs port.

    Args:
        testbed: From `load_testbed`.

    Returns:
        The block, whose `faults()` counts them.
    """
    return monitor.transmit_monitor(testbed.schedule)


class adaptive_node(fixed_buffers, gr.hier_block2):
    """A node of an adaptive scheme, such as a sensor or the sink of sensor-net, on a USRP's blocks.

    Inputs: the samples; the bytes of each flow that it sends, which wait while its queue is full.
    Outputs: the bursts; the bytes of each flow that it receives; and on the message port "status",
    what it knows of its network, for a `network_view`.

    Args:
        testbed: The scheme and its radios.
        node: Which of its nodes this is.
        sends: If not, it has no inputs of bytes, and only relays.
        receives: If not, it has no outputs of bytes.
    """

    def __init__(
        self, testbed: Testbed, node: str, sends: bool = True, receives: bool = True
    ) -> None:
        testbed.schedule.require_node(node)
        network = described(testbed.scheme, on_air=True)
        if not isinstance(network, AdaptiveNetwork):
            raise ValueError(f"{testbed.scheme.name} has fixed slots: use radio_node")
        sent = testbed.flows_from(node) if sends else []
        senders = [flow.sender.node for flow in testbed.flows_to(node) if receives]
        signatures = (streams(COMPLEX, *[BIT] * len(each)) for each in (sent, senders))
        super().__init__("adaptive_node", *signatures)
        self.radio = adaptive_radio(network, testbed.schedule, node, testbed.pad(node), senders)
        self._inlets = [inlet() for _ in sent]
        # A block cannot run while one that reads it is at work, and a USRP Sink waits there for
        # room. Without this one between them, the radio would not listen meanwhile.
        spacer = blocks.copy(COMPLEX)
        spacer.set_min_output_buffer(0, transmitter.LARGEST_BUFFER)
        self.connect(self, self.radio, spacer, self)
        join(self, ports(self.radio, 1, len(senders)), self, first=1)
        for port, (flow, each) in enumerate(zip(sent, self._inlets, strict=True), start=1):
            self.connect((self, port), each)
            self.radio.feed_from(flow.receiver.node, each)
        self._status = status_outlet(self)
        self.radio.tell = self._status.tell


class radio_node(fixed_buffers, gr.hier_block2):
    """A whole node of any scheme, between a USRP's blocks and its packets.

    Inputs: each antenna's samples; the packets of each flow that it sends.
    Outputs: each antenna's bursts; the packets of each flow that it receives.
    The flows of an adaptive scheme are plain bytes, as in `adaptive_node`.

    Args:
        testbed: The scheme and its radios.
        node: Which of its nodes this is.
        passive: Whether it follows its own node's bursts too, as in a recording. Only with fixed
            slots.
    """

    def __init__(self, testbed: Testbed, node: str, passive: bool = False) -> None:
        self._build(testbed, node, passive, {})

    def _build(
        self, testbed: Testbed, node: str, passive: bool, sources: Mapping[str, PacketSource]
    ) -> None:
        schedule = testbed.schedule
        schedule.require_node(node)
        sent, received = testbed.flows_from(node), testbed.flows_to(node)
        antennas, fed = schedule.antennas(node), [] if sources else sent
        signatures = (streams(*[COMPLEX] * antennas, *[BIT] * len(f)) for f in (fed, received))
        super().__init__("radio_node", *signatures)
        self.receiver: Any
        self.transmitter: Any
        if testbed.is_adaptive:
            self._adaptive = adaptive_node(testbed, node)
            self.receiver = self.transmitter = self._adaptive.radio
            join(self, ports(self, 0, 1 + len(sent)), self._adaptive)
            join(self, ports(self._adaptive, 0, 1 + len(received)), self)
            return
        self.receiver = receiver.radio_receiver(schedule, node, passive)
        self.transmitter = radio_transmitter(testbed, node)
        self.pacers = [
            pacer.radio_pacer(schedule, node, flow.k, sources.get(flow.receiver.node))
            for flow in sent
        ]
        with collecting_failures() as self._failures:
            wiring = Wiring(described(testbed.scheme, on_air=True))

        join(self, ports(self, 0, antennas), self.receiver)
        heard = schedule.streams_in(node) + schedule.fields_in(node)
        for number, (port, stream) in enumerate(heard, start=1):
            delay = schedule.round.receptions[port].first.delay * schedule.conversations
            wiring.feed(self, (self.receiver, number), port, stream, delay)
        for number, (flow, paced) in enumerate(zip(sent, self.pacers, strict=True), start=antennas):
            join(self, [self.receiver, *[(self, number)] * bool(fed)], paced)
            wiring.feed(self, paced, flow.sender, "bits")
        records = schedule.streams_out(node) + schedule.fields_out(node)
        join(self, [self.receiver, *(wiring.source(*each) for each in records)], self.transmitter)
        packets = [wiring.source(flow.receiver, "bits") for flow in received]
        wiring.finish(self, [node], schedule.conversations)
        join(self, [*ports(self.transmitter, 0, antennas), *packets], self)


class self_fed_node(radio_node):
    """One with fixed slots whose packets come from `sources`, by their receivers, not inputs."""

    def __init__(
        self,
        testbed: Testbed,
        node: str,
        sources: Mapping[str, PacketSource],
        passive: bool = False,
    ) -> None:
        self._build(testbed, node, passive, sources)
