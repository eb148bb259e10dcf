# SPDX-License-Identifier: GPL-3.0-or-later
"""One stream of a sensor: what it puts in its slots, and when it asks for one."""

import math
from typing import NamedTuple

import numpy as np

from ...network.bursts import Burst, symbols_in
from . import control
from .fields import bits_of
from .filling import SPARE_BITS, Filling
from .messages import BACKLOG_UNIT, DELAY_UNIT, EPOCHS, Entry, Feedback, Grant, Neighbour, Report
from .rates import first_try
from .rules import Rules, stream_number
from .window import Window

DIRECT_ANSWER_ROUNDS = 4
RELAYED_ANSWER_ROUNDS = 12
TURN_ROUNDS = 48
"""How long it awaits its turn, once the sink knows that it has packets."""
WIDEST_BACKOFF = 32
"""In contention slots."""
LONGEST_DELAY = 2**16


class News(NamedTuple):
    """What a report tells beside its stream."""

    beacon_db: float | None
    neighbours: tuple[Neighbour, ...] | None
    feedback: Feedback | None


class Sender:
    """The stream of this `sensor`'s own packets, or of its records `as_relay`."""

    def __init__(self, rules: Rules, sensor: int, as_relay: bool, rng: np.random.Generator) -> None:
        self._rules, self._sensor, self.as_relay, self._rng = rules, sensor, as_relay, rng
        deadline = math.inf if as_relay else rules.deadline_samples
        self.window = Window(rules.frames, int(rng.integers(EPOCHS)), deadline)
        if as_relay:
            self.window.queue_limit = rules.frames.window
        self.is_known = as_relay
        """Whether the sink has answered it. A relay's stream need not announce itself."""
        self.attempts = 0
        """In contention slots, since then."""
        self._first_backoff = int(rng.integers(1 + rules.sensors // 2)) * (not as_relay)
        self._backoff = self._first_backoff
        self._quiet_until = 0
        self._has_asked = self._is_noted = False
        """Whether its last report told of more packets, and whether the sink knows of any."""

    def forget_sink(self) -> None:
        """It may have restarted."""
        self.is_known, self._quiet_until, self.attempts = self.as_relay, 0, 0
        self._backoff = min(self._backoff, self._first_backoff)

    def hear(self, entry: Entry, rounds: int, now: int) -> None:
        if (given := entry.acknowledgement) and given.epoch == self.window.epoch:
            self.window.acknowledge(given, now)
            self.is_known, self.attempts, self._backoff = True, 0, 0
            self._is_noted = bool(entry.is_noted)
            soon = min(self._quiet_until, rounds + RELAYED_ANSWER_ROUNDS)
            self._quiet_until = rounds + TURN_ROUNDS if self._is_noted else soon
        if (grant := entry.grant) and grant.share and not self.as_relay:
            symbols = symbols_in(grant.rows, bool(grant.compact))
            self.window.fit_queue(symbols // first_try(grant.share, self._rules.frames.k))

    def _patience(self, contends: bool, relay: int) -> int:
        """The rounds for which it awaits an answer to a report."""
        if contends:
            return RELAYED_ANSWER_ROUNDS if relay else DIRECT_ANSWER_ROUNDS
        return TURN_ROUNDS if self._is_noted else RELAYED_ANSWER_ROUNDS

    def pick(self, slots: int, rounds: int) -> int | None:
        """Which of so many contention `slots` it uses, if any."""
        has_news = self.window.backlog and not self._has_asked and not self.attempts
        is_unanswered = not (self.is_known and self.window.drained) and rounds >= self._quiet_until
        if not (has_news or is_unanswered):
            return None
        if self._backoff >= slots:
            self._backoff -= slots
            return None
        chosen = int(self._rng.integers(slots))
        self.attempts += 1
        self._backoff = int(self._rng.integers(min(2 << min(self.attempts, 8), WIDEST_BACKOFF)))
        return chosen

    def burst(
        self,
        start: int,
        grant: Grant,
        contends: bool,
        round: int,
        rounds: int,
        news: News,
    ) -> Burst | None:
        """For the slot that the beacon of this `round` gave. None if not even a report fits."""
        window, is_full = self.window, not (self.window.room or self.as_relay)
        delay = window.delay / self._rules.timing.sample_rate / DELAY_UNIT * (not self.as_relay)

        def report() -> Report:
            return Report(
                round,
                self.as_relay,
                window.epoch,
                window.acknowledged,
                window.oldest - window.acknowledged,
                window.unsent - window.oldest,
                -(-window.backlog // BACKLOG_UNIT),
                is_full,
                window.is_open,
                news.beacon_db,
                grant.relay,
                grant.forward,
                grant.modulation,
                neighbours=news.neighbours,
                is_urgent=window.is_urgent and not self.as_relay,
                delay=min(math.ceil(delay), LONGEST_DELAY),
                feedback=news.feedback,
            )

        def room(more_bits: int) -> int:
            if (bits := bare_bits + more_bits) > 8 * control.MAX_BYTES:
                return -1
            symbols = symbols_in(grant.rows, bool(grant.compact))
            return symbols - control.symbols_of(bits, grant.strength)

        bare_bits = bits_of(report())
        if news.feedback and room(SPARE_BITS) < 0:  # the sink then repeats all that is in flight
            news = news._replace(feedback=news.feedback._replace(span=0, wants=()))
            bare_bits = bits_of(report())
        filling = Filling(self._rules.frames, window, grant.share, room)
        if filling.left() < 0:
            return None
        for asked in grant.repeats:
            filling.repeat(asked)
        if contends:  # what it sent last may have collided
            filling.try_first([*range(window.oldest, window.unsent), *window.sendable()])
        elif grant.share:
            filling.try_first(window.sendable())
        self._has_asked = bool(window.backlog) or is_full
        self._quiet_until = rounds + self._patience(contends, grant.relay)
        whole = report()._replace(pieces=tuple(filling.pieces))
        body = filling.symbols(stream_number(self._sensor, self.as_relay), grant.modulation)
        return control.burst_of(self._sensor, whole, start, grant.strength, grant.compact, *body)
