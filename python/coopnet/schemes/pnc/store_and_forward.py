# SPDX-License-Identifier: GPL-3.0-or-later
"""The baseline without network coding: each message takes a slot to the relay and one from it."""

from collections.abc import Sequence
from functools import partial

from ..._native import encoder, mapper, ra_decoder
from ...codes.ra_code import RaCode
from ...modulation.modulation import BPSK
from ...network import Fading, Network, NodeBlock, Transmission, heard_port, packet_port, sent_port
from .nodes import exchange


class end(NodeBlock):
    """For each of these `flows` it has packets in and out, and the ports NAME-air for symbols."""

    def __init__(self, code: RaCode, flows: Sequence[str], iterations: int) -> None:
        packets = {name: packet_port() for name in flows}
        super().__init__(
            "plain_end",
            packets | {f"{name}-air": heard_port() for name in flows},
            {f"{name}-air": sent_port() for name in flows} | packets,
            depends={f"{name}-air": [name] for name in flows},
        )
        for name in flows:
            air = f"{name}-air"
            self.connect(self.input(name), encoder(code), mapper(BPSK), self.output(air))
            self.connect(self.demapped(air), ra_decoder(code, iterations), self.output(name))


class relay(NodeBlock):
    """Decodes each of these `flows`, and encodes it anew."""

    def __init__(self, code: RaCode, flows: Sequence[str], iterations: int) -> None:
        super().__init__(
            "plain_relay",
            {name: heard_port() for name in flows},
            {name: sent_port() for name in flows},
        )
        for name in flows:
            decoded = self.demapped(name), ra_decoder(code, iterations)
            self.connect(*decoded, encoder(code), mapper(BPSK), self.output(name))


def network(code: RaCode, names: list[str], iterations: int, coherence: int) -> Network:
    flows = exchange(names, code.k)
    nodes = {name: end(code, ["packets"], iterations) for name in names}
    nodes["relay"] = relay(code, [flow.name for flow in flows], iterations)
    nodes["destination"] = end(code, [f.receiver.name for f in flows[: len(names)]], iterations)
    # Messages are decoded apart, so the same noise changes no error rate. Saved sweeps have it.
    send = partial(Transmission, fading=Fading(rounds=coherence), noise_key=0)
    there, back = [], []
    for flow in flows:
        first, second = ("dr", "rs") if flow.sender.node == "destination" else ("sr", "rd")
        there.append(send(f"{flow.sender}-air", code.n, {f"relay.{flow.name}": first}))
        back.append(send(f"relay.{flow.name}", code.n, {f"{flow.receiver}-air": second}))
    return Network(nodes, flows, there + back)
