# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver keeps for each sender, and for each stream of frames that it gives out."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._native import BurstHeader, StreamReception
from .radio_block import Backlog
from .slots import COLUMNS, Intake, side_from_header


@dataclass
class Hearing:
    """How well one sender is coming in."""

    bursts: int = 0
    frames: int = 0
    """Bursts with a payload."""
    missed: int = 0
    """Slots of a link, since its first burst, in which nothing was heard."""
    snr_db: float | None = None
    offset_hz: float | None = None
    lateness: float | None = None
    """In a shared slot: how many samples after its time it comes."""

    def update(self, reception: StreamReception, sample_rate: float) -> None:
        self.bursts += 1
        self.frames += reception.header.has_payload
        weight = max(1 / self.bursts, 0.05)
        snr = 10 ** ((self.snr_db or 0) / 10)
        self.snr_db = 10 * math.log10(max(snr + weight * (reception.snr - snr), 1e-10))
        offset = self.offset_hz or 0
        self.offset_hz = offset + weight * (reception.offset * sample_rate - offset)

    def time(self, lateness: int) -> None:
        before = lateness if self.lateness is None else self.lateness
        self.lateness = before + 0.1 * (lateness - before)


class Listener:
    """One intake's outputs, and the rounds that still owe them a frame."""

    def __init__(self, intake: Intake, antennas: int, hearing: Mapping[str, Hearing]) -> None:
        self.intake, self._hearing, self._antennas = intake, hearing, antennas
        slot = intake.slot
        self._cells = slot.cells()
        self._length = COLUMNS if slot.sounds else slot.layout.symbols
        self.symbols = [] if slot.sounds else [Backlog() for _ in range(antennas)]
        self.gains, self.sides = Backlog(), Backlog()
        self.gains_per_frame = self._length * antennas * len(intake.streams)
        self.owed: deque[tuple[int, int]] = deque()
        """The sequence number and the start of each burst to come."""

    def offer(
        self, streams: Sequence[StreamReception | None], sequence: int, start: int, tolerance: int
    ) -> bool:
        """Takes a burst if it is one of those owed."""
        for index, (owed_sequence, owed_start) in enumerate(self.owed):
            if (
                abs(owed_start - start) <= tolerance
                and owed_sequence % BurstHeader.sequences == sequence
            ):
                for _ in range(index):
                    self._deliver({})
                self._deliver({i: each for i, each in enumerate(streams) if each})
                return True
        return False

    def erase_before(self, time: float) -> None:
        while self.owed and self.owed[0][1] < time:
            self._deliver({})

    def _deliver(self, heard: Mapping[int, StreamReception]) -> None:
        self.owed.popleft()
        intake, shape = self.intake, (self._antennas, self._length)
        present = {intake.slot.signals[stream].sender for stream in heard}
        for sender in set(intake.senders) - present if intake.lag == 0 else ():
            self._hearing[sender].missed += self._hearing[sender].bursts > 0

        symbols = np.zeros(shape, np.complex64)
        gains = np.zeros((self._length, self._antennas, len(intake.streams)), np.complex64)
        side = 0.0
        for column, stream in enumerate(intake.streams):
            if stream not in heard or not heard[stream].header.has_payload:
                continue
            if intake.slot.sounds:
                gains[..., column] = heard[stream].response.reshape(shape).T
                continue
            symbols = heard[stream].symbols.reshape(shape)[:, self._cells]
            gains[..., column] = heard[stream].gains.reshape(shape)[:, self._cells].T
            side = side_from_header(intake.signal.side, heard[stream].header.side)
        for antenna, backlog in enumerate(self.symbols):
            backlog.add(symbols[antenna])
        self.gains.add(gains.ravel())
        if intake.signal.side:
            self.sides.add(np.array([side], np.float32))
