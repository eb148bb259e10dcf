# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes. A channel gain is scaled to noise of unit power, as `link` gives it."""

from typing import Any

from gnuradio import gr

from ..._native import encoder, marc_combiner, marc_decoder, qpsk_demapper, qpsk_mapper
from ...base.streams import BIT, COMPLEX, FLOAT, bpsk_mapper, demapped, join, ports, streams
from ...base.values import choice
from .code import MarcCode

MODULATIONS = ("bpsk", "qpsk")


def _is_qpsk(modulation: str) -> bool:
    return choice("modulation", modulation, MODULATIONS) == "qpsk"


def packet_symbols(code: MarcCode, modulation: str) -> int:
    return (code.packet_bits + 1) // 2 if _is_qpsk(modulation) else code.packet_bits


def _mapper(code: MarcCode, modulation: str) -> Any:
    return qpsk_mapper(code.packet_bits) if _is_qpsk(modulation) else bpsk_mapper()


def _demapped(node: gr.hier_block2, port: int, code: MarcCode, modulation: str) -> Any:
    if not _is_qpsk(modulation):
        return demapped(node, port)
    demapper = qpsk_demapper(code.packet_bits)
    join(node, ports(node, port, 2), demapper)
    return demapper


class user(gr.hier_block2):
    """Encode a frame as user ``number``, 1 or 2, and send its interleaved packets.

    Input: bits, ``code.k`` per frame. Output: the symbols of ``code.n`` bits per frame.
    """

    def __init__(self, code: MarcCode, number: int = 1, modulation: str = "bpsk") -> None:
        super().__init__("marc_user", streams(BIT), streams(COMPLEX))
        sender = encoder(code.user_code(number))
        sender._name_sender(f"marc user {number}")
        self.connect(self, sender, _mapper(code, modulation), self)


class relay(gr.hier_block2):
    """Decode both users, and send the parity of the columns of those that decoded.

    Inputs: each user's symbols and their gains.
    Outputs: the symbols of ``code.relay_n`` bits, and a mask of the users in them, per frame.
    """

    def __init__(self, code: MarcCode, modulation: str = "bpsk", check_crc: bool = True) -> None:
        super().__init__("marc_relay", streams(*[COMPLEX] * 4), streams(COMPLEX, FLOAT))
        combiner = marc_combiner(code, check_crc)
        combiner._check_senders()
        join(self, [_demapped(self, port, code, modulation) for port in (0, 2)], combiner)
        self.connect(combiner, _mapper(code, modulation), self)
        self.connect((combiner, 1), (self, 1))


class base_station(gr.hier_block2):
    """Decode both users with the relay's help.

    Inputs: symbols and their gains, of user 1, user 2 and the relay; then the relay's mask.
    Outputs: each user's bits, ``code.k`` per frame. With ``diagnostics``, also the share of words
    accepted after each iteration, ``iterations`` per frame.
    """

    def __init__(
        self,
        code: MarcCode,
        modulation: str = "bpsk",
        iterations: int = 10,
        loop: str = "tuned",
        damping: float | None = None,
        bcjr: str = "log-map",
        diagnostics: bool = False,
    ) -> None:
        outputs = (BIT, BIT, FLOAT) if diagnostics else (BIT, BIT)
        super().__init__("marc_base_station", streams(*[COMPLEX] * 6, FLOAT), streams(*outputs))
        decoder = marc_decoder(code, iterations, loop, damping, bcjr)
        decoder._check_senders()
        heard = [_demapped(self, port, code, modulation) for port in (0, 2, 4)]
        join(self, [*heard, (self, 6)], decoder)
        join(self, ports(decoder, 0, len(outputs)), self)
