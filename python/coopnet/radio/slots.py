# SPDX-License-Identifier: GPL-3.0-or-later
"""What a slot carries, and each node's part in it."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._native import BurstLayout

COLUMNS = BurstLayout.columns
SUBCARRIERS = np.r_[-COLUMNS // 2 : 0, 1 : COLUMNS // 2 + 1]
FFT_SIZE = BurstLayout.fft_size
LEAST_STRIDE = 37


@dataclass(frozen=True)
class Signal:
    """One stream of a slot, or what rides on one."""

    sender: str
    links: Mapping[str, str] = field(default_factory=dict)
    """Each listening node, and the name of the link that it listens over."""
    side: str = ""
    """What its header carries: "value", "mask" or nothing."""
    answers: bool = False
    """Whether it is made from earlier slots of its round, rather than from a file."""
    rider: "Signal | None" = None
    """An answer that is added to this stream's symbols some rounds later."""
    antenna: int = 0
    weights: int | None = None
    """Instead of one antenna: the sender's port that gives (streams, antennas, COLUMNS) weights."""
    ports: Mapping[str, int] = field(default_factory=dict)
    """Where it leaves the sender's node, and where it enters each listener's."""


@dataclass(frozen=True)
class Slot:
    signals: Sequence[Signal]
    layout: BurstLayout
    overlapping: bool = False
    """Whether the streams share their subcarriers, so that a listener takes them together."""
    interleaved: bool = False
    # The rest is filled in by the schedule.
    number: int = 0
    offset: int = 0
    """From the start of its round. It may lie beyond the start of the next."""
    lag: int = 0
    """The rounds by which its riders follow."""

    @property
    def shared(self) -> bool:
        return len(self.signals) > 1

    @property
    def sounds(self) -> bool:
        """Whether it has no symbols, and serves to measure the channels."""
        return self.number > 0 and self.layout.symbols == 0

    def cells(self) -> NDArray[np.int64] | slice:
        """The payload cell of each symbol."""
        count = self.layout.symbols
        if not self.interleaved:
            return slice(None)
        stride = next(s for s in itertools.count(LEAST_STRIDE) if math.gcd(s, count) == 1)
        return np.arange(count) * stride % count

    def _parts(self) -> list[tuple[int, Signal, int]]:
        """Each signal with its stream and its lag. Riders count once they have been scheduled."""
        parts = []
        for stream, signal in enumerate(self.signals):
            parts.append((stream, signal, 0))
            if signal.rider and self.lag:
                parts.append((stream, signal.rider, self.lag))
        return parts

    def intakes(self, node: str) -> list["Intake"]:
        heard = [
            Intake(self, [i], each, lag) for i, each, lag in self._parts() if node in each.links
        ]
        if self.overlapping and heard:
            return [Intake(self, range(len(self.signals)), heard[0].signal, 0)]
        return heard

    def outlets(self, node: str) -> list["Outlet"]:
        return [Outlet(self, i, each, lag) for i, each, lag in self._parts() if each.sender == node]


@dataclass(frozen=True)
class Intake:
    """Streams of a slot that give a listener one frame per round."""

    slot: Slot
    streams: Sequence[int]
    signal: Signal
    lag: int

    @property
    def senders(self) -> list[str]:
        return list(dict.fromkeys(self.slot.signals[stream].sender for stream in self.streams))


@dataclass(frozen=True)
class Outlet:
    """A signal that takes one frame per round from its sender."""

    slot: Slot
    stream: int
    signal: Signal
    lag: int


def side_to_header(kind: str, side: float) -> float:
    """A header holds 16 bits, as a signed number of 256ths."""
    if kind == "mask" and math.isfinite(side):
        return ((round(side) + 2**15) % 2**16 - 2**15) / 256
    return side


def side_from_header(kind: str, side: float) -> float:
    return round(side * 256) % 2**16 if kind == "mask" else side


def unweighted(streams: int, antennas: int) -> NDArray[np.complex64]:
    """The weights that send stream i from antenna i."""
    return np.repeat(np.eye(streams, antennas, dtype=np.complex64)[..., None], COLUMNS, axis=2)
