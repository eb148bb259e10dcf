# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages as GNU Radio's PDUs."""

from typing import Any

import pmt
from gnuradio import gr

from ..base.reporting import reporting_block
from .message_queue import LONGEST_MESSAGE, MessageQueue

PDUS = "pdus"
SENDER = pmt.intern("sender")


def pdu_of(message: bytes, sender: str | None = None) -> Any:
    known = pmt.make_dict()
    if sender:
        known = pmt.dict_add(known, SENDER, pmt.intern(sender))
    return pmt.cons(known, pmt.init_u8vector(len(message), list(message)))


def bytes_of(pdu: Any) -> bytes | None:
    """Also of a bare vector of bytes, or of a symbol's text. None for anything else."""
    body = pmt.cdr(pdu) if pmt.is_pair(pdu) else pdu
    if pmt.is_symbol(body):
        return str(pmt.symbol_to_string(body)).encode()
    return bytes(pmt.u8vector_elements(body)) if pmt.is_u8vector(body) else None


def port_names(name: str, count: int) -> list[str]:
    """As GRC names so many message ports."""
    return [name] if count == 1 else [f"{name}{number}" for number in range(count)]


class pdu_inlet(reporting_block, gr.basic_block):
    """Puts PDUs in a `queue` as they come, since GNU Radio's own has no bound."""

    def __init__(self, queue: MessageQueue) -> None:
        super().__init__("pdu_inlet", None, None)
        self.queue, self._port = queue, pmt.intern(PDUS)
        self.message_port_register_in(self._port)
        self.set_msg_handler(self._port, self.take)

    def start(self) -> bool:
        self.queue.is_closed = False
        return True

    def stop(self) -> bool:
        # The news that the sender is done can overtake its last PDUs.
        for _ in range(self.nmsgs(self._port)):
            self.take(self.delete_head_nowait(self._port))
        self.queue.close()
        return True

    def take(self, pdu: Any) -> None:
        try:
            message = bytes_of(pdu)
        except UnicodeError:
            message = None
        if self.queue.put(message or b""):
            return
        if message and len(message) <= LONGEST_MESSAGE:
            self.report("queue full", "dropped a message: they come faster than the link carries")
        else:
            self.report("bad message", f"dropped what is no PDU of 1 to {LONGEST_MESSAGE:,} bytes")


def connect_inlets(node: gr.hier_block2, name: str, queues: list[MessageQueue]) -> list[pdu_inlet]:
    """Gives a `node` a message input for each of the `queues`."""
    inlets = [pdu_inlet(queue) for queue in queues]
    for port, inlet in zip(port_names(name, len(inlets)), inlets, strict=True):
        node.message_port_register_hier_in(port)
        node.msg_connect(node, port, inlet, PDUS)
    return inlets


class pdu_outlet(reporting_block, gr.basic_block):
    """Lets any thread `publish` on the `port` of a `node`, in the name of a `sender`."""

    def __init__(self, node: gr.hier_block2, port: str, sender: str | None = None) -> None:
        super().__init__("pdu_outlet", None, None)
        self._port, self._sender = pmt.intern(PDUS), sender
        self.message_port_register_out(self._port)
        node.message_port_register_hier_out(port)
        node.msg_connect(self, PDUS, node, port)

    def publish(self, message: bytes) -> None:
        self.message_port_pub(self._port, pdu_of(message, self._sender))
