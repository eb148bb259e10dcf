# SPDX-License-Identifier: GPL-3.0-or-later
"""The baseline without network coding: each message takes a slot to the relay and one from it."""

from gnuradio import gr

from ..._native import encoder, ra_decoder
from ...base.streams import BIT, COMPLEX, bpsk_mapper, demapped, streams
from ...codes.ra_code import RaCode
from ...network.network import Burst, Flow, Network, Port


class end(gr.hier_block2):
    """Inputs: each stream's bits; each one's symbols and gains. Outputs: symbols; then bits."""

    def __init__(self, code: RaCode, count: int, iterations: int) -> None:
        inputs, outputs = [BIT] * count + [COMPLEX] * 2 * count, [COMPLEX] * count + [BIT] * count
        super().__init__("plain_end", streams(*inputs), streams(*outputs))
        for stream in range(count):
            self.connect((self, stream), encoder(code), bpsk_mapper(), (self, stream))
            llrs = demapped(self, count + 2 * stream)
            self.connect(llrs, ra_decoder(code, iterations), (self, count + stream))


class relay(gr.hier_block2):
    """Inputs: each message's symbols and gains. Outputs: its symbols, decoded and encoded anew."""

    def __init__(self, code: RaCode, count: int, iterations: int) -> None:
        super().__init__(
            "plain_relay", streams(*[COMPLEX] * 2 * count), streams(*[COMPLEX] * count)
        )
        for stream in range(count):
            decoder = ra_decoder(code, iterations)
            self.connect(
                demapped(self, 2 * stream), decoder, encoder(code), bpsk_mapper(), (self, stream)
            )


def network(code: RaCode, names: list[str], iterations: int) -> Network:
    k = len(names)
    nodes = {name: end(code, 1, iterations) for name in names}
    nodes |= {"relay": relay(code, 2 * k, iterations), "destination": end(code, k, iterations)}
    up = [Flow(Port(name), Port("destination", k + j), code.k) for j, name in enumerate(names)]
    down = [Flow(Port("destination", j), Port(name, 1), code.k) for j, name in enumerate(names)]
    listeners = [
        *(Port("destination", k + 2 * j) for j in range(k)),
        *(Port(name, 1) for name in names),
    ]
    to_relay = [
        Burst(flow.sender, code.n, {Port("relay", 2 * i): "sr" if i < k else "dr"})
        for i, flow in enumerate(up + down)
    ]
    from_relay = [
        Burst(Port("relay", i), code.n, {listener: "rd" if i < k else "rs"}, answers=True)
        for i, listener in enumerate(listeners)
    ]
    return Network(nodes, up + down, to_relay + from_relay)
