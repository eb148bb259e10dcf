# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a host keeps up with its radio, and how soon it can answer.

The node's own blocks get made-up rounds at the radio's pace. Meanwhile silent bursts go to the
radio, a little further ahead each time that one is late.
"""

import math
import os
import time
from dataclasses import dataclass

import numpy as np

from ...radio.schedule import Schedule
from .made_up_rounds import Samples, made_up_rounds, with_noise

SHORTEST_LEAD, LONGEST_LEAD, LEAD_STEP = 0.5e-3, 1.0, 1.2
"""In seconds, and as a factor."""
CLEAN_SECONDS = 2
"""How long a lead must go without a late burst."""
REPORT_SECONDS = 0.5
"""Of the wall clock: gr-uhd passes on the radio's reports only now and then."""
LONGEST_SECONDS = 20
LOAD_SNR_DB = 5
LOOP_SAMPLES = 1 << 20
BUSIEST_SHARE = 0.8
"""Of all cores."""


@dataclass(frozen=True)
class Host:
    cores: float
    """What the node takes in real time, on frames that never decode."""
    overflows: int
    kept: float
    """The share of the radio's samples that the host took."""
    latency: float | None
    """Seconds from a sample's arrival to the earliest burst that is never late. None if the node
    does not send, or every burst was late."""
    computing: float
    """The CPU seconds of a round, which bound the time to make an answer. 0 if it makes none."""

    @property
    def share_of_rate(self) -> float:
        """At most 1: how much of the sample rate the host could take, if it never paused."""
        available = BUSIEST_SHARE * len(os.sched_getaffinity(0))
        return min(self.kept, available / max(self.cores, 1e-9))

    @property
    def keeps_up(self) -> bool:
        return not self.overflows and self.share_of_rate >= 1


class HostTrial:
    """For the host of `node`, in a network with this `schedule`. Times are in samples."""

    def __init__(self, schedule: Schedule, node: str) -> None:
        self._schedule, self._node, self._rate = schedule, node, schedule.settings.sample_rate
        draws, every = np.random.default_rng(0), schedule.beacon_every
        rounds = every * math.ceil(max(LOOP_SAMPLES, 4 * schedule.span) / schedule.period / every)
        clean = made_up_rounds(
            schedule, rounds, lambda slot, _: 2.0 * draws.integers(0, 2, slot.layout.symbols) - 1
        )
        self._loop = with_noise(clean, LOAD_SNR_DB, schedule.settings.backoff)
        self._sends = schedule.transmits(node)
        self.lead = math.ceil(SHORTEST_LEAD * self._rate)
        self._samples = self._lost = self._overflows = 0
        self._cpu_at_start = 0.0
        self._lead_since: tuple[int, float] | None = None
        """By the radio's clock and the wall's."""

    def load(self, now: int, count: int) -> Samples:
        """The node's next `count` samples, in place of those that the radio gave from `now`."""
        if self._lead_since is None:
            self._lead_since, self._cpu_at_start = (now, time.monotonic()), time.process_time()
        first = self._samples % len(self._loop)
        self._samples += count
        if first + count <= len(self._loop):
            return self._loop[first : first + count]
        return self._loop.take(range(first, first + count), mode="wrap")

    def overflow(self, lost: int) -> None:
        self._overflows += 1
        self._lost += max(lost, 0)

    def check(self, now: int, last_late: float) -> Host | None:
        """The result, once there is one. `last_late` is the time of the last late burst."""
        if self._lead_since is None:
            return None
        since, wall = self._lead_since
        if last_late > since + self.lead:  # those before were sent with the last lead
            self.lead = math.ceil(self.lead * LEAD_STEP)
            since, wall = self._lead_since = (now, time.monotonic())
        clean = now - since > max(CLEAN_SECONDS * self._rate, 2 * self._schedule.span)
        if clean and time.monotonic() - wall > REPORT_SECONDS:
            return self._result(self.lead / self._rate if self._sends else None)
        hopeless = self._overflows and self._samples + self._lost > LONGEST_SECONDS * self._rate
        return self._result(None) if hopeless or self.lead > LONGEST_LEAD * self._rate else None

    def _result(self, latency: float | None) -> Host:
        cpu_per_sample = (time.process_time() - self._cpu_at_start) / self._samples
        return Host(
            cores=cpu_per_sample * self._rate,
            overflows=self._overflows,
            kept=self._samples / (self._samples + self._lost),
            latency=latency,
            computing=cpu_per_sample * self._schedule.period * self._schedule.reacts(self._node),
        )
