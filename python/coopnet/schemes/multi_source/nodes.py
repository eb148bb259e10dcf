# SPDX-License-Identifier: GPL-3.0-or-later
"""The sources and the destination.

A source's QPSK symbol has its new bit on the real axis, and a parity of the phase before on the
imaginary one. The two axes are separate streams here, each in the phase of the packets that it
carries, and a link or a radio adds the parity one phase later. So no stream makes a loop.

`packet` is the bits per packet, or an outer code, whose k is that.
"""

from typing import Any

from gnuradio import digital, gr

from ... import _native
from ..._native import Code, encoder, network_decoder
from ...base import values
from ...base.streams import BIT, COMPLEX, FLOAT, decoder_for, demapped, join, streams
from ...codes.code import require_linear
from .code import DECODERS, NetworkCode
from .source_sets import set_of

OWN_AXIS = complex(0.5**0.5)
PARITY_AXIS = 1j * OWN_AXIS
"""The symbols of bit 1."""

OWN_PORTS = (COMPLEX, COMPLEX)
BOTH_PORTS = (*OWN_PORTS, COMPLEX, COMPLEX, FLOAT)
"""What is heard of one source: symbols and gains of each axis, and the parity's mask."""

MAX_LOAD = 2**20
"""Of sources squared times symbols per packet, which the memory of a network follows."""


def packet_sizes(code: NetworkCode, packet: int | Code) -> tuple[int, int]:
    """Bits per packet, and symbols."""
    if isinstance(packet, Code):
        require_linear(packet)
    k = packet.k if isinstance(packet, Code) else values.whole_number("k", packet)
    n = packet.n if isinstance(packet, Code) else k
    if n > (most := MAX_LOAD // code.sources**2):
        raise ValueError(f"{code.sources} sources take up to {most} symbols per packet, not {n}")
    return k, n


def _sending(packet: int | Code, axis: complex) -> list[Any]:
    mapper = digital.chunks_to_symbols_bc([-axis, axis])
    return [encoder(packet), mapper] if isinstance(packet, Code) else [mapper]


def _heard(node: gr.hier_block2, ports: range) -> list[Any]:
    """The LLRs of the own axes that start at `ports`; then of the parities, and their masks."""
    heard: list[Any] = [demapped(node, port, OWN_AXIS) for port in ports]
    if ports.step == len(BOTH_PORTS):
        heard += [demapped(node, port + 2, PARITY_AXIS) for port in ports]
        heard += [(node, port + 4) for port in ports]
    return heard


class parity_former(_native.parity_former):
    """Sum a source's packet and those that it heard intact, into the nearest to its parity.

    Inputs: its packet; LLRs of each peer's packet; in the second group, LLRs of each peer's parity
    and then their masks; under an outer code, the decoded bits of each of those words.
    Outputs: the sum, and its mask, one per frame.
    """

    def __init__(self, code: NetworkCode, number: int, packet: int | Code) -> None:
        number, (k, n) = values.whole_number("number", number), packet_sizes(code, packet)
        peers = [set_of([peer]) for peer in code.peers(number)]
        parity, second = code.parities[number - 1], code.hears_parities(number)
        own = set_of([number])
        relayed = second and any(code.parities[peer - 1] & own for peer in code.first_group)
        role = _native.source_role(code.sources, own, parity, peers, second, relayed)
        super().__init__(role, k, n if isinstance(packet, Code) else None)
        self._name_sender(f"source {number}")


class source(gr.hier_block2):
    """Send packets on one axis, and on the other a parity of what was heard intact.

    Inputs: bits; then for each of ``code.peers(number)`` the symbols and gains of its own axis,
    and in the second group also the symbols, gains and mask of its parity.
    Outputs: the own axis, the parity axis, and the parity's mask, one per frame.
    """

    def __init__(
        self, code: NetworkCode, number: int, packet: int | Code, iterations: int = 50
    ) -> None:
        peers, second = len(code.peers(number)), code.hears_parities(number)
        ports = BOTH_PORTS if second else OWN_PORTS
        inputs = streams(BIT, *ports * peers)
        super().__init__("multi_source_source", inputs, streams(COMPLEX, COMPLEX, FLOAT))
        former = parity_former(code, number, packet)
        heard = _heard(self, range(1, 1 + len(ports) * peers, len(ports)))
        if isinstance(packet, Code):
            for llr in heard[: peers * (1 + second)]:
                heard.append(decoder_for(packet, iterations))
                self.connect(llr, heard[-1])
        join(self, [self, *heard], former)
        self.connect(self, *_sending(packet, OWN_AXIS), self)
        self.connect(former, *_sending(packet, PARITY_AXIS), (self, 1))
        self.connect((former, 1), (self, 2))


class destination(gr.hier_block2):
    """Decode all sources together, under the code that their masks say was sent.

    Inputs: for each source the symbols and gains of its own axis, then the symbols, gains and
    mask of its parity. Outputs: each source's bits.
    """

    def __init__(
        self, code: NetworkCode, packet: int | Code, decoder: str = "auto", iterations: int = 50
    ) -> None:
        count, (_, n) = code.sources, packet_sizes(code, packet)
        inputs = streams(*BOTH_PORTS * count)
        super().__init__("multi_source_destination", inputs, streams(*[BIT] * count))
        method = values.choice("decoder", decoder, DECODERS)
        joint = network_decoder(count, n, method, soft=isinstance(packet, Code))
        joint._check_senders()
        join(self, _heard(self, range(0, len(BOTH_PORTS) * count, len(BOTH_PORTS))), joint)
        for port in range(count):
            outer = [decoder_for(packet, iterations)] if isinstance(packet, Code) else []
            self.connect((joint, port), *outer, (self, port))


class lone_source(gr.hier_block2):
    """The baseline without cooperation: BPSK at full power. Input: bits. Output: symbols."""

    def __init__(self, packet: int | Code) -> None:
        super().__init__("multi_source_lone_source", streams(BIT), streams(COMPLEX))
        self.connect(self, *_sending(packet, 1), self)


class lone_destination(gr.hier_block2):
    """Decode each `lone_source` alone. Inputs: its symbols and gains. Outputs: its bits."""

    def __init__(self, sources: int, packet: int | Code, iterations: int = 50) -> None:
        inputs = streams(*OWN_PORTS * sources)
        super().__init__("multi_source_lone_destination", inputs, streams(*[BIT] * sources))
        for port in range(sources):
            if isinstance(packet, Code):
                decide = decoder_for(packet, iterations)
            else:
                decide = digital.binary_slicer_fb()
            self.connect(demapped(self, 2 * port, 1), decide, (self, port))
