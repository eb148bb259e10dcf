# SPDX-License-Identifier: GPL-3.0-or-later
"""What a network is written in. It is plain data, and says nothing of simulation or radios."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ..base import values
from ..base.blame import caller, mistake
from ..base.functions import ITEM_TYPES

MAX_FRAME_LENGTH = 16_000_000
MAX_DELAY = 64
MAX_FADE_ROUNDS = 1_000_000
STREAM_NAMES = ("symbols", "gains", "bits", "values")
LENGTH = "length"
"""The header field that says how many of a transmission's symbols are sent."""


class Port(NamedTuple):
    """A node's input or output, written "node.name". The two kinds may share names.

    Args:
        node: The node's name.
        name: The port's.
    """

    node: str
    name: str

    def __str__(self) -> str:
        return f"{self.node}.{self.name}"


def _port(origin: str, given: object, usual_name: str) -> Port:
    if isinstance(given, Port):
        return given
    node, dot, name = given.partition(".") if isinstance(given, str) else ("", "", "")
    if not node or (dot and not name):
        raise mistake(origin, f"a port is written 'node' or 'node.port', not {given!r}")
    return Port(node, name or usual_name)


def _whole(origin: str, name: str, given: object, lowest: int, highest: int) -> int:
    try:
        number = values.whole_number(name, given)
    except ValueError as error:
        raise mistake(origin, str(error)) from None
    if not lowest <= number <= highest:
        raise mistake(origin, f"{name} must be from {lowest} to {highest}, not {number}")
    return number


@dataclass(frozen=True)
class HeaderField:
    """A number in a transmission's header. On the air, all of a header's share 256 bits.

    Args:
        name: What sender and listeners call it. A field named "length" gives the symbols that
            are sent; without it a transmission is whole or silent.
        bits: Its width, 1 to 24.
        signed: Whether it is in two's complement.
        step: What its lowest bit is worth.
    """

    name: str
    bits: int = 16
    signed: bool = False
    step: float = 1

    def __post_init__(self) -> None:
        origin = caller()
        if not isinstance(self.name, str) or self.name.startswith(STREAM_NAMES):
            raise mistake(origin, f"a header field cannot be named {self.name!r}")
        object.__setattr__(self, "bits", _whole(origin, "bits", self.bits, 1, 24))
        if not (isinstance(self.step, int | float) and 0 < self.step < np.inf):
            raise mistake(origin, f"step must be a number above 0, not {self.step!r}")

    @property
    def counts(self) -> range:
        """What it can hold, in steps."""
        lowest = -(2 ** (self.bits - 1)) if self.signed else 0
        return range(lowest, lowest + 2**self.bits)


class Fading(NamedTuple):
    """How long a simulated fade lasts.

    Args:
        runs: The equal parts of a frame that each have a fade of their own, from 1 to its symbols.
        rounds: The rounds for which each holds, 1 to 1,000,000.
    """

    runs: int = 1
    rounds: int = 1


@dataclass(init=False)
class Flow:
    """Packets, which enter the network at one node and leave it at another.

    Args:
        sender: "node.port", or "node" for its input "packets".
        receiver: "node.port", or "node" for its output "packets".
        k: Bits per packet, 1 to 16,000,000. Files and messages need 96 to 1,000,000.
    """

    sender: Port
    receiver: Port
    k: int
    origin: str = field(init=False, repr=False, compare=False)
    """Where it was written."""

    def __init__(self, sender: Port | str, receiver: Port | str, k: int) -> None:
        self.origin = origin = caller()
        self.sender, self.receiver = (_port(origin, each, "packets") for each in (sender, receiver))
        self.k = _whole(origin, "k", k, 1, MAX_FRAME_LENGTH)

    @property
    def name(self) -> str:
        """The two nodes, as in "source-sink", for results and file names."""
        return f"{self.sender.node}-{self.receiver.node}"


