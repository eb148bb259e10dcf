# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver knows of each sender."""

import math
from dataclasses import dataclass


@dataclass
class LinkQuality:
    """How well one sender is coming in."""

    bursts: int = 0
    frames: int = 0
    """Bursts with a payload."""
    missed: int = 0
    """Slots of a link, since its first burst, in which nothing was heard."""
    snr_db: float | None = None
    offset_hz: float | None = None
    lateness: float | None = None
    """In a shared slot: how many samples after its time it comes."""

    def update(self, snr: float, offset_hz: float, has_payload: bool) -> None:
        self.bursts += 1
        self.frames += has_payload
        weight = max(1 / self.bursts, 0.05)
        mean = 10 ** ((self.snr_db or 0) / 10)
        self.snr_db = 10 * math.log10(max(mean + weight * (snr - mean), 1e-10))
        before = self.offset_hz or 0
        self.offset_hz = before + weight * (offset_hz - before)

    def time(self, lateness: int) -> None:
        before = lateness if self.lateness is None else self.lateness
        self.lateness = before + 0.1 * (lateness - before)
