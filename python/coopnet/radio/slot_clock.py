# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a node's rounds in step with the beacon's. All times are the radio's, in samples."""

from dataclasses import dataclass

from .._native import BurstHeader
from .schedule import Schedule, Slot

HOLDOVER_ROUNDS = 32
"""How long a node goes on by its own clock when it hears nothing."""
LOYAL_ROUNDS = 4
"""How long a silent source of timing is preferred to one that is further from the beacon."""
MAX_HOPS = 2
SETTLING_SECONDS = 0.05


@dataclass(frozen=True)
class Round:
    sequence: int
    start: int


class SlotClock:
    """A node that cannot hear the beacon takes its timing from one that can.

    A `passive` clock follows any burst, even its own node's, as when a recording is replayed.
    """

    def __init__(self, schedule: Schedule, node: str, passive: bool = False) -> None:
        self._schedule = schedule
        self._passive = passive
        self._leads = node == schedule.beacon and not passive
        # Only nodes that both listen and send can answer the roll call.
        self.awaited = {n for n in schedule.nodes if schedule.heard_by(n) and schedule.sent_by(n)}
        self.awaited.discard(schedule.beacon)
        self.hops = 0
        self.ready = False
        """Whether files may start. Once set, it stays."""
        self.earliest = 0
        """No burst can be got out before this."""
        self.last_contact: int | None = None
        self._next: Round | None = None
        self._locked_at = 0

    @property
    def locked(self) -> bool:
        return self._next is not None

    def hear(self, slot: Slot, header: BurstHeader, start: int, now: int) -> None:
        if self._leads:
            self.awaited.discard(slot.sender)
            self.last_contact = now
            return
        loyal = self.locked and self._silence(now) < LOYAL_ROUNDS and header.hops >= self.hops
        if loyal or (header.hops >= MAX_HOPS and not self._passive):
            return
        self.hops = header.hops + 1
        self.ready |= header.ready
        self.last_contact = now

        heard = Round(header.sequence, start - slot.offset)
        if self._next is not None:
            ahead = (self._next.sequence - heard.sequence) % BurstHeader.sequences
            if ahead > BurstHeader.sequences // 2:
                ahead -= BurstHeader.sequences
            corrected = self._later(heard, ahead)
            if abs(corrected.start - self._next.start) <= self._schedule.settings.guard:
                self._next = corrected
                return
        self._lock(heard, now)

    def jump(self, before: int, now: int) -> None:
        """The radio's time has leapt, as over lost samples."""
        if not 0 <= now - before <= HOLDOVER_ROUNDS * self._schedule.period:
            self._next = self.last_contact = None
        self.earliest = now + self._schedule.turnaround

    def due(self, now: int) -> list[Round]:
        """The rounds that start within the turnaround, each once."""
        settings = self._schedule.settings
        if self._leads and not self.locked:
            settling = round(SETTLING_SECONDS * settings.sample_rate)
            self._lock(Round(0, now + self._schedule.turnaround + settling), now)
        if not self._leads and self._silence(now) > HOLDOVER_ROUNDS:
            self._next = None
        if self._leads:
            self.ready |= not self.awaited
        elif self.locked:
            self.ready |= now - self._locked_at > settings.roll_call * settings.sample_rate

        rounds = []
        while self._next is not None and self._next.start <= now + self._schedule.turnaround:
            rounds.append(self._next)
            self._next = self._later(self._next, 1)
        return rounds

    def _lock(self, first: Round, now: int) -> None:
        self._next = first
        self._locked_at = now
        self.earliest = now + self._schedule.turnaround

    def _later(self, first: Round, count: int) -> Round:
        sequence = (first.sequence + count) % BurstHeader.sequences
        return Round(sequence, first.start + count * self._schedule.period)

    def _silence(self, now: int) -> float:
        """Rounds since the last correction."""
        return (now - (self.last_contact or 0)) / self._schedule.period
