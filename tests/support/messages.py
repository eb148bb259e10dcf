# SPDX-License-Identifier: GPL-3.0-or-later
"""PDUs into and out of a running flowgraph."""

from contextlib import contextmanager

import pmt
from gnuradio import blocks


def pdu(message):
    return pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(message), list(message)))


class Post:
    """Sends to a `block`'s message `port`, through a stock block."""

    def __init__(self, graph, block, port="pdus"):
        from gnuradio import pdu as stock

        self._through = stock.pdu_set(pmt.intern("note"), pmt.PMT_T)
        graph.msg_connect(self._through, "pdus", block, port)

    def send(self, *messages):
        for message in messages:
            self._through.to_basic_block()._post(pmt.intern("pdus"), pdu(message))


class Box:
    """Keeps what comes from a `block`'s message `port`."""

    def __init__(self, graph, block, port="pdus"):
        self._store = blocks.message_debug()
        graph.msg_connect(block, port, self._store, "store")

    def __len__(self):
        return self._store.num_messages()

    def pdus(self):
        return [self._store.get_message(index) for index in range(len(self))]

    def messages(self):
        return [bytes(pmt.u8vector_elements(pmt.cdr(each))) for each in self.pdus()]


@contextmanager
def running(graph):
    graph.start()
    try:
        yield
    finally:
        graph.stop()
        graph.wait()
