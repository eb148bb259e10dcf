# SPDX-License-Identifier: GPL-3.0-or-later
"""One stream of a sensor: what it puts in its slots, and when it asks for one."""

import math

import numpy as np

from ...network.bursts import Burst, symbols_in
from . import control
from .fields import bits_of
from .filling import Filling
from .messages import BACKLOG_UNIT, EPOCHS, Entry, Grant, Neighbour, Report
from .rates import first_try
from .rules import Rules
from .window import SHORTEST_QUEUE, Window

DIRECT_ANSWER_ROUNDS = 4
RELAYED_ANSWER_ROUNDS = 12
TURN_ROUNDS = 48
"""How long it awaits its turn, once the sink knows that it has packets."""
WIDEST_BACKOFF = 32
"""In contention slots."""
QUEUED_SLOTS = 2


class Sender:
    """The stream of this `sensor`'s own packets, or of its records `as_relay`."""

    def __init__(self, rules: Rules, sensor: int, as_relay: bool, rng: np.random.Generator) -> None:
        self._rules, self._stream, self.as_relay, self._rng = (
            rules,
            2 * sensor + as_relay,
            as_relay,
            rng,
        )
        seconds = math.inf if as_relay or rules.deadline is None else rules.deadline
        epoch = int(rng.integers(EPOCHS))
        self.window = Window(rules.frames, epoch, seconds * rules.timing.sample_rate)
        if as_relay:
            self.window.queue_limit = rules.frames.window
        self.is_known = as_relay
        """Whether the sink has answered it. A relay's stream need not announce itself."""
        self.attempts = 0
        """In contention slots, since then."""
        self._backoff = int(rng.integers(1 + rules.sensors // 2)) * (not as_relay)
        self._quiet_until = 0
        self._has_asked = self._is_noted = False
        """Whether its last report told of more packets, and whether the sink knows of any."""

    def forget_sink(self) -> None:
        """It may have restarted."""
        self.is_known, self._quiet_until = self.as_relay, 0

    def hear(self, entry: Entry, rounds: int) -> None:
        if (given := entry.acknowledgement) and given.epoch == self.window.epoch:
            self.window.acknowledge(given)
            self.is_known, self.attempts, self._backoff = True, 0, 0
            self._is_noted = bool(entry.is_noted)
            soon = min(self._quiet_until, rounds + RELAYED_ANSWER_ROUNDS)
            self._quiet_until = rounds + TURN_ROUNDS if self._is_noted else soon
        if (grant := entry.grant) and grant.share and not self.as_relay:
            # A longer queue would only add delay.
            symbols = symbols_in(grant.rows, bool(grant.compact))
            frames = QUEUED_SLOTS * symbols // first_try(grant.share, self._rules.frames.k)
            self.window.queue_limit = min(max(frames, SHORTEST_QUEUE), self._rules.frames.window)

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
        beacon_db: float | None,
        neighbours: tuple[Neighbour, ...] | None,
    ) -> Burst | None:
        """For the slot that the beacon of this `round` gave. None if not even a report fits."""
        window, is_full = self.window, not (self.window.room or self.as_relay)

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
                beacon_db,
                grant.relay,
                grant.forward,
                grant.modulation,
                neighbours=neighbours,
            )

        filling = Filling(self._rules.frames, window, grant, bits_of(report()))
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
        body = filling.symbols(self._stream)
        return control.burst_of(
            self._stream // 2, whole, start, grant.strength, grant.compact, *body
        )
