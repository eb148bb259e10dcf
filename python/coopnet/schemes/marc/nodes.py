# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes. A channel gain is scaled to noise of unit power, as `link` gives it."""

from typing import Any

from gnuradio import blocks

from ..._native import encoder, marc_combiner, marc_decoder
from ...base.streams import FLOAT, join, ports
from ...modulation.modulation import Modulation
from ...network import (
    HeaderField,
    NodeBlock,
    heard_port,
    packet_mapper,
    packet_port,
    sent_port,
    wire_port,
)
from .code import USERS, MarcCode

MASK = HeaderField("mask")
"""The users that the relay's parity covers."""
BOTH_USERS = {f"user{number}": heard_port() for number in USERS}


def _per_packet(
    code: MarcCode, modulation: str | Modulation, bits: int
) -> tuple[Modulation, int, int]:
    """A mapper's arguments for a frame of so many `bits`: each packet fills whole symbols."""
    return Modulation.named(modulation), bits, bits // code.packet_bits


def _users_heard(node: NodeBlock, code: MarcCode, modulation: str | Modulation) -> list[Any]:
    sizes = {f"user{number}": code.user_code(number).n for number in USERS}
    return [node.demapped(port, *_per_packet(code, modulation, n)) for port, n in sizes.items()]


class user(NodeBlock):
    """Encode a user's frame, and send its interleaved packets.

    Input: uint8 bits, `code.user_code(number).k` per frame.

    Output: the complex64 symbols of `code.user_code(number).n` bits per frame.

    Args:
        code: The `MarcCode` of all nodes.
        number: Which user, 1 or 2.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
    """

    def __init__(
        self, code: MarcCode, number: int = 1, modulation: str | Modulation = "bpsk"
    ) -> None:
        super().__init__("marc_user", {"packets": packet_port()}, {"symbols": sent_port()})
        own = code.user_code(number)
        sender = encoder(own)
        sender._name_sender(f"marc user {number}")
        self.connect(self, sender, packet_mapper(*_per_packet(code, modulation, own.n)), self)


class relay(NodeBlock):
    """Decode both users, and send the parity of the columns of those that decoded.

    Inputs: user 1's complex64 symbols and the gain of each, as from a `link`; then user 2's.

    Outputs: the complex64 symbols of `code.relay_n` bits per frame; and one float32 per frame,
    their mask. That is 1 if they cover user 1, plus 2 if they cover user 2.

    Args:
        code: The `MarcCode` of all nodes.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
        check_crc: Whether a frame counts as decoded if it is a packet whose CRC holds, which needs
            96 bits or more. Otherwise each word must be more likely right than wrong.
    """

    def __init__(
        self, code: MarcCode, modulation: str | Modulation = "bpsk", check_crc: bool = True
    ) -> None:
        super().__init__("marc_relay", BOTH_USERS, {"symbols": sent_port(MASK.name)})
        combiner = marc_combiner(code, check_crc)
        combiner._check_senders()
        join(self, _users_heard(self, code, modulation), combiner)
        self.connect(combiner, packet_mapper(*_per_packet(code, modulation, code.relay_n)), self)
        self.connect((combiner, 1), self.output("symbols", MASK.name))


class base_station(NodeBlock):
    """Decode both users, with the help of any relay.

    Inputs: complex64 symbols and the gain of each, as from a `link`, of user 1, user 2 and the
    relay; then the relay's float32 mask, one per frame.

    Outputs: each user's uint8 bits, `code.user_code(user).k` per frame.

    Args:
        code: The `MarcCode` of all nodes.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
        iterations: The most per frame, 1 to 1000.
        loop: "tuned" is the best, and "published" the paper's. "one-shot" is Viterbi and then
            Berlekamp-Massey.
        damping: As in `abp_decoder`; above 0, and at most 1. None is 0.2, or 0.3 as published.
        bcjr: The column decoder: "log-map", or "max-log", which is a little faster and worse.
        diagnostics: Adds a float32 output, the share of words accepted after each iteration,
            `iterations` per frame.
        relayed: False leaves out the relay's three inputs, and decodes each user alone.
    """

    def __init__(
        self,
        code: MarcCode,
        modulation: str | Modulation = "bpsk",
        iterations: int = 10,
        loop: str = "tuned",
        damping: float | None = None,
        bcjr: str = "log-map",
        diagnostics: bool = False,
        relayed: bool = True,
    ) -> None:
        inputs = BOTH_USERS | ({"relay": heard_port(MASK.name)} if relayed else {})
        outputs = {name: packet_port() for name in BOTH_USERS}
        outputs |= {"progress": wire_port(FLOAT)} if diagnostics else {}
        super().__init__("marc_base_station", inputs, outputs)
        decoder = marc_decoder(code, iterations, loop, damping, bcjr)
        decoder._check_senders()
        if relayed:
            parity = self.demapped("relay", *_per_packet(code, modulation, code.relay_n))
            from_relay = [parity, self.input("relay", MASK.name)]
        else:  # a mask of 0 covers nobody
            from_relay = [blocks.null_source(FLOAT), blocks.null_source(FLOAT)]
        join(self, [*_users_heard(self, code, modulation), *from_relay], decoder)
        join(self, ports(decoder, 0, len(outputs)), self)
