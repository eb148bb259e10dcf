# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends and their relay. They take any linear `Code`."""

from typing import Any

from gnuradio import analog, digital

from ..._native import encoder, soft_combiner, xor_demapper, xor_forwarder, xor_frames
from ...base.streams import BIT, join, ports
from ...base.values import choice, flag
from ...codes.code import Code, decoder_for, require_linear
from ...codes.combining import XOR_RULES
from ...modulation.modulation import BPSK, Modulation
from ...network import (
    HeaderField,
    NodeBlock,
    heard_port,
    packet_mapper,
    packet_port,
    sent_port,
    wire_port,
)
from ..masks import mask, masked_symbols
from .soft_symbols import soft_demapper, soft_mapper

ENDS = ("a", "b")
MODES = ("decode", "forward", "auto")
COMBINERS = (*XOR_RULES, "separate", "separate-hard")
OWNERS = {name: f"soft-nc {name}" for name in ENDS}
"""Of the masks."""
QUALITY = HeaderField("quality", signed=True, step=1 / 256)
BOTH_ENDS = {name: heard_port() for name in ENDS}


def _is_bpsk(modulation: Modulation) -> bool:
    return modulation.bits_per_symbol == 1 and not modulation.needs_scrambling


class _Heard:
    """What a relay makes of its inputs from both ends."""

    def __init__(self, node: NodeBlock, combine: str, code: Code, modulation: Modulation) -> None:
        self._node, self._combine = node, choice("combine", combine, COMBINERS)
        self._llrs = [node.demapped(name, modulation, code.n) for name in ENDS]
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


class end(NodeBlock):
    """Send packets, and decode the other end's from the direct link and the relay together.

    Inputs: uint8 bits, `code.k` per frame; the other end's complex64 symbols and the gain of each,
    as from a `link`; then the relay's; then their float32 quality, one per frame.

    Outputs: the complex64 symbols of `code.n` bits per frame; the other end's uint8 bits.

    Args:
        code: The linear `Code` of all nodes.
        name: "a" for one end, and "b" for the other.
        relayed: False leaves out the relay's three inputs.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
    """

    def __init__(
        self,
        code: Code,
        name: str = "a",
        relayed: bool = True,
        modulation: str | Modulation = "bpsk",
    ) -> None:
        from_relay = {"relay": heard_port(QUALITY.name)} if flag("relayed", relayed) else {}
        super().__init__(
            "soft_nc_end",
            {"packets": packet_port(), "other": heard_port(), **from_relay},
            {"symbols": sent_port(), "packets": packet_port()},
            depends={"symbols": ["packets"]},
        )
        name, chosen = choice("name", name, ENDS), Modulation.named(modulation)
        sender, own = masked_symbols(self, self, code, OWNERS[name], chosen)
        self.connect(own, self)

        llrs: Any = self.demapped("other", chosen, code.n)
        llrs._check_senders(sender)
        if from_relay:
            require_linear(code)
            both_paths, own = (
                (xor_demapper(code.n), own)
                if _is_bpsk(chosen)
                else (soft_demapper(chosen, code.n), sender)
            )
            join(
                self,
                [*self.signal("relay"), self.input("relay", QUALITY.name), own, llrs],
                both_paths,
            )
            llrs = both_paths
        unmasked = xor_frames(mask(code.k, OWNERS["b" if name == "a" else "a"]), keep_empty=True)
        self.connect(llrs, decoder_for(code), unmasked, self.output("packets"))


class relay(NodeBlock):
    """Broadcast the XOR of the two ends' words: decoded, as soft values, or the better of those.

    Inputs: a's complex64 symbols and the gain of each, as from a `link`; then b's.

    Outputs: the complex64 symbols of `code.n` bits per frame; and one float32 per frame, their
    quality. That is the Es/N0 in dB that they are worth: 100 if decoded, and -100 if silent.

    Args:
        code: The linear `Code` of all nodes. Unless `mode` is "forward", its `k` is 96 or more.
        mode: "decode" sends the XOR if it passes the CRC, and is silent otherwise. "forward" sends
            its soft values. "auto" forwards what it cannot decode.
        combine: "exact", "min" or "hard" combine as in `soft_combiner`, and decode once. "separate"
            decodes both words, and "separate-hard" does so from hard decisions.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
    """

    def __init__(
        self,
        code: Code,
        mode: str = "auto",
        combine: str = "exact",
        modulation: str | Modulation = "bpsk",
    ) -> None:
        super().__init__("soft_nc_relay", BOTH_ENDS, {"symbols": sent_port(QUALITY.name)})
        chosen = Modulation.named(modulation)
        mode, heard = choice("mode", mode, MODES), _Heard(self, combine, code, chosen)
        forwarder = xor_forwarder(code, mode, mask(code.k, *OWNERS.values()))
        require_linear(code)
        forwarder._check_senders()
        decoded = [] if mode == "forward" else [heard.decoded_xor(code)]
        join(self, decoded + ([] if mode == "decode" else [heard.soft_xor()]), forwarder)
        last: Any = forwarder
        if not _is_bpsk(chosen):
            last = soft_mapper(chosen, code.n)
            join(self, ports(forwarder, 0, 2), last)
        self.connect(last, self.output("symbols"))
        self.connect((last, 1), self.output("symbols", QUALITY.name))


class sending_end(NodeBlock):
    """An end's first half, for measuring the relay."""

    def __init__(self, code: Code, modulation: Modulation = BPSK) -> None:
        super().__init__("soft_nc_end", {"packets": packet_port()}, {"symbols": sent_port()})
        self.connect(self, encoder(code), packet_mapper(modulation, code.n), self)


class made_up_end(NodeBlock):
    """It makes up its own messages, and gives them out after their symbols."""

    def __init__(self, code: Code, modulation: Modulation = BPSK) -> None:
        super().__init__("soft_nc_end", {}, {"symbols": sent_port(), "message": wire_port(BIT)})
        messages = analog.random_uniform_source_b(0, 2, 1)
        self.connect(messages, encoder(code), packet_mapper(modulation, code.n), self)
        self.connect(messages, self.output("message"))


class scored_relay(NodeBlock):
    """Once the XOR is decided, takes b's message, which is its last input, out of it.

    What is left differs from a's message exactly where the XOR is wrong.
    """

    def __init__(self, code: Code, combine: str, modulation: Modulation = BPSK) -> None:
        super().__init__(
            "soft_nc_relay", BOTH_ENDS | {"message": wire_port(BIT)}, {"packets": packet_port()}
        )
        without_b = xor_frames([0] * code.k, 2)
        xor = _Heard(self, combine, code, modulation).decoded_xor(code)
        join(self, [xor, self.input("message")], without_b)
        self.connect(without_b, self)
