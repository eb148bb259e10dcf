# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends and their relay. They take any linear `Code`."""

from typing import Any

from gnuradio import analog, digital, gr

from ..._native import Code, encoder, soft_combiner, xor_demapper, xor_forwarder, xor_frames
from ...base.streams import (
    BIT,
    COMPLEX,
    FLOAT,
    bpsk_mapper,
    decoder_for,
    demapped,
    join,
    ports,
    streams,
)
from ...base.values import choice, flag
from ...codes.code import require_linear
from ...codes.combining import XOR_RULES
from ..masks import mask, masked_symbols

ENDS = ("a", "b")
MODES = ("decode", "forward", "auto")
COMBINERS = (*XOR_RULES, "separate", "separate-hard")
OWNERS = {name: f"soft-nc {name}" for name in ENDS}
"""Of the masks."""


class _Heard:
    """What a relay makes of the symbols and gains on its first four inputs."""

    def __init__(self, node: gr.hier_block2, combine: str) -> None:
        self._node, self._combine = node, choice("combine", combine, COMBINERS)
        self._llrs = [demapped(node, 0), demapped(node, 2)]
        self._combiners: dict[str, soft_combiner] = {}

    def _combined(self, rule: str) -> soft_combiner:
        if rule not in self._combiners:
            self._combiners[rule] = soft_combiner(2, rule)
            join(self._node, self._llrs, self._combiners[rule])
        return self._combiners[rule]

    def soft_xor(self) -> Any:
        """To be forwarded, it must be on the scale of true LLRs."""
        return self._combined("min" if self._combine == "min" else "exact")

    def decoded_xor(self, code: Code) -> Any:
        if self._combine in XOR_RULES:
            decoder = decoder_for(code)
            self._node.connect(self._combined(self._combine), decoder)
            return decoder
        xor = xor_frames([0] * code.k, 2)
        for port, llrs in enumerate(self._llrs):
            hard = self._combine == "separate-hard"
            slicing = [digital.binary_slicer_fb(), digital.chunks_to_symbols_bf([-1, 1])] * hard
            self._node.connect(llrs, *slicing, decoder_for(code), (xor, port))
        return xor


class end(gr.hier_block2):
    """Send packets, and decode the other end's from the direct link and the relay together.

    Inputs: bits; the other end's symbols and their gains; if `relayed`, the relay's symbols, their
    gains and their quality. Outputs: symbols; the other end's bits. `name` is "a" or "b".
    """

    def __init__(self, code: Code, name: str = "a", relayed: bool = True) -> None:
        from_relay = [COMPLEX, COMPLEX, FLOAT] * flag("relayed", relayed)
        inputs = streams(BIT, COMPLEX, COMPLEX, *from_relay)
        super().__init__("soft_nc_end", inputs, streams(COMPLEX, BIT))
        name = choice("name", name, ENDS)
        sender, own = masked_symbols(self, self, code, OWNERS[name])
        self.connect(own, self)

        llrs: Any = demapped(self, 1)
        llrs._check_senders(sender)
        if from_relay:
            require_linear(code)
            both_paths = xor_demapper(code.n)
            join(self, [*ports(self, 3, 3), own, llrs], both_paths)
            llrs = both_paths
        unmasked = xor_frames(mask(code.k, OWNERS["b" if name == "a" else "a"]), keep_empty=True)
        self.connect(llrs, decoder_for(code), unmasked, (self, 1))


class relay(gr.hier_block2):
    """Broadcast the XOR of the two ends' words: decoded, as soft values, or the better of those.

    Inputs: a's symbols and their gains, then b's.
    Outputs: symbols, ``code.n`` per frame, and their quality in dB, one per frame.
    """

    def __init__(self, code: Code, mode: str = "auto", combine: str = "exact") -> None:
        super().__init__("soft_nc_relay", streams(*[COMPLEX] * 4), streams(COMPLEX, FLOAT))
        mode, heard = choice("mode", mode, MODES), _Heard(self, combine)
        forwarder = xor_forwarder(code, mode, mask(code.k, *OWNERS.values()))
        require_linear(code)
        forwarder._check_senders()
        decoded = [] if mode == "forward" else [heard.decoded_xor(code)]
        join(self, decoded + ([] if mode == "decode" else [heard.soft_xor()]), forwarder)
        join(self, ports(forwarder, 0, 2), self)


class sending_end(gr.hier_block2):
    """An end's first half, for measuring the relay."""

    def __init__(self, code: Code) -> None:
        super().__init__("soft_nc_end", streams(BIT), streams(COMPLEX))
        self.connect(self, encoder(code), bpsk_mapper(), self)


class made_up_end(gr.hier_block2):
    """It makes up its own messages, and gives them out after their symbols."""

    def __init__(self, code: Code) -> None:
        super().__init__("soft_nc_end", streams(), streams(COMPLEX, BIT))
        messages = analog.random_uniform_source_b(0, 2, 1)
        self.connect(messages, encoder(code), bpsk_mapper(), self)
        self.connect(messages, (self, 1))


class scored_relay(gr.hier_block2):
    """Once the XOR is decided, takes b's message, which is its last input, out of it.

    What is left differs from a's message exactly where the XOR is wrong.
    """

    def __init__(self, code: Code, combine: str) -> None:
        super().__init__("soft_nc_relay", streams(*[COMPLEX] * 4, BIT), streams(BIT))
        without_b = xor_frames([0] * code.k, 2)
        join(self, [_Heard(self, combine).decoded_xor(code), (self, 4)], without_b)
        self.connect(without_b, self)
