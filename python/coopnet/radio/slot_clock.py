# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a node's rounds in step with the beacon's. All times are the radio's, in samples."""

import math
from typing import NamedTuple

from .._native import BurstHeader
from .schedule import Schedule
from .slots import TimedSlot
from .timing_tree import MAX_HOPS, roll_call

HOLDOVER_ROUNDS = 32
"""How long a node goes on by its own clock when it hears nothing, counted in beacons."""
SOURCE_HOLD_ROUNDS = 4
"""How long a silent source of timing is preferred to one that is further from the beacon."""
FIRST_SEQUENCE = BurstHeader.sequences - 10
"""Just before the wrap, so that a fault there cannot hide in long runs."""
SETTLING_SECONDS = 0.05
OFFSET_WEIGHT = 0.25
"""Of each new measurement of the beacon's frequency, which wanders with temperature."""
RETUNED = 2e-4
"""A larger step of that frequency, in cycles per sample, is taken at once."""


class RoundStart(NamedTuple):
    sequence: int
    start: int


class SlotClock:
    """A node that cannot hear the beacon takes its timing from one that can.

    A `passive` clock follows any burst, even its own node's, as when a recording is replayed.
    """

    def __init__(self, schedule: Schedule, node: str, passive: bool = False) -> None:
        self._schedule = schedule
        self._passive = passive
        self._beacon_period = schedule.distance(0, schedule.beacon_every)
        self._leads = node == schedule.beacon and not passive
        self.awaited = roll_call(node, schedule.beacon, schedule.round, schedule.version)
        # When the beacon stops, its followers follow each other until they have counted to this.
        self._max_hops = min(max(len(schedule.nodes) - 1, MAX_HOPS[1]), MAX_HOPS[schedule.version])
        self.hops = 0
        self.ready = False
        """Whether files may start. Once set, it stays."""
        self.earliest = 0
        """No burst can be got out before this."""
        self.last_contact: int | None = None
        self.offset = 0.0 if self._leads else math.nan
        """The carrier offset of the beacon's node in cycles per sample, or NaN if it is unheard."""
        self._anchor: RoundStart | None = None
        self._ahead = 0
        """How many rounds after the anchor the next one is."""
        self._locked_at = 0
        self.next_due = 0
        """When `due` should be asked again, if nothing is heard before."""

    @property
    def locked(self) -> bool:
        return self._anchor is not None

    def is_sure(self, now: int) -> bool:
        """Whether it leads, or has lately heard its source of timing."""
        return self._leads or self._silence(now) < SOURCE_HOLD_ROUNDS

    def hear(
        self,
        slot: TimedSlot,
        header: BurstHeader,
        start: int,
        now: int,
        offset: float = 0,
        stream: int = 0,
    ) -> None:
        if header.complete if self._schedule.version > 1 else self._leads:
            self.awaited = self.awaited - {slot.senders[stream]}  # other threads read it
        if self._leads:
            self.last_contact = now
            return
        holds_source = self.locked and self.is_sure(now) and header.hops >= self.hops
        # A shared slot was found by this clock, so it has nothing to teach it.
        if holds_source or slot.shared or (header.hops >= self._max_hops and not self._passive):
            return
        self.hops = header.hops + 1
        self.ready |= header.ready
        self.last_contact = now
        if header.hops == 0:
            change = offset - self.offset
            self.offset = self.offset + OFFSET_WEIGHT * change if abs(change) < RETUNED else offset

        before = self._schedule.offset_of(slot, header.sequence)
        heard = RoundStart(header.sequence, self._schedule.later(start, -before, self.offset))
        if self._anchor is not None:
            following = self._later(self._anchor, self._ahead)
            ahead = (following.sequence - heard.sequence) % BurstHeader.sequences
            if ahead > BurstHeader.sequences // 2:
                ahead -= BurstHeader.sequences
            if (
                abs(self._later(heard, ahead).start - following.start)
                <= self._schedule.settings.guard
            ):
                self._anchor, self._ahead = heard, ahead
                return
        self._lock(heard, now)

    def jump(self, before: int, now: int) -> None:
        """The radio's time has leapt, as over lost samples."""
        if not 0 <= now - before <= HOLDOVER_ROUNDS * self._beacon_period:
            self._anchor = self.last_contact = None
        self.earliest, self.next_due = now + self._schedule.turnaround, now

    def due(self, now: int) -> list[RoundStart]:
        """The rounds that start within the turnaround, each once."""
        settings = self._schedule.settings
        if self._leads and not self.locked:
            settling = round(SETTLING_SECONDS * settings.sample_rate)
            self._lock(RoundStart(FIRST_SEQUENCE, now + self._schedule.turnaround + settling), now)
        if not self._leads and self._silence(now) > HOLDOVER_ROUNDS:
            self._anchor = None
        if self._anchor is None:
            self.next_due = now + self._schedule.period
            return []
        self.ready |= self._leads and not self.awaited
        self.ready |= now - self._locked_at > settings.roll_call * settings.sample_rate

        rounds = []
        while (
            due := self._later(self._anchor, self._ahead)
        ).start <= now + self._schedule.turnaround:
            rounds.append(due)
            self._ahead += 1
        self.next_due = due.start - self._schedule.turnaround
        return rounds

    def _lock(self, first: RoundStart, now: int) -> None:
        self._anchor, self._ahead = first, 0
        self._locked_at = self.next_due = now
        self.earliest = now + self._schedule.turnaround

    def _later(self, first: RoundStart, count: int) -> RoundStart:
        sequence = (first.sequence + count) % BurstHeader.sequences
        samples = self._schedule.distance(first.sequence, count)
        return RoundStart(sequence, self._schedule.later(first.start, samples, self.offset))

    def _silence(self, now: int) -> float:
        """Since the last correction, counted in beacons."""
        return (now - (self.last_contact or 0)) / self._beacon_period
