# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio's blocks, set up from a testbed, for flowgraphs that hold their own USRP blocks."""

from gnuradio import gr

from ..base.blame import collecting_failures
from ..base.streams import BIT, COMPLEX, join, ports, streams
from ..network.scheme import described
from ..network.wiring import Wiring
from ..radio import monitor, pacer, receiver, transmitter
from .testbed import Testbed


def radio_receiver(testbed: Testbed, node: str) -> receiver.radio_receiver:
    """From a USRP Source to ticks, and to symbols and gains for each link that `node` hears."""
    return receiver.radio_receiver(testbed.schedule, node)


def radio_transmitter(testbed: Testbed, node: str) -> transmitter.radio_transmitter:
    """From ticks and `node`'s symbols to timed bursts, for a USRP Sink with tag "packet_len"."""
    testbed.schedule.require_node(node)
    advance = testbed.nodes[node].timing_advance
    return transmitter.radio_transmitter(testbed.schedule, node, advance, testbed.pad(node))


def radio_pacer(testbed: Testbed, node: str, k: int) -> pacer.radio_pacer:
    """From ticks and packets of k bits to one packet per round, for `node` to send."""
    return pacer.radio_pacer(testbed.schedule, node, k)


def transmit_monitor(testbed: Testbed) -> monitor.transmit_monitor:
    """Reports the late bursts and underflows on a USRP Sink's async_msgs port."""
    return monitor.transmit_monitor(testbed.schedule)


class radio_node(gr.hier_block2):
    """A whole node of any scheme, between a USRP's blocks and its packets.

    Inputs: each antenna's samples; the packets of each flow that it sends.
    Outputs: each antenna's bursts; the packets of each flow that it receives.
    A `passive` node follows its own node's bursts too, as in a recording.
    """

    def __init__(self, testbed: Testbed, node: str, passive: bool = False) -> None:
        schedule = testbed.schedule
        schedule.require_node(node)
        sent, received = testbed.flows_from(node), testbed.flows_to(node)
        antennas = schedule.antennas(node)
        signatures = (streams(*[COMPLEX] * antennas, *[BIT] * len(f)) for f in (sent, received))
        super().__init__("radio_node", *signatures)
        self.receiver = receiver.radio_receiver(schedule, node, passive)
        self.transmitter = radio_transmitter(testbed, node)
        self.pacers = [radio_pacer(testbed, node, flow.k) for flow in sent]
        with collecting_failures() as self._failures:
            wiring = Wiring(described(testbed.scheme, on_air=True))

        join(self, ports(self, 0, antennas), self.receiver)
        heard = schedule.streams_in(node) + schedule.fields_in(node)
        for number, (port, stream) in enumerate(heard, start=1):
            delay = schedule.round.receptions[port].first.delay * schedule.conversations
            wiring.feed(self, (self.receiver, number), port, stream, delay)
        for number, (flow, paced) in enumerate(zip(sent, self.pacers, strict=True), start=antennas):
            join(self, [self.receiver, (self, number)], paced)
            wiring.feed(self, paced, flow.sender, "bits")
        records = schedule.streams_out(node) + schedule.fields_out(node)
        join(self, [self.receiver, *(wiring.source(*each) for each in records)], self.transmitter)
        packets = [wiring.source(flow.receiver, "bits") for flow in received]
        wiring.finish(self, [node], schedule.conversations)
        join(self, [*ports(self.transmitter, 0, antennas), *packets], self)

    def set_max_output_buffer(self, *_limit: int) -> None:
        """GRC's Maxoutbuf is ignored, as in the blocks inside, which GNU Radio would not ask."""
