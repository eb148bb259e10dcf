# SPDX-License-Identifier: GPL-3.0-or-later
"""From the bursts of one reception to one record per round."""

from collections import deque
from collections.abc import Mapping, Sequence

from .._native import BurstHeader, ReceivedFrame, StreamReception, receiving_block
from ..network.round import Reception, antenna_streams
from .link_quality import LinkQuality
from .slots import COLUMNS, TimedSlot

Streams = Sequence[StreamReception | None]


class ReceiveQueue:
    """One reception's outputs, and the rounds that still owe them a record.

    Args:
        reception: What a port of the node hears.
        slot: In which it comes.
        ports: The block's output for each of the reception's streams.
        quality: Of each sender, where it counts the bursts that are missed.
    """

    def __init__(
        self,
        reception: Reception,
        slot: TimedSlot,
        ports: Mapping[str, int],
        quality: Mapping[str, LinkQuality],
    ) -> None:
        first = reception.first
        self.reception, self.slot, self.lag = reception, slot, slot.lag_of(first)
        self._columns = [(sent, slot.stream_of(sent)) for sent in reception.transmissions]
        self._field_ports = {field.name: ports[field.name] for field in reception.header}
        self._frame = None
        if "gains" in ports:
            symbols = [ports[name] for name in antenna_streams(reception.antennas) if name in ports]
            length = first.symbols or COLUMNS
            self._frame = ReceivedFrame(symbols, ports["gains"], length, slot.slot.interleaved)
        self._counted = [
            (quality[sender], [n for n, name in enumerate(slot.senders) if name == sender])
            for sender in (() if first.lag else reception.senders)
        ]
        self._nothing: Streams = [None] * len(slot.streams)
        self.owed: deque[tuple[int, int]] = deque()
        """The sequence number and the start of each burst to come."""

    def offer(
        self, block: receiving_block, streams: Streams, sequence: int, start: int, tolerance: int
    ) -> bool:
        """Takes a burst if it is one of those owed."""
        for index, (owed_sequence, owed_start) in enumerate(self.owed):
            if (
                abs(owed_start - start) <= tolerance
                and owed_sequence % BurstHeader.sequences == sequence
            ):
                for _ in range(index):
                    self._deliver(block, self._nothing)
                self._deliver(block, streams)
                return True
        return False

    def erase_before(self, block: receiving_block, time: float) -> None:
        while self.owed and self.owed[0][1] < time:
            self._deliver(block, self._nothing)

    def _deliver(self, block: receiving_block, heard: Streams) -> None:
        self.owed.popleft()
        for quality, streams in self._counted:
            if quality.bursts and not any(heard[stream] for stream in streams):
                quality.missed += 1
        fields: dict[str, float] = {}
        for sent, number in self._columns if self._field_ports else ():
            stream = heard[number]
            if stream and (stream.header.has_payload or not sent.symbols):
                fields |= self.slot.unpack(sent, stream.header)
        for name, port in self._field_ports.items():
            block.push_float(port, fields.get(name, 0))
        if self._frame:
            block.deliver(self._frame, [heard[number] for _, number in self._columns])
