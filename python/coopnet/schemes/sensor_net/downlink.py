# SPDX-License-Identifier: GPL-3.0-or-later
"""The sink's stream to one sensor: what it has sent, and what that sensor lacks."""

import math
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from . import rates
from .bias import Bias
from .messages import (
    EPOCHS,
    INFORMATION_STEP,
    Acknowledgement,
    Feedback,
    Parcel,
    Piece,
    nearest,
    runs_of,
    unwrapped,
)
from .rates import BITS, Way
from .rules import Rules
from .window import Window

PARCELS_KEPT = 64
URGENT_REPEAT = 1.5
"""A repeat that falls short costs another round trip."""
UNHEARD = 0, 0, 0


class _Sent(NamedTuple):
    way: Way
    """As the tables had it."""
    share: int
    new: range


class Downlink:
    def __init__(self, rules: Rules, rng: np.random.Generator) -> None:
        self._rules = rules
        # Epoch 0 is that of a sensor that has heard nothing.
        self.window = Window(rules.frames, int(rng.integers(1, EPOCHS)), rules.deadline_samples)
        self._sent_in: dict[int, int] = {}
        """By a frame's number, the round of its last piece."""
        self._due: dict[int, tuple[int, int, int]] = {}
        """Likewise, the rest of its `Want`."""
        self._parcels: dict[int, _Sent] = {}
        self._biases = Bias(), Bias()
        self.last_parcel = self.answered = -math.inf
        """Rounds. The second is that of the newest feedback."""
        self.was_full = False
        """Before the last beacon. More packets will then come at once."""
        self.air = 0.0
        """The symbols that were spent on it, for fairness."""
        self.way: Way | None = None
        """The last that it took."""

    @property
    def has_work(self) -> bool:
        return not self.window.drained

    @property
    def awaits_feedback(self) -> bool:
        """Unless all that is on its way is known to need a repeat."""
        window = self.window
        due = sum(number >= window.oldest for number in self._due)
        return window.unsent - window.acknowledged > due

    def share(self, way: Way, most: int) -> int:
        """Of a first try, which takes at `most` so many symbols."""
        bias = self._biases[way.relay > 0]
        share = way.route(bias.yields).share(bias.margin(self.window.is_urgent))
        return min(share, rates.largest_share(most, self._rules.frames.k))

    def repeats(self, way: Way, most: int) -> list[Piece]:
        """For the frames that are due. None has more than `most` symbols."""
        groups: dict[tuple[int, int, int], list[int]] = {}
        for number in sorted(number for number in self._due if number >= self.window.oldest):
            groups.setdefault(self._due[number], []).append(number)
        per_symbol = way.route(self._biases[way.relay > 0].yields).per_bit * BITS[way.modulation]
        pieces = []
        for (size, start, lacking), numbers in groups.items():
            symbols = math.ceil(
                lacking * (URGENT_REPEAT if self.window.is_urgent else 1) / per_symbol
            )
            symbols = symbols or rates.first_try(self.share(way, most), self._rules.frames.k)
            pieces += [Piece(run, size, start, min(symbols, most)) for run in runs_of(numbers)]
        return pieces

    def parcel(self, sensor: int, way: Way, pieces: tuple[Piece, ...] = ()) -> Parcel:
        window = self.window
        counts = window.oldest - window.acknowledged, window.unsent - window.oldest
        ways = way.modulation, way.relay, way.onward
        return Parcel(sensor, window.epoch, window.acknowledged, *counts, *ways, pieces)

    def note_sent(self, round: int, way: Way, share: int, pieces: list[Piece], unsent: int) -> None:
        """The `pieces` of a parcel, whose new frames began at `unsent`."""
        for number in (number for piece in pieces for number in piece.numbers):
            self._sent_in[number] = round
            self._due.pop(number, None)
        self._parcels[round] = _Sent(way, share, range(unsent, self.window.unsent))
        if len(self._parcels) > PARCELS_KEPT:
            del self._parcels[next(iter(self._parcels))]
        self.last_parcel, self.way = round, way
        self._forget()

    def _forget(self) -> None:
        for known in (self._sent_in, self._due):
            for number in [number for number in known if number < self.window.oldest]:
                del known[number]

    def hear(self, feedback: Feedback, round: int, now: int) -> None:
        """Takes the `feedback` in the report that answers this `round`'s beacon."""
        if round <= self.answered:
            return
        self.answered, window = round, self.window
        # A slot comes after its round's parcel, but its burst may have been made before that.
        settled, covered, wanted = round - 1, window.oldest, dict[int, tuple[int, int, int]]()
        if feedback.epoch == window.epoch:
            window.acknowledge(Acknowledgement(feedback.epoch, feedback.number), now)
            heard = nearest(feedback.round, round)
            settled += heard >= round
            covered = nearest(feedback.number, window.acknowledged) + feedback.span
            for want in feedback.wants:
                wanted |= dict.fromkeys(unwrapped(want.numbers, window.oldest), want[1:])
            self._learn(heard, feedback, wanted, covered)
        self._forget()
        # It may then have more than it could tell of. A restarted one may want what is long gone.
        is_cut = any(number >= window.oldest for number in wanted)
        for number in (number for number, sent in self._sent_in.items() if sent <= settled):
            if number in wanted or (number >= covered and not is_cut):
                self._due[number] = wanted.get(number, UNHEARD)
            else:
                self._due.pop(number, None)

    def _learn(self, round: int, feedback: Feedback, wanted: Container[int], covered: int) -> None:
        if not (sent := self._parcels.pop(round, None)) or not feedback.information:
            return
        bias, is_urgent = self._biases[sent.way.relay > 0], self.window.is_urgent
        arrived = feedback.information * INFORMATION_STEP
        bias.measure(sent.way.per_bit, arrived)
        if tried := [number for number in sent.new if number < covered]:
            failed = sum(number in wanted for number in tried)
            needed = sent.way._replace(per_bit=arrived).route().share(bias.margin(is_urgent))
            bias.learn(sent.share / needed, len(tried) - failed, failed, is_urgent)
