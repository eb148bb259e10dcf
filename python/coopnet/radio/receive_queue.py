# SPDX-License-Identifier: GPL-3.0-or-later
"""From the bursts of one reception to one record per round."""

from collections import deque
from collections.abc import Mapping, Sequence

import numpy as np

from .._native import BurstHeader, StreamReception
from ..network.round import Reception
from .link_quality import LinkQuality
from .radio_block import OutputQueue
from .slots import COLUMNS, TimedSlot


class ReceiveQueue:
    """One reception's outputs, and the rounds that still owe them a record."""

    def __init__(
        self, reception: Reception, slot: TimedSlot, quality: Mapping[str, LinkQuality]
    ) -> None:
        self.reception, self.slot, self._quality = reception, slot, quality
        self._cells = slot.cells()
        self.outputs = {stream: OutputQueue() for stream in reception.streams}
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
        reception, slot, first = self.reception, self.slot, self.reception.first
        present = {slot.senders[stream] for stream in heard}
        for sender in set(reception.senders) - present if not first.lag else ():
            self._quality[sender].missed += self._quality[sender].bursts > 0

        shape = (reception.antennas, COLUMNS if first.sounds else first.symbols)
        symbols = np.zeros(shape, np.complex64)
        gains = np.zeros((*shape[::-1], len(reception.transmissions)), np.complex64)
        fields = {field.name: 0.0 for field in reception.header}
        for column, sent in enumerate(reception.transmissions):
            stream = heard.get(slot.stream_of(sent))
            bare_header = not (sent.symbols or sent.sounds)
            if stream is None or not (stream.header.has_payload or bare_header):
                continue
            fields |= slot.unpack(sent, stream.header.side)
            if sent.sounds:
                gains[..., column] = stream.response.reshape(shape).T
            elif sent.symbols:
                symbols = stream.symbols.reshape(shape)[:, self._cells]
                gains[..., column] = stream.gains.reshape(shape)[:, self._cells].T
        antennas = iter(symbols)
        for name, output in self.outputs.items():
            if name in fields:
                output.add(np.array([fields[name]], np.float32))
            else:
                output.add(gains.ravel() if name == "gains" else next(antennas))
