# SPDX-License-Identifier: GPL-3.0-or-later
"""What one adaptive node spends on a radio, and how long its packets take."""

from collections import defaultdict, deque

from ..network.bursts import Burst
from ..network.outboxes import Outbox
from ..simulation.traffic import Traffic


class TrafficMeter:
    """Times are in samples, at this `sample_rate`.

    Radios share no clock, so a packet's delay lasts until it is acknowledged. A node that receives
    is charged from its first packet to its last, which leaves out its idle beacons.
    """

    def __init__(self, sample_rate: float) -> None:
        self._rate = sample_rate
        self._spent = 0, 0.0
        self._at_first: tuple[int, float] | None = None
        self._at_last = self._spent
        self._first_burst: int | None = None
        self._queued_at: dict[str, deque[int]] = defaultdict(deque)
        self._accounted: dict[str, int] = defaultdict(int)
        self._total_delay = self._longest_delay = self.sending_samples = 0

    def note_burst(self, burst: Burst) -> None:
        self._spent = self._spent[0] + burst.channel_uses, self._spent[1] + burst.energy
        if self._first_burst is None:
            self._first_burst = burst.start

    def note_outcome(self) -> None:
        self._at_first, self._at_last = self._at_first or self._spent, self._spent

    def note_flow(self, receiver: str, outbox: Outbox, packets: int, now: int) -> None:
        """So many `packets` have been put into that `outbox` by `now`."""
        queued, before = self._queued_at[receiver], self._accounted[receiver]
        queued.extend([now] * (packets - before - len(queued)))
        self._accounted[receiver] = outbox.accounted
        for _ in range(outbox.accounted - before):
            delay = now - queued.popleft()
            self._total_delay += delay
            self._longest_delay = max(self._longest_delay, delay)
            self.sending_samples = now - (self._first_burst or now)

    def traffic(self) -> Traffic:
        """Without its bits, which only their receiver knows."""
        first, last = (self._at_first, self._at_last) if self._at_first else ((0, 0), self._spent)
        return Traffic(
            packets=sum(self._accounted.copy().values()),
            channel_uses=last[0] - first[0],
            energy=last[1] - first[1],
            total_delay=self._total_delay / self._rate,
            longest_delay=self._longest_delay / self._rate,
        )
