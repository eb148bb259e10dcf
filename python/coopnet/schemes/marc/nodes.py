# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes. A channel gain is scaled to noise of unit power, as `link` gives it."""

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


class user(NodeBlock):
    """Encode a frame as user ``number``, 1 or 2, and send its interleaved packets.

    Input: bits, ``code.k`` per frame. Output: the symbols of ``code.n`` bits per frame.
    """

    def __init__(
        self, code: MarcCode, number: int = 1, modulation: str | Modulation = "bpsk"
    ) -> None:
        super().__init__("marc_user", {"packets": packet_port()}, {"symbols": sent_port()})
        sender = encoder(code.user_code(number))
        sender._name_sender(f"marc user {number}")
        self.connect(self, sender, packet_mapper(*_per_packet(code, modulation, code.n)), self)


class relay(NodeBlock):
    """Decode both users, and send the parity of the columns of those that decoded.

    Inputs: each user's symbols and their gains.
    Outputs: the symbols of ``code.relay_n`` bits, and a mask of the users in them, per frame.
    """

    def __init__(
        self, code: MarcCode, modulation: str | Modulation = "bpsk", check_crc: bool = True
    ) -> None:
        super().__init__("marc_relay", BOTH_USERS, {"symbols": sent_port(MASK.name)})
        combiner = marc_combiner(code, check_crc)
        combiner._check_senders()
        join(
            self,
            [self.demapped(port, *_per_packet(code, modulation, code.n)) for port in BOTH_USERS],
            combiner,
        )
        self.connect(combiner, packet_mapper(*_per_packet(code, modulation, code.relay_n)), self)
        self.connect((combiner, 1), self.output("symbols", MASK.name))


class base_station(NodeBlock):
    """Decode both users with the relay's help.

    Inputs: symbols and their gains, of user 1, user 2 and the relay; then the relay's mask.
    Outputs: each user's bits, ``code.k`` per frame. With ``diagnostics``, also the share of words
    accepted after each iteration, ``iterations`` per frame.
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
    ) -> None:
        inputs = BOTH_USERS | {"relay": heard_port(MASK.name)}
        outputs = {name: packet_port() for name in BOTH_USERS}
        outputs |= {"progress": wire_port(FLOAT)} if diagnostics else {}
        super().__init__("marc_base_station", inputs, outputs)
        decoder = marc_decoder(code, iterations, loop, damping, bcjr)
        decoder._check_senders()
        sizes = dict.fromkeys(BOTH_USERS, code.n) | {"relay": code.relay_n}
        heard = [
            self.demapped(port, *_per_packet(code, modulation, n)) for port, n in sizes.items()
        ]
        join(self, [*heard, self.input("relay", MASK.name)], decoder)
        join(self, ports(decoder, 0, len(outputs)), self)
