# SPDX-License-Identifier: GPL-3.0-or-later
"""An adaptive network: two senders repeat each packet at random times until it is acknowledged."""

import zlib
from dataclasses import dataclass
from functools import partial

import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet import network
from gnuradio.coopnet.network import AdaptiveNode, Arrival, Burst, Timing

PAYLOAD_BYTES = 57
CODE, QPSK = coopnet.RaCode(8 * (PAYLOAD_BYTES + 5), rate=1 / 2), coopnet.Modulation.named("qpsk")
NAMES = ["sink", "a", "b"]


class Sender(AdaptiveNode):
    """A burst's label is its packet's number, modulo 2."""

    def __init__(self, number: int, timing: Timing, rng: np.random.Generator) -> None:
        super().__init__()
        self._number, self._wait, self._rng = number, timing.turnaround, rng
        self._queue = self.outboxes["sink"] = network.PacketQueue()
        self.due = 0

    def step(self, heard: list[Arrival], now: int) -> list[Burst]:
        for arrival in heard:
            awaited = 2 * self._number + self._queue.accounted % 2
            if arrival.sender == 0 and arrival.label == awaited and self._queue.packets:
                self._queue.acknowledge()
        if now < self.due:
            return []
        self.due = now + self._wait * self._rng.uniform(3, 5)
        if not self._queue.packets:
            return []
        data, first, last = self._queue.packets[0]
        body = bytes([128 * first + 64 * last + len(data)]) + data.ljust(PAYLOAD_BYTES)
        frame = np.frombuffer(body + zlib.crc32(body, self._number).to_bytes(4, "big"), np.uint8)
        symbols = QPSK.map(CODE.encode(np.unpackbits(frame)))
        return [Burst(now + self._wait, symbols, self._queue.accounted % 2)]


class Sink(AdaptiveNode):
    """The label of its answer names the sender and the packet."""

    def __init__(self, timing: Timing, _rng: np.random.Generator) -> None:
        super().__init__()
        self._wait, self._next = timing.turnaround, [0] * len(NAMES)

    def step(self, heard: list[Arrival], now: int) -> list[Burst]:
        for each in heard:
            frame = np.packbits(CODE.decode(QPSK.demap(*each.payload))).tobytes()
            if zlib.crc32(frame[:-4], each.sender).to_bytes(4, "big") == frame[-4:]:
                if each.label == self._next[each.sender]:
                    self._next[each.sender] ^= 1
                    head = frame[0]
                    packet = network.Packet(frame[1:][: head % 64], head > 127, head & 64 > 0)
                    self.outcomes.append(network.Delivered(NAMES[each.sender], 0, packet))
                label = 2 * each.sender + each.label
                return [Burst(now + self._wait, QPSK.points[:1], label, is_beacon=True)]
        return []


@dataclass(frozen=True)
class Aloha(coopnet.Scheme):
    """Two senders that take their chances."""

    def network(self) -> network.AdaptiveNetwork:
        nodes = {"sink": Sink, "a": partial(Sender, 1), "b": partial(Sender, 2)}
        flows = [network.Flow(name, "sink", CODE.k) for name in NAMES[1:]]
        return network.AdaptiveNetwork(nodes, flows, PAYLOAD_BYTES)


SCHEME = Aloha
