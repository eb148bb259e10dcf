# SPDX-License-Identifier: GPL-3.0-or-later
"""The sources and the destination.

A source's QPSK symbol has its new bit on the real axis, and a parity of the phase before on the
imaginary one. The two axes are separate streams here, each in the phase of the packets that it
carries, and a link or a radio adds the parity one phase later. So no stream makes a loop.

`packet` is the bits per packet, or an outer code, whose k is that.
"""

from collections.abc import Iterable
from typing import Any

from gnuradio import digital

from ... import _native
from ..._native import bpsk_demapper, encoder, mapper, network_decoder
from ...base import values
from ...base.streams import join
from ...codes.code import Code, decoder_for, require_linear
from ...network import HeaderField, NodeBlock, heard_port, packet_port, sent_port
from ...network.nodes import PortType
from .code import DECODERS, NetworkCode
from .source_sets import set_of

OWN_AXIS = complex(0.5**0.5)
PARITY_AXIS = 1j * OWN_AXIS
"""The symbols of bit 1."""

MASK = HeaderField("mask")
"""The sources whose sum a parity is."""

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
    # One axis has half the power, which no `Modulation` does.
    symbols = mapper(_native.Modulation([-axis, axis]))
    return [encoder(packet), symbols] if isinstance(packet, Code) else [symbols]


def _inputs(sources: Iterable[int], parities: bool) -> dict[str, PortType]:
    """The ports on which a node hears these sources."""
    ports = {}
    for number in sources:
        ports[f"own{number}"] = heard_port()
        if parities:
            ports[f"parity{number}"] = heard_port(MASK.name)
    return ports


def _heard(node: NodeBlock, sources: Iterable[int], parities: bool) -> list[Any]:
    """The LLRs of these sources' own axes; then of their parities, and their masks."""

    def demapped(port: str, axis: complex) -> bpsk_demapper:
        demapper = bpsk_demapper(symbol=axis)
        join(node, node.signal(port), demapper)
        return demapper

    heard: list[Any] = [demapped(f"own{number}", OWN_AXIS) for number in sources]
    if parities:
        heard += [demapped(f"parity{number}", PARITY_AXIS) for number in sources]
        heard += [node.input(f"parity{number}", MASK.name) for number in sources]
    return heard


def _packets_of(sources: Iterable[int]) -> dict[str, PortType]:
    return {f"source{number}": packet_port() for number in sources}


class parity_former(_native.parity_former):
    """Sum a source's packet and those that it heard intact, into the nearest to its parity.

    Inputs: its own uint8 bits, a packet per frame; float32 LLRs of the packet of each of
    `code.peers(number)`; in the second group, LLRs of each peer's parity and then their masks;
    under an outer code, the decoded uint8 bits of each of those words.

    Outputs: the sum's uint8 bits, a packet per frame; and its mask.

    A mask is one float32 per frame, a whole number with bit i set if source i + 1 is in the sum.

    Args:
        code: The `NetworkCode` of all nodes.
        number: Which source, from 1 to K.
        packet: Bits per packet, 96 or more; or a linear outer `Code`, whose `k` is that. K^2 times
            the sent bits of a packet is at most 2^20.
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


class source(NodeBlock):
    """Send packets on one axis, and on the other a parity of what was heard intact.

    Inputs: uint8 bits, a packet per frame; then for each of `code.peers(number)` the symbols and
    gains of its own axis, and in the second group also the symbols, gains and mask of its parity.

    Outputs: the symbols of its own axis; those of its parity axis; and the parity's mask.

    Symbols and gains are complex64, one per sent bit, and each axis has half the power. A mask is
    one float32 per frame, a whole number with bit i set if source i + 1 is in the parity.

    Args:
        code: The `NetworkCode` of all nodes.
        number: Which source, from 1 to K.
        packet: Bits per packet, 96 or more; or a linear outer `Code`, whose `k` is that. K^2 times
            the sent bits of a packet is at most 2^20.
        iterations: The most per frame of an outer `RaCode`, 1 to 10,000.
    """

    def __init__(
        self, code: NetworkCode, number: int, packet: int | Code, iterations: int = 50
    ) -> None:
        peers, second = code.peers(number), code.hears_parities(number)
        super().__init__(
            "multi_source_source",
            {"packets": packet_port(), **_inputs(peers, second)},
            {"own": sent_port(), "parity": sent_port(MASK.name)},
            depends={"own": ["packets"]},
        )
        former = parity_former(code, number, packet)
        heard = _heard(self, peers, second)
        if isinstance(packet, Code):
            for llr in heard[: len(peers) * (1 + second)]:
                heard.append(decoder_for(packet, iterations))
                self.connect(llr, heard[-1])
        join(self, [self, *heard], former)
        self.connect(self, *_sending(packet, OWN_AXIS), self.output("own"))
        self.connect(former, *_sending(packet, PARITY_AXIS), self.output("parity"))
        self.connect((former, 1), self.output("parity", MASK.name))


class destination(NodeBlock):
    """Decode all sources together, under the code that their masks say was sent.

    Inputs: five for each `source`: the complex64 symbols and gains of its own axis, those of its
    parity axis, and its float32 mask, one per frame.

    Outputs: each source's uint8 bits, a packet per frame.

    Args:
        code: The `NetworkCode` of all nodes.
        packet: Bits per packet, 96 or more; or a linear outer `Code`, whose `k` is that. K^2 times
            the sent bits of a packet is at most 2^20.
        decoder: "ml" tries all 2^K words, and "osd" about K^2 / 2. "auto" is "ml" up to 10 sources.
        iterations: The most per frame of an outer `RaCode`, 1 to 10,000.
    """

    def __init__(
        self, code: NetworkCode, packet: int | Code, decoder: str = "auto", iterations: int = 50
    ) -> None:
        count, (_, n) = code.sources, packet_sizes(code, packet)
        sources = range(1, count + 1)
        super().__init__("multi_source_destination", _inputs(sources, True), _packets_of(sources))
        method = values.choice("decoder", decoder, DECODERS)
        joint = network_decoder(count, n, method, soft=isinstance(packet, Code))
        joint._check_senders()
        join(self, _heard(self, sources, True), joint)
        for port, number in enumerate(sources):
            outer = [decoder_for(packet, iterations)] if isinstance(packet, Code) else []
            self.connect((joint, port), *outer, self.output(f"source{number}"))


class lone_source(NodeBlock):
    """The baseline without cooperation: BPSK at full power. Input: bits. Output: symbols."""

    def __init__(self, packet: int | Code) -> None:
        super().__init__(
            "multi_source_lone_source", {"packets": packet_port()}, {"own": sent_port()}
        )
        self.connect(self, *_sending(packet, 1), self)


class lone_destination(NodeBlock):
    """Decode each `lone_source` alone. Inputs: its symbols and gains. Outputs: its bits."""

    def __init__(self, sources: int, packet: int | Code, iterations: int = 50) -> None:
        numbers = range(1, sources + 1)
        super().__init__(
            "multi_source_lone_destination", _inputs(numbers, False), _packets_of(numbers)
        )
        for number in numbers:
            if isinstance(packet, Code):
                decide = decoder_for(packet, iterations)
            else:
                decide = digital.binary_slicer_fb()
            self.connect(self.demapped(f"own{number}"), decide, self.output(f"source{number}"))
