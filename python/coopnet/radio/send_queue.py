# SPDX-License-Identifier: GPL-3.0-or-later
"""From a node's records to the payloads and headers of one slot's bursts."""

from collections import deque
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .._native import BurstHeader, gathering_block
from ..network.description import Transmission
from .radio_block import Tick
from .slots import Fields, TimedSlot

SYMBOL, FIELD = np.dtype(np.complex64), np.dtype(np.float32)

Inputs = Mapping[tuple[Transmission, str], int]
"""For each transmission, the block's inputs of its "symbols" and of its header's fields."""
Parts = dict[int, list[NDArray[np.complex64]]]
"""For each stream, what is added up to make its payload."""


class SendQueue:
    """One slot's rounds to come."""

    def __init__(self, slot: TimedSlot, node: str, inputs: Inputs) -> None:
        self.slot = slot
        self._inputs = {
            key: each for key, each in inputs.items() if key[0] in slot.slot.transmissions
        }
        self.streams = [number for number, sender in enumerate(slot.senders) if sender == node]
        self.ticks: deque[tuple[int, Tick]] = deque()
        """The time of each burst, and the tick of its round."""
        self.frames_sent = 0
        self._past: deque[int] = deque(maxlen=slot.lag)

    def due(self) -> Inputs:
        """Those that the next burst takes a frame from."""
        if len(self._past) == self.slot.lag:
            return self._inputs
        return {key: each for key, each in self._inputs.items() if not key[0].lag}

    def take(self, block: gathering_block, sequence: int) -> tuple[Parts, Fields]:
        """The next burst's symbols and header fields."""
        slot, frames, fields = self.slot, {}, {}
        for (sent, name), port in self.due().items():
            frame = block.take_frame(port, SYMBOL if name == "symbols" else FIELD)
            # After a break in the rounds, what lags would be taken for another round's.
            if sent.lag and (self._past[0] + slot.lag) % BurstHeader.sequences != sequence:
                continue
            if name == "symbols":
                frames[sent] = frame[sent.start :]
            else:
                fields[sent, name] = frame.item()
        self._past.append(sequence)
        parts: Parts = {stream: [] for stream in self.streams}
        for sent, frame in frames.items():
            parts[slot.stream_of(sent)].append(frame[: slot.symbols_of(sent, fields)])
        return parts, fields
