# SPDX-License-Identifier: GPL-3.0-or-later
"""What the textbook schemes share: any code and any modulation, the same at every node."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Bits
from ..base.references import Reference
from ..codes.choice import make_code
from ..codes.code import Code, decoded, encoded
from ..modulation.forwarding import antennas_combined
from ..modulation.modulation import Modulation, Symbols
from ..network import HeaderField, Scheme, code_setting, modulation_setting, setting
from ..network.scheme_node import scheme_node
from ..theory.relaying import ErrorRates

QUALITY = HeaderField("quality", signed=True, step=1 / 256)
"""Of forwarded symbols: see `modulation.forwarding`."""


@dataclass(frozen=True)
class Modem:
    """From packets to symbols and back."""

    code: Code
    modulation: Modulation
    max_log: bool

    @cached_property
    def symbols(self) -> int:
        """Per frame."""
        return self.modulation.symbols_for(self.code.n)

    @cached_property
    def _scrambles(self) -> bool:
        return self.modulation.needs_scrambling

    def send(self, packets: Bits) -> Symbols:
        return self.modulation.map(encoded(self.code, packets), self._scrambles)

    def receive(self, symbols: Symbols, gains: Symbols) -> Bits:
        """As in `Heard`. A frame with no gain at all gives zeros, which are no packet."""
        symbols, gains = antennas_combined(symbols, gains)
        llr = self.modulation.demap(symbols, gains, self.code.n, self._scrambles, self.max_log)
        packets, heard = np.zeros((len(llr), self.code.k), np.uint8), llr.any(axis=1)
        packets[heard] = decoded(self.code, llr if heard.all() else llr[heard])
        return packets


@dataclass(frozen=True, kw_only=True)
class Textbook(Scheme):
    """The settings of the code and the modulation."""

    run_snr_db = 10.0

    k: int = setting(2000, "Information bits per frame; 96 or more wherever a CRC is checked.")
    code: str = code_setting("ra")
    rate: float | None = setting(None, "Of the codes ra and conv; 1/2 unless given.")
    modulation: str = modulation_setting("bpsk")
    max_log: bool = setting(False, "Whether demappers take only the nearest points.")
    relayed_csi: str = setting(
        "auto",
        "How listeners learn an amplifying relay's gains: told for free, or sent by the relay. "
        "'auto' is told in simulation.",
        ("auto", "told", "sent"),
    )
    precision: int | None = setting(
        None,
        "Bits in a decoder: 16 or 8 for an RA code, 32 or 16 for a convolutional one; the more "
        "unless given.",
        whole=True,
    )

    @cached_property
    def _modem(self) -> Modem:
        code = make_code(self.code, self.k, self.rate, self.precision)
        return Modem(code, Modulation.named(self.modulation), self.max_log)

    @property
    def symbols(self) -> int:
        """Of one frame."""
        return self._modem.symbols

    def _ports(self, node: str, kind: str, otherwise: int) -> int:
        """How many streams of a kind a node's GRC block has."""
        try:
            return len(scheme_node.streams(self, node)[kind])
        except ValueError:
            return otherwise

    def __str__(self) -> str:
        return str(getattr(self, "protocol", ""))  # short enough for the face of a GRC block

    def _is_told(self, on_air: bool) -> bool:
        if on_air and self.relayed_csi == "told":
            raise ValueError("relayed_csi can be 'told' only in simulation; use 'auto' or 'sent'")
        return self.relayed_csi != "sent" and not on_air

    @property
    def _bits_per_symbol(self) -> float:
        return self.k / self._modem.symbols

    @property
    def _has_error_theory(self) -> bool:
        return self.code == "none" and not isinstance(self.modulation, Reference)

    def _with_throughput(self, rates: ErrorRates, flows: int) -> dict[str, float]:
        throughput = flows * self._bits_per_symbol * (1 - rates.fer) / rates.slots
        return {"fer": rates.fer, "ber": rates.ber, "throughput": throughput}
