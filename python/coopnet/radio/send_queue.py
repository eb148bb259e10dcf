# SPDX-License-Identifier: GPL-3.0-or-later
"""From a node's records to the payloads and headers of one slot's bursts."""

from collections import deque
from collections.abc import Mapping

import numpy as np

from .._native import BurstHeader
from ..network.description import Transmission
from .radio_block import FrameReader, Items
from .slots import TimedSlot

Inputs = Mapping[tuple[Transmission, str], FrameReader]
"""For each transmission, its "symbols" and its header's fields."""


class SendQueue:
    """One slot's rounds to come."""

    def __init__(self, slot: TimedSlot, node: str, inputs: Inputs) -> None:
        self.slot = slot
        self._inputs = {
            key: each for key, each in inputs.items() if key[0] in slot.slot.transmissions
        }
        self.streams = [number for number, sender in enumerate(slot.senders) if sender == node]
        self.ticks: deque[np.void] = deque()
        self.frames_sent = 0
        self._past: deque[int] = deque(maxlen=slot.lag)
        self._cells = slot.cells()

    def due(self) -> Inputs:
        """Those that the next burst takes a frame from."""
        inputs = self._inputs.items()
        return {key: each for key, each in inputs if self.slot.lag_of(key[0]) <= len(self._past)}

    def take(self, sequence: int) -> tuple[dict[int, Items], dict[int, float]]:
        """Each stream's payload, unless it is silent, and its header's `side`."""
        slot, fields = self.slot, {}
        payloads = {stream: np.zeros(slot.layout.symbols, np.complex64) for stream in self.streams}
        for (sent, name), reader in self.due().items():
            frame, lag = reader.take(), slot.lag_of(sent)
            # After a break in the rounds, what lags would be taken for another round's.
            if lag and (self._past[0] + lag) % BurstHeader.sequences != sequence:
                continue
            if name == "symbols":
                payloads[slot.stream_of(sent)][self._cells] += frame[sent.start :][: sent.symbols]
            else:
                fields[sent, name] = float(frame[0])
        self._past.append(sequence)
        sounds = {stream: slot.number > 0 and slot.streams[stream][0].sounds for stream in payloads}
        return (
            {stream: each for stream, each in payloads.items() if sounds[stream] or each.any()},
            {stream: slot.pack(stream, fields) for stream in self.streams},
        )