@dataclass(init=False, eq=False)
class Transmission:
    """What one antenna sends in a slot: symbols, and a header.

    A frame of zeros is silence: it costs no energy, and is heard as zeros with no gain. With no
    symbols it is a bare header, and with no header either it is a sounding of the channel.

    Args:
        sender: "node.port", or "node" for its output "symbols". A port gives one record per round,
            which several transmissions may send.
        symbols: How many in each round, 0 to 16,000,000.
        listeners: Each "node.port" that hears it, and the name of the link that it hears it over.
            A bare "node" hears it on the input that is named after the sending node.
        header: A `HeaderField` for each number that travels with it.
        band: Transmissions of a slot overlap if they have the same, and else have disjoint
            subcarriers. Listeners hear those that overlap on one port.
        antenna: Which of the sender's, from 0.
        weights: Instead of one antenna: the sender's output that gives (transmissions, antennas,
            subcarriers) weights. The newest apply, and a record of zeros keeps the last.
        start: Its first symbol in the port's record.
        power: The mean per symbol that the sender keeps to, as a ratio. It turns an Eb/N0 that is
            asked for into Es/N0.
        lag: It goes out this many rounds after the packets that it is made from, or as many more as
            a radio needs. It is added at right angles to the sender's other one in its band.
            0 to 64.
        delay: Its listeners get it this many rounds later, and silence until then. That is how a
            node uses feedback on its last round. 0 to 64.
        fading: How long a simulated fade lasts.
        noise_key: Transmissions between two nodes with the same key meet the same simulated noise.
            By default, each slot has its own.
    """

    sender: Port
    symbols: int
    listeners: dict[Port, str]
    header: tuple[HeaderField, ...]
    band: int
    antenna: int
    weights: Port | None
    start: int
    power: float
    lag: int
    delay: int
    fading: Fading
    noise_key: int | None
    origin: str = field(init=False, repr=False)
    """Where it was written."""

    def __init__(
        self,
        sender: Port | str,
        symbols: int,
        listeners: Mapping[Any, str],
        header: Iterable[HeaderField] = (),
        *,
        band: int = 0,
        antenna: int = 0,
        weights: Port | str | None = None,
        start: int = 0,
        power: float = 1,
        lag: int = 0,
        delay: int = 0,
        fading: Fading = Fading(),  # noqa: B008 (it is immutable)
        noise_key: int | None = None,
    ) -> None:
        self.origin = origin = caller()
        self.sender = _port(origin, sender, "symbols")
        self.symbols = _whole(origin, "symbols", symbols, 0, MAX_FRAME_LENGTH)
        if not (isinstance(listeners, Mapping) and all(type(n) is str for n in listeners.values())):
            example = "{'relay': 'sr'}"
            raise mistake(origin, f"listeners must give each one's link, as in {example}")
        self.listeners = {
            _port(origin, port, self.sender.node): link.lower() for port, link in listeners.items()
        }
        self.header = tuple(header) if isinstance(header, Iterable) else (header,)
        if not all(isinstance(each, HeaderField) for each in self.header):
            raise mistake(origin, f"header must be a list of HeaderFields, not {header!r}")
        self.band = _whole(origin, "band", band, 0, 1000)
        self.antenna = _whole(origin, "antenna", antenna, 0, 1000)
        self.weights = None if weights is None else _port(origin, weights, "weights")
        self.start = _whole(origin, "start", start, 0, MAX_FRAME_LENGTH - self.symbols)
        if not (isinstance(power, int | float) and 0 <= power < np.inf):
            raise mistake(origin, f"power must be a number, 0 or more; not {power!r}")
        self.power = power
        self.lag = _whole(origin, "lag", lag, 0, MAX_DELAY)
        self.delay = _whole(origin, "delay", delay, 0, MAX_DELAY)
        if not isinstance(fading, Fading):
            raise mistake(origin, f"fading must be a Fading, not {fading!r}")
        self.fading = Fading(
            _whole(origin, "runs", fading.runs, 1, max(self.symbols, 1)),
            _whole(origin, "rounds", fading.rounds, 1, MAX_FADE_ROUNDS),
        )
        self.noise_key = noise_key and _whole(origin, "noise_key", noise_key, 0, 2**32)

    @property
    def sounds(self) -> bool:
        """Whether it only serves to measure the channel."""
        return not (self.symbols or self.header)


@dataclass(init=False, eq=False)
class Slot:
    """A span of time in each round.

    Args:
        transmissions: One, or a list of those that are sent at once.
        interleaved: Whether a radio keeps neighbouring symbols off neighbouring subcarriers.
        informed: An input that a simulation tells the slot's channel matrix, which no radio knows
            before it sends.
    """

    transmissions: tuple[Transmission, ...]
    interleaved: bool
    informed: Port | None

    def __init__(
        self,
        transmissions: Transmission | Sequence[Transmission],
        interleaved: bool = False,
        informed: Port | str | None = None,
    ) -> None:
        origin = caller()
        listed = transmissions if isinstance(transmissions, Iterable) else [transmissions]
        self.transmissions = tuple(listed)
        if not self.transmissions or not all(
            isinstance(each, Transmission) for each in self.transmissions
        ):
            raise mistake(origin, f"a slot holds one or more Transmissions, not {transmissions!r}")
        if not isinstance(interleaved, bool):
            raise mistake(origin, "a slot takes its transmissions as one list")
        self.interleaved = interleaved
        self.informed = None if informed is None else _port(origin, informed, "channels")

    @property
    def bands(self) -> list[list[Transmission]]:
        """Its transmissions, by the subcarriers that they share."""
        numbers = dict.fromkeys(each.band for each in self.transmissions)
        return [[each for each in self.transmissions if each.band == band] for band in numbers]


@dataclass(init=False, eq=False)
class Wire:
    """Joins an output to an input without the air.

    Within a node it joins two parts, or with a delay is the node's memory. Between nodes it is
    knowledge that a simulation hands over for free, which results record and radios refuse.

    Args:
        start: The output, "node.port".
        end: The input, "node.port".
        length: Items per round. Blocks know their own, so only a function or a delay needs it.
        dtype: uint8, float32 or complex64.
        delay: Rounds, 0 to 64, with zeros until then.
        stream: Which of the input's streams it feeds, such as "gains" in place of a link's.
    """

    start: Port
    end: Port
    length: int
    dtype: np.dtype[Any]
    delay: int
    stream: str
    origin: str = field(init=False, repr=False)
    """Where it was written."""

    def __init__(
        self,
        start: Port | str,
        end: Port | str,
        length: int = 1,
        dtype: DTypeLike = np.float32,
        delay: int = 0,
        stream: str = "values",
    ) -> None:
        self.origin = origin = caller()
        self.start, self.end = (_port(origin, each, "memory") for each in (start, end))
        self.length = _whole(origin, "length", length, 1, MAX_FRAME_LENGTH)
        if not any(each == dtype for each in ITEM_TYPES):
            raise mistake(origin, f"dtype must be uint8, float32 or complex64, not {dtype!r}")
        self.dtype = np.dtype(dtype)
        self.delay = _whole(origin, "delay", delay, 0, MAX_DELAY)
        self.stream = stream
