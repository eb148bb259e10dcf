# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks between PDUs and the packets of a network with fixed slots."""

import time
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .._native import PacketCodec, stepped_block
from ..base import values
from ..base.reporting import reporting_block
from ..base.streams import BIT, DONE, streams
from .message_counts import MessageCounts
from .message_packing import Unpacker
from .message_queue import QUEUE_BYTES, MessageQueue
from .pdus import PDUS, connect_inlets, pdu_of
from .slot_packets import MessageReader, MessageSource

WAIT_SECONDS = 0.05
FASTEST = 100_000


class _packet_maker(reporting_block, gr.sync_block):
    def __init__(self, k: int, frame_rate: float, queue: MessageQueue) -> None:
        self._source = MessageSource(k, queue)
        super().__init__("message_packetiser", None, [np.uint8])
        self._k, self._rate, self._queue = k, frame_rate, queue
        self.set_output_multiple(k)
        self._due, self._is_told = 0.0, True

    def start(self) -> bool:
        self._due = time.monotonic()
        return True

    def _is_due(self) -> bool:
        if self._rate:
            wait = self._due - time.monotonic()
            time.sleep(min(max(wait, 0), WAIT_SECONDS))
            self._due += (wait <= WAIT_SECONDS) / self._rate
            return wait <= WAIT_SECONDS
        if not self._source.packer.has_more:
            self._queue.wait(WAIT_SECONDS)
        # After a pause one empty packet follows, by which the loss of the last shows.
        return self._source.packer.has_more or not self._is_told

    def work(self, _inputs: list[Any], outputs: list[Any]) -> int:
        was_closed = self._queue.is_closed
        if not self._is_due():
            return DONE if was_closed and not self._rate else 0
        self._is_told = not self._source.packer.has_more
        outputs[0][: self._k] = self._source.next_packet(self._due)
        return self._k


class message_packetiser(gr.hier_block2):
    """Put messages into packets. Small ones share a packet, and a long one takes several.

    Input: PDUs of 1 to 65,535 bytes, on the port "pdus".

    Output: uint8 bits, `k` per frame.

    Args:
        k: Bits per packet, 136 to 1,000,000.
        frame_rate: Packets per second, up to 100,000, with or without messages, which keeps the
            senders of a network in step until the flowgraph is stopped. With 0 it sends as fast as
            messages come, and ends with its input.
        queue: The most bytes that wait, each message counting 32 more than its length. Further
            messages are dropped and counted.
    """

    def __init__(self, k: int, frame_rate: float = 100, queue: int = QUEUE_BYTES) -> None:
        if not 0 <= (rate := values.number("frame_rate", frame_rate)) <= FASTEST:
            raise ValueError(f"frame_rate must be from 0 to {FASTEST}, not {frame_rate}")
        self._queue = MessageQueue(queue)
        self._maker = _packet_maker(values.whole_number("k", k), rate, self._queue)
        super().__init__("message_packetiser", streams(), streams(BIT))
        self._inlets = connect_inlets(self, PDUS, [self._queue])
        self.connect(self._maker, self)

    def counts(self) -> MessageCounts:
        """The messages that it has sent, dropped and refused, and those that wait."""
        return MessageCounts.of(queue=self._queue)


class message_depacketiser(reporting_block, stepped_block):
    """Take the messages out of a `message_packetiser`'s packets.

    Input: uint8 bits, `k` per frame.

    Output: each message that arrived whole, as a PDU on the port "pdus".

    Args:
        k: Bits per packet, as in the `message_packetiser`.
    """

    def __init__(self, k: int) -> None:
        self._k = values.whole_number("k", k)
        PacketCodec(self._k)  # it knows the limits
        super().__init__("message_depacketiser", [BIT], [], [self._k])
        self._port = pmt.intern(PDUS)
        self.message_port_register_out(self._port)
        self.await_frames([0])
        self.give_to(Unpacker(self._publish))

    def give_to(self, unpacker: Unpacker) -> None:
        """Sends the messages elsewhere than to the port.

        Args:
            unpacker: The `packets.message_packing.Unpacker` that delivers them.
        """
        self._unpacker, self._reader = unpacker, MessageReader(self._k, unpacker)

    def counts(self) -> MessageCounts:
        """The messages that it has received, and those that are lost."""
        return MessageCounts.of(unpacker=self._unpacker)

    def _publish(self, message: bytes) -> None:
        self.message_port_pub(self._port, pdu_of(message))

    def step(self) -> None:
        """Takes one packet. The flowgraph calls it."""
        lost = self._unpacker.lost
        if fault := self._reader.take(self.take_frame(0, np.dtype(np.uint8))):
            self.report(*fault)
        if self._unpacker.lost > lost:
            self.report("lost message", "a message did not arrive whole, and is lost")
