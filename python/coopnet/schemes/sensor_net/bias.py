# SPDX-License-Identifier: GPL-3.0-or-later
"""Learns by how much a stream's frames need more symbols than the tables say."""

WANTED_FAILURES = 0.2
"""Of first tries, since a repeat costs less than a margin."""
URGENT_FAILURES = 0.002
"""But one failure holds up all that follows it."""
STEP = 0.015
LIMITS = (0.95, 2.0)
URGENT_LIMITS = (1.04, 2.0)
URGENT_STEP = 0.15
WEIGHT = 1 / 4
LEAST_YIELD = 0.4


class Bias:
    """Of one kind of route: direct, or through a relay."""

    def __init__(self) -> None:
        self._margin = 1.0
        self.yields = 1.0
        """The information that arrives, over what was foreseen from the Es/N0. The notches of a
        channel cost more than its mean says, and most to a relay's hard decisions."""

    def margin(self, is_urgent: bool) -> float:
        low, high = URGENT_LIMITS if is_urgent else LIMITS
        return min(max(self._margin, low), high)

    def measure(self, foreseen: float, arrived: float) -> None:
        """From the information in a coded bit."""
        ratio = min(max(arrived / max(foreseen, 1e-9), LEAST_YIELD), 1)
        self.yields += (ratio - self.yields) * WEIGHT

    def learn(self, excess: float, decoded: int, failed: int, is_urgent: bool) -> None:
        """From first tries that had `excess` times what their channel seemed to need."""
        wanted, step = (URGENT_FAILURES, URGENT_STEP) if is_urgent else (WANTED_FAILURES, STEP)
        error = failed / (decoded + failed) - wanted
        if excess > 0.96 and (excess < 1.04 or error > 0):
            self._margin = self.margin(is_urgent) * (
                1 + step * error * min((decoded + failed) / 8, 1)
            )
