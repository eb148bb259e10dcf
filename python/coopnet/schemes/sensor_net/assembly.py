# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiving end of a stream: it adds up soft values, decodes, and keeps the order."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Llrs
from ...packets.messages import Delivered, Lost, Outcome
from .frames import key_of
from .messages import Piece
from .rates import information
from .rules import Rules, name_of

HOPELESS = 0.9
"""Below this information for each bit of a frame, decoding is not tried."""
POISONED = 3.0
"""Above this, soft values that do not decode are wrong, as after a collision."""
WORDS_SAMPLED = 2


class Offer(NamedTuple):
    """Decisions that a relay should have, and has not forwarded."""

    relay: int
    modulation: int
    start: int
    symbols: int


@dataclass
class Pending:
    """A frame that does not decode yet."""

    size: int
    word: Llrs
    information: float = 0
    systematic: float = 0
    """The mean information in the frame's own bits."""
    bits_heard: int = 0
    position: int = 0
    """The bit after the last that its sensor has sent."""
    requests: int = 0
    relay: int = 0
    """Whose decisions it holds."""
    offer: Offer | None = None


def _per_bit(words: Llrs, start: int, count: int) -> float:
    """From a sample of the `count` bits from `start` on."""
    part = words[:: -(-len(words) // WORDS_SAMPLED), start % words.shape[1] :][:, :count]
    return float(information(part).mean())


class Assembly:
    """For one `epoch` of a `sender`'s `stream`, from the packet with the number `first`."""

    def __init__(self, rules: Rules, sender: int, stream: int, epoch: int, first: int) -> None:
        self._rules, self._name, self._stream = rules, name_of(sender), stream
        self.epoch = epoch
        self._first = self.next = first
        """All before it are delivered or lost."""
        self.sent = first
        """All before it have had their first try."""
        self.per_bit = 0.0
        """The information in a coded bit of the last piece, with any other copy of it."""
        self.pending: dict[int, Pending] = {}
        self._ready: dict[int, Delivered] = {}

    def begin_at(self, number: int) -> None:
        """Unless it has begun. What an earlier sink acknowledged is not lost."""
        if self._first == self.next < number:
            self.pending = {n: each for n, each in self.pending.items() if n >= number}
            self._ready = {n: each for n, each in self._ready.items() if n >= number}
            self._first = self.next = number

    def missing(self) -> list[int]:
        return [number for number in range(self.next, self.sent) if number not in self._ready]

    def add(
        self, piece: Piece, llr: Llrs, relay: int = 0, is_again: bool = False
    ) -> tuple[list[int], list[int]]:
        """Takes soft values, which may be a `relay`'s, also on bits that were sent long ago, if it
        `is_again`. Gives the frames that they complete, and those that they do not."""
        numbers, end = piece.unwrapped(self.next), self.next + 2 * self._rules.frames.window
        rows = [i for i, n in enumerate(numbers) if self.next <= n < end and n not in self._ready]
        if not rows:
            return [], []
        code = self._rules.frames.code(piece.size)
        numbers, words = [numbers[row] for row in rows], np.zeros((len(rows), code.n), np.float32)
        code.add(words, piece.start, llr[rows])
        added, frames = float(information(llr[0]).sum()), []
        for number, word in zip(numbers, words, strict=True):
            frame = self.pending.pop(number, None)
            if frame is None or frame.size != piece.size:
                frame = Pending(piece.size, word)
            else:
                word += frame.word
            frame.relay = relay or frame.relay
            frames.append(frame)

        self.per_bit = _per_bit(words, piece.start, llr.shape[1])
        hopeful = [i for i, f in enumerate(frames) if f.information + added > HOPELESS * code.k]
        keys = [key_of(self._stream, self.epoch, numbers[row]) for row in hopeful]
        packets = code.decode(words[hopeful], keys, self._rules.iterations) if hopeful else []
        for row, packet in zip(hopeful, packets, strict=True):
            if packet:
                helper = name_of(frames[row].relay) if frames[row].relay else None
                self._ready[numbers[row]] = Delivered(self._name, self.epoch, packet, helper)
        for number, frame, word in zip(numbers, frames, words, strict=True):
            if not is_again:
                frame.position = (piece.start + llr.shape[1]) % code.n
            if number not in self._ready:
                self._keep(number, frame, word, code.k)
        return [n for n in numbers if n in self._ready], [n for n in numbers if n in self.pending]

    def _keep(self, number: int, frame: Pending, word: Llrs, k: int) -> None:
        heard = np.flatnonzero(word)
        known = information(word[heard])
        frame.word, frame.information, frame.bits_heard = (
            word.copy(),
            float(known.sum()),
            len(heard),
        )
        frame.systematic = float(known[heard < k].sum()) / k
        if frame.information < POISONED * k:
            self.pending[number] = frame

    def release(self, oldest: int) -> list[Outcome]:
        """What can leave in order, if its sensor has given up on all before `oldest`."""
        outcomes: list[Outcome] = []
        while self.next < oldest or self.next in self._ready:
            if delivered := self._ready.pop(self.next, None):
                outcomes.append(delivered)
            elif outcomes and isinstance(last := outcomes[-1], Lost):
                outcomes[-1] = last._replace(packets=last.packets + 1)
            else:
                outcomes.append(Lost(self._name, self.epoch, 1))
            self.pending.pop(self.next, None)
            self.next += 1
        self.sent = max(self.sent, self.next)
        return outcomes
