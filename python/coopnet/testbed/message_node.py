# SPDX-License-Identifier: GPL-3.0-or-later
"""A node of any scheme that takes and gives PDUs."""

from typing import Any

from gnuradio import gr

from ..base.streams import COMPLEX, join, ports, streams
from ..network.status import STATUS
from ..packets.message_blocks import message_depacketiser
from ..packets.message_counts import MessageCounts, counts_by_peer
from ..packets.message_packing import Unpacker
from ..packets.message_queue import QUEUE_BYTES, MessageQueue
from ..packets.pdus import connect_inlets, pdu_outlet, port_names
from ..packets.slot_packets import MessageSource
from ..radio.radio_block import fixed_buffers
from .blocks import adaptive_node, self_fed_node
from .testbed import Testbed


class message_node(fixed_buffers, gr.hier_block2):
    """A whole node of any scheme, between a USRP's blocks and PDUs.

    Inputs: each antenna's samples; PDUs of 1 to 65,535 bytes on "send". Outputs: each antenna's
    bursts; PDUs on "received", whose metadata names the "sender"; an adaptive node's "status".
    With several peers the ports are "send0", "send1" and so on, in the order of
    `testbed.receivers_of(node)`, and likewise for `testbed.senders_to(node)`.

    Args:
        testbed: The scheme and its radios.
        node: Which of its nodes this is.
        queue: The most bytes that wait for each peer. Further messages are dropped and counted.
    """

    def __init__(self, testbed: Testbed, node: str, queue: int = QUEUE_BYTES) -> None:
        testbed.schedule.require_node(node)
        antennas, senders = testbed.schedule.antennas(node), testbed.senders_to(node)
        super().__init__("message_node", *[streams(*[COMPLEX] * antennas)] * 2)
        self._queues = {peer: MessageQueue(queue) for peer in testbed.receivers_of(node)}
        self._parts: list[Any] = connect_inlets(self, "send", [*self._queues.values()])
        self._unpackers = {}
        for port, sender in zip(port_names("received", len(senders)), senders, strict=True):
            self._parts.append(outlet := pdu_outlet(self, port, sender))
            self._unpackers[sender] = Unpacker(outlet.publish)
        self.message_port_register_hier_out(STATUS)
        self._node = (self._adaptive if testbed.is_adaptive else self._slotted)(testbed, node)
        join(self, ports(self, 0, antennas), self._node)
        join(self, ports(self._node, 0, antennas), self)

    def _adaptive(self, testbed: Testbed, name: str) -> gr.hier_block2:
        node = adaptive_node(testbed, name, sends=False, receives=False)
        node.radio.carry_messages(self._queues, self._unpackers)
        self.msg_connect(node, STATUS, self, STATUS)
        return node

    def _slotted(self, testbed: Testbed, name: str) -> gr.hier_block2:
        sent = {flow.receiver.node: flow.k for flow in testbed.flows_from(name)}
        sources = {peer: MessageSource(k, self._queues[peer]) for peer, k in sent.items()}
        node = self_fed_node(testbed, name, sources)
        for port, flow in enumerate(testbed.flows_to(name), testbed.schedule.antennas(name)):
            self._parts.append(reader := message_depacketiser(flow.k))
            reader.give_to(self._unpackers[flow.sender.node])
            self.connect((node, port), reader)
        return node

    def counts(self) -> dict[str, MessageCounts]:
        """What became of the messages to and from each peer, by its name."""
        return counts_by_peer(self._queues, self._unpackers)
