# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `multi-source`, and its wiring."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike

from ..._native import Code, packetiser
from ...codes.conv_code import ConvCode
from ...codes.ra_code import RaCode, iteration_limit
from ...network.network import Burst, Flow, Network, Port
from ...network.scheme import Scheme, setting
from .code import DECODERS, DEFAULT_SOURCES, NetworkCode
from .nodes import (
    BOTH_PORTS,
    OWN_PORTS,
    destination,
    lone_destination,
    lone_source,
    packet_sizes,
    source,
)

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
    links = {"sd": "each source to the destination", "peer": "between sources"}
    perfect_in_sweeps = ("peer",)
    run_snr_db = 35.0  # uncoded packets must outlast the notches of a multipath channel

    sources: int | None = setting(
        None, f"From 2 to 16; {DEFAULT_SOURCES} unless given, or as in the matrix.", whole=True
    )
    matrix: str = setting(
        BUILT_IN, "Your own parity matrix and grouping.", read=_inline_matrix, placeholder="FILE"
    )
    k: int = setting(1000, "Information bits per packet.")
    outer: str = setting("none", "A code of rate 1/2 on each packet.", OUTER_CODES)
    decoder: str = setting("auto", "'auto' is ml up to 10 sources, and osd above.", DECODERS)
    iterations: int = setting(50, "Most iterations of an outer RA decoder.")
    coherence: int = setting(1, "Phases that a simulated fade lasts.")
    cooperation: bool = setting(True, "Without it, each source sends BPSK at full power.")

    @cached_property
    def network_code(self) -> NetworkCode:
        return NetworkCode(self.sources, None if self.matrix == BUILT_IN else self.matrix)

    @cached_property
    def packet(self) -> int | Code:
        """What the nodes take: the outer code, or else k."""
        packetiser(packet_sizes(self.network_code, self.k)[0])  # sources need its CRC
        if self.outer == "none":
            return self.k
        return ConvCode(self.k) if self.outer == "convolutional" else RaCode(self.k, rate=1 / 2)

    def _listeners(self, number: int, parity: bool) -> dict[Port, str]:
        code, offset = self.network_code, len(OWN_PORTS) * parity
        if not self.cooperation:
            return {Port("destination", len(OWN_PORTS) * (number - 1)): "sd"}
        listeners = {Port("destination", len(BOTH_PORTS) * (number - 1) + offset): "sd"}
        for peer in code.peers(number):
            second = code.hears_parities(peer)
            place = code.peers(peer).index(number)
            first_port = 1 + place * len(BOTH_PORTS if second else OWN_PORTS)
            if second or not parity:
                listeners[Port(_name(peer), first_port + offset)] = "peer"
        return listeners

    def _burst(self, number: int, shares_slot: bool) -> Burst:
        _, symbols = packet_sizes(self.network_code, self.packet)
        interleaved = self.outer == "convolutional"
        parity = Burst(
            Port(_name(number), 1),
            symbols,
            self._listeners(number, parity=True),
            side="mask",
            answers=True,
            interleaved=interleaved,
        )
        return Burst(
            Port(_name(number)),
            symbols,
            self._listeners(number, parity=False),
            shares_slot=shares_slot,
            rider=parity if self.cooperation else None,
            interleaved=interleaved,
            coherence=self.coherence,
        )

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
        flows = [Flow(Port(_name(n)), Port("destination", n - 1), self.k) for n in numbers]
        bursts = [
            self._burst(number, shares_slot=number != group[0])
            for group in (code.first_group, code.second_group)
            for number in group
        ]
        return Network({**nodes, "destination": sink}, flows, bursts)
