# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `multi-source`, and its wiring."""

from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike

from ..._native import packetiser
from ...codes.choice import make_code
from ...codes.code import Code
from ...codes.ra_code import iteration_limit
from ...network import Fading, Flow, Network, Scheme, Slot, Transmission, code_setting, setting
from ...network.settings import fixed_modulation
from .code import DECODERS, DEFAULT_SOURCES, NetworkCode
from .nodes import MASK, destination, lone_destination, lone_source, packet_sizes, source

OUTER_CODES = ("none", "convolutional", "ra")
MAX_COHERENCE = 4096
BUILT_IN = "built-in"


def _inline_matrix(name: str, value: object) -> str:
    """A file is read once, so that results, workers and other nodes need no path."""
    if isinstance(value, NetworkCode) or value == BUILT_IN:
        return str(value)
    if not isinstance(value, str | PathLike):
        raise ValueError(f"{name} must be a file, inline text or a NetworkCode, not {value!r}")
    return str(NetworkCode(matrix=value))


def _name(number: int) -> str:
    return f"source{number}"


@dataclass(frozen=True)
class MultiSource(Scheme):
    """Two half-duplex groups of sources, whose symbols carry a new bit and a network-coded one."""

    name = "multi-source"
    air_format = 1
    links = {"sd": "each source to the destination", "peer": "between sources"}
    perfect_in_sweeps = ("peer",)
    run_snr_db = 35.0  # uncoded packets must outlast the notches of a multipath channel

    sources: int | None = setting(
        None, f"K, from 2 to 16; {DEFAULT_SOURCES} unless given, or as in the matrix.", whole=True
    )
    matrix: str = setting(
        BUILT_IN, "Your own parity matrix and grouping.", read=_inline_matrix, placeholder="FILE"
    )
    k: int = setting(
        1000,
        "Information bits per packet, 96 or more. K^2 times a packet's symbols is at most 2^20.",
    )
    outer: str = code_setting(
        "none", "A linear code on each packet; those built in have rate 1/2.", OUTER_CODES
    )
    decoder: str = setting("auto", "'auto' is ml up to 10 sources, and osd above.", DECODERS)
    iterations: int = setting(50, "Most iterations of an outer RA decoder.")
    coherence: int = setting(1, f"Phases that a simulated fade lasts, up to {MAX_COHERENCE}.")
    cooperation: bool = setting(True, "Without it, each source sends BPSK at full power.")
    modulation: str = fixed_modulation(
        "qpsk", "multi-source sends a new bit on one axis and a parity on the other"
    )
    precision: int | None = setting(
        None,
        "Bits in the outer decoder: 16 or 8 for an RA code, 32 or 16 for a convolutional one; "
        "the more unless given.",
        whole=True,
    )

    @cached_property
    def network_code(self) -> NetworkCode:
        """Which bits each source sums, and who sends at once."""
        return NetworkCode(self.sources, None if self.matrix == BUILT_IN else self.matrix)

    @cached_property
    def packet(self) -> int | Code:
        """The outer code, or else k, as the nodes take it."""
        packetiser(packet_sizes(self.network_code, self.k)[0])  # sources need its CRC
        outer = "conv" if self.outer == "convolutional" else self.outer
        code = make_code(outer, self.k, precision=self.precision)
        return self.k if outer == "none" else code

    def _sent_by(self, number: int) -> list[Transmission]:
        """Each source of a group has subcarriers of its own."""
        code, name = self.network_code, _name(number)
        _, symbols = packet_sizes(code, self.packet)
        sent = partial(Transmission, band=number, fading=Fading(rounds=self.coherence))
        own, parity = {f"destination.own{number}": "sd"}, {f"destination.parity{number}": "sd"}
        if not self.cooperation:
            return [sent(f"{name}.own", symbols, own)]
        for peer in code.peers(number):
            own[f"{_name(peer)}.own{number}"] = "peer"
            if code.hears_parities(peer):
                parity[f"{_name(peer)}.parity{number}"] = "peer"
        return [
            sent(f"{name}.own", symbols, own, power=1 / 2),
            sent(f"{name}.parity", symbols, parity, [MASK], power=1 / 2, lag=1),
        ]

    def network(self) -> Network:
        iteration_limit(self.iterations)  # refuses nonsense, even with no outer code to use it
        if not 1 <= self.coherence <= MAX_COHERENCE:
            raise ValueError(f"coherence must be from 1 to {MAX_COHERENCE}, not {self.coherence}")
        code, packet = self.network_code, self.packet
        numbers = range(1, code.sources + 1)
        if self.cooperation:
            nodes = {_name(n): source(code, n, packet, self.iterations) for n in numbers}
            sink = destination(code, packet, self.decoder, self.iterations)
        else:
            nodes = {_name(n): lone_source(packet) for n in numbers}
            sink = lone_destination(code.sources, packet, self.iterations)
        flows = [Flow(_name(n), f"destination.{_name(n)}", self.k) for n in numbers]
        slots = [
            Slot([t for n in group for t in self._sent_by(n)], self.outer == "convolutional")
            for group in (code.first_group, code.second_group)
        ]
        return Network({**nodes, "destination": sink}, flows, slots)
