# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio's gain, in dB or as a share of its range."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Share:
    """A gain that lies `percent` of the way up a device's range.

    It is no number, so that nothing can take it for dB. Its text is what GRC or gr-uhd then shows.
    """

    percent: float

    def __repr__(self) -> str:
        return f"<{self.percent:g} % of the range, not dB: apply it with coopnet.set_up_usrp>"


Gain = float | Share


@dataclass(frozen=True)
class GainRange:
    """From `low` to `high` dB, in steps of `step` unless that is 0."""

    low: float
    high: float
    step: float = 0.0

    def decibels(self, gain: Gain, name: str = "gain") -> float:
        """What `gain` comes to in this range. One outside it is refused, under `name`."""
        if isinstance(gain, Share):
            above = gain.percent / 100 * (self.high - self.low)
            above = round(above / self.step) * self.step if self.step else above
            return min(self.low + above, self.high)
        if not self.low <= gain <= self.high:
            raise ValueError(
                f"{name} must be from {self.low:g} to {self.high:g} dB on this device, not {gain:g}"
            )
        return gain
