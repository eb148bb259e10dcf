# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `soft-nc`, and its wiring."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...codes.code import Code
from ...codes.conv_code import TERMINATIONS, ConvCode, octal_generators, read_puncturing
from ...codes.families import conv_codes
from ...modulation.modulation import Modulation
from ...network import Flow, Network, Scheme, Slot, Transmission, Wire, modulation_setting, setting
from ...theory.capacity import bpsk_capacity, bpsk_error_rate, bsc_capacity
from .capacity import xor_capacity
from .nodes import COMBINERS, MODES, QUALITY, end, made_up_end, relay, scored_relay, sending_end


@dataclass(frozen=True)
class SoftNc(Scheme):
    """Two ends exchange packets in three slots, through a relay that combines soft values."""

    name = "soft-nc"
    air_format = 1
    links = {"ab": "a and b", "ar": "a and the relay", "br": "b and the relay"}
    run_snr_db = 10.0

    k: int = setting(200, "Information bits per frame; 96 or more wherever the relay checks a CRC.")
    generators: str = setting(
        "23,35",
        "2 to 8 octal numbers, of constraint length 3 to 9. In a sweep, ';' separates a list.",
        read=octal_generators,
        placeholder="G,G",
    )
    termination: str = setting("terminated", "Whether a tail ends each word.", TERMINATIONS)
    rate: float | None = setting(
        None, "1/2, 3/4 or 7/8, for the generators 23,35; unpunctured unless given."
    )
    puncturing: str | None = setting(
        None, "Instead of a rate: rows such as 101/110.", read=read_puncturing, placeholder="ROWS"
    )
    relay_mode: str = setting(
        "auto",
        "'decode' sends the XOR if it passes the CRC, and else nothing; 'forward' sends soft "
        "values. 'auto' forwards what it cannot decode, and 'off' has no relay.",
        (*MODES, "off"),
    )
    combine: str = setting(
        "exact",
        "'exact', 'min' and 'hard' combine, and decode once; the others decode both packets. "
        "What is forwarded is by 'min' if that is chosen, and else by 'exact'.",
        COMBINERS,
    )
    measure: str = setting(
        "ends", "'relay' stops at the relay's XOR, as the paper's curves do.", ("ends", "relay")
    )
    modulation: str = modulation_setting("bpsk", "Of both ends and the relay.")
    precision: int = setting(32, "Bits of a Viterbi decoder's cost: 32, or 16, which is faster.")

    @cached_property
    def code(self) -> ConvCode:
        """The code of all nodes."""
        return ConvCode(
            self.k,
            self.generators,
            self.termination,
            self.rate,
            self.puncturing,
            (),
            self.precision,
        )

    def codes_alone(self, k: int, n: int) -> dict[str, Code]:
        return conv_codes(k, n, max(self.code.generators).bit_length())

    def within_capacity(self, links_db: Mapping[str, ArrayLike]) -> NDArray[np.bool_] | None:
        if self.modulation != "bpsk":
            return None
        a, b = links_db["ar"], links_db["br"]
        if self.measure == "ends":
            # With the relay, a link has a fade for each direction.
            alone = self.relay_mode == "off"
            return bpsk_capacity(links_db["ab"]) > self.code.rate if alone else None
        if self.combine == "separate":
            capacity = bpsk_capacity(np.minimum(a, b))
        elif self.combine == "separate-hard":
            capacity = bsc_capacity(bpsk_error_rate(np.minimum(a, b)))
        else:
            capacity = xor_capacity(a, b, "hard" if self.combine == "hard" else "exact")
        return capacity > self.code.rate

    def network(self) -> Network:
        if self.measure == "relay":
            return self._to_the_relay()
        code, relayed = self.code, self.relay_mode != "off"
        modulation = Modulation.named(self.modulation)
        n = modulation.symbols_for(code.n)
        nodes = {name: end(code, name, relayed, modulation) for name in "ab"}
        flows = [Flow("a", "b", code.k), Flow("b", "a", code.k)]
        hears_a, hears_b, answer = {"b.other": "ab"}, {"a.other": "ab"}, []
        if relayed:
            nodes["relay"] = relay(code, self.relay_mode, self.combine, modulation)
            hears_a["relay"], hears_b["relay"] = "ar", "br"
            answer = [Transmission("relay", n, {"a": "ar", "b": "br"}, [QUALITY])]
        sent = [Transmission("a", n, hears_a), Transmission("b", n, hears_b), *answer]
        return Network(nodes, flows, [Slot(each, interleaved=True) for each in sent])

    def _to_the_relay(self) -> Network:
        code, modulation = self.code, Modulation.named(self.modulation)
        n = modulation.symbols_for(code.n)
        if self.relay_mode in ("forward", "off"):
            raise ValueError(f"with relay_mode '{self.relay_mode}' no XOR is decoded, to measure")
        return Network(
            {
                "a": sending_end(code, modulation),
                "b": made_up_end(code, modulation),
                "relay": scored_relay(code, self.combine, modulation),
            },
            [Flow("a", "relay", code.k)],
            [
                Transmission("a", n, {"relay": "ar"}),
                Transmission("b", n, {"relay": "br"}),
            ],
            wires=[Wire("b.message", "relay.message", code.k, np.uint8)],
            unscored_bits=code.k,
        )
