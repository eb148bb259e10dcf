# SPDX-License-Identifier: GPL-3.0-or-later
"""What a comparison found."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..._native import __version__
from ..sweep.crossing import Crossing
from ..sweep.results import Point, Sweep, finite
from ..sweep.statistics import Interval

FEWEST_ERRORS_FOR_SLOPE = 5
Z_95 = 1.96


@dataclass(frozen=True)
class Contender:
    """One scheme's part in a `Comparison`. What was not found is NaN.

    Attributes:
        name: As it was given.
        curve: Every point that was measured, by rising SNR.
        on_grid: For each of those, whether it was asked for; the others were added to find `fer`.
        fer: The target.
        full_uses_per_bit: Its channel uses per information bit, if no slot were silent.
        retransmits: Whether it spends more air time where its links are poor.
        notes: What it relies on, in words.
    """

    name: str
    curve: Sweep
    on_grid: tuple[bool, ...]
    fer: float
    full_uses_per_bit: float
    retransmits: bool
    notes: tuple[str, ...] = ()

    @property
    def _crossing(self) -> Crossing:
        return Crossing(self.curve.points, self.fer)

    @property
    def thriftiest(self) -> Point | None:
        """A point beyond the target that spends less energy, as where retries are saved."""
        db = math.inf if self.curve[0].traffic else self._crossing.value("ebn0_db")
        beyond = [p for p in self.curve if p.fer_interval[1] < self.fer and p.ebn0_db < db]
        return min(beyond, key=lambda point: point.ebn0_db) if beyond else None

    @property
    def _nearest(self) -> Point | None:
        """The point that stands for the target, if no place between two does."""
        db = self._crossing.value("ebn0_db")
        return self.thriftiest or (None if math.isfinite(db) else self.curve[-(db > 0)])

    @property
    def ebn0_db_at_fer(self) -> float:
        """The least Eb/N0 in dB that meets the target, of the energy that it really sends."""
        if point := self.thriftiest:
            return point.ebn0_db
        return math.nan if self._nearest else self._crossing.value("ebn0_db")

    @property
    def ebn0_db_interval(self) -> Interval:
        """The 95 % interval of `ebn0_db_at_fer`, as (low, high) in dB.

        An end is infinite if no point lies clearly beyond the target on that side.
        """
        if point := self.thriftiest:
            return -math.inf, point.ebn0_db
        return self._crossing.interval("ebn0_db")

    @property
    def air_time(self) -> float:
        """The share of its slots that it uses at the target, or at the nearest point."""
        return self._nearest.air_time if self._nearest else self._crossing.value("air_time")

    @property
    def channel_uses_per_bit(self) -> float:
        """Per information bit, in the slots that `air_time` counts."""
        return self.full_uses_per_bit * self.air_time

    @property
    def throughput(self) -> float:
        """Information bits of error-free frames per channel use, where `air_time` is taken."""
        if self._nearest:
            return self._nearest.throughput
        point = self.curve[0]
        return (
            (1 - self.fer)
            * point.bits
            / (point.rounds * (point.channel_uses or math.nan) * self.air_time)
        )

    @property
    def _slope(self) -> tuple[float, float]:
        """With its standard error."""
        seen = [point for point in self.curve if point.frame_errors >= FEWEST_ERRORS_FOR_SLOPE]
        middle = max(self.fer, min((point.fer for point in seen), default=0))
        near = self.curve.only(p for p in seen if middle / 10 <= p.fer <= min(10 * middle, 0.5))
        if self.curve[0].setup.channel == "awgn" or len(set(near.ebn0_db)) < 2:
            return math.nan, math.nan
        weights = 2 * Z_95 / np.log10(near.fer_interval[:, 1] / near.fer_interval[:, 0])
        line, spread = np.polyfit(
            near.ebn0_db / 10, np.log10(near.fer), 1, w=weights, cov="unscaled"
        )
        return float(-line[0]), math.sqrt(spread[0, 0])

    @property
    def diversity(self) -> float:
        """In fading, the decades by which its FER falls in 10 dB, within a decade of the target."""
        return self._slope[0]

    @property
    def diversity_interval(self) -> Interval:
        """The 95 % interval of `diversity`, as (low, high), if the curve is straight there."""
        slope, error = self._slope
        return slope - Z_95 * error, slope + Z_95 * error

    def throughput_at(self, ebn0_db: float) -> float:
        """The most throughput that it reaches on a budget of energy.

        Args:
            ebn0_db: The most Eb/N0 in dB that it may really spend.

        Returns:
            Bits per channel use, interpolated between points. Below all of them it is NaN, or 0 if
            the first lost every frame.
        """
        reached = [point.throughput for point in self.curve if point.ebn0_db <= ebn0_db + 1e-9]
        for pair in pairwise(self.curve):
            low, high = sorted(pair, key=lambda point: point.ebn0_db)
            if low.ebn0_db < ebn0_db < high.ebn0_db:
                share = (ebn0_db - low.ebn0_db) / (high.ebn0_db - low.ebn0_db)
                reached.append(low.throughput + share * (high.throughput - low.throughput))
        return max(reached, default=0 if self.curve[0].fer == 1 else math.nan)

    def report(self, number: int) -> dict[str, Any]:
        """Its results as plain data.

        Args:
            number: What each point gives as its "curve".

        Returns:
            A dict for JSON, with None for what was not found.
        """
        points = [{"curve": number, **point.report()} for point in self.curve]
        return {
            "name": self.name,
            "ebn0_db_at_fer": finite(self.ebn0_db_at_fer),
            "ebn0_db_interval": [finite(end) for end in self.ebn0_db_interval],
            "channel_uses_per_bit": self.channel_uses_per_bit,
            "throughput": self.throughput,
            "diversity": finite(self.diversity),
            "diversity_interval": [finite(end) for end in self.diversity_interval],
            "retransmits": self.retransmits,
            "notes": list(self.notes),
            **asdict(self.curve[0].setup),
            "points": [each for each, asked in zip(points, self.on_grid, strict=True) if asked],
            "added_points": [p for p, asked in zip(points, self.on_grid, strict=True) if not asked],
        }


@dataclass(frozen=True)
class Comparison:
    """A sequence with a `Contender` for each scheme in the order given, and then their baseline.

    Attributes:
        contenders: All of them.
        grid: The Eb/N0 in dB that were asked for.
        notes: In words, how they differ, and what they all assume.
    """

    contenders: tuple[Contender, ...]
    grid: tuple[float, ...]
    notes: tuple[str, ...]

    def __iter__(self) -> Iterator[Contender]:
        return iter(self.contenders)

    def __len__(self) -> int:
        return len(self.contenders)

    def __getitem__(self, index: int) -> Contender:
        return self.contenders[index]

    @property
    def baseline(self) -> Contender:
        """The first contender's flows, without cooperation."""
        return self.contenders[-1]

    @property
    def fer(self) -> float:
        """The target frame error rate."""
        return self.baseline.fer

    @property
    def by_throughput(self) -> bool:
        """Whether any retransmits, so that throughput says more than error rates do."""
        return any(each.retransmits for each in self)

    def gain_db(self, contender: Contender) -> float:
        """The Eb/N0 that a contender saves against the baseline, at the target.

        Args:
            contender: One of its own, such as `comparison[0]`.

        Returns:
            The saving in dB, negative for a loss. NaN if either's `ebn0_db_at_fer` was not found.
        """
        return self.baseline.ebn0_db_at_fer - contender.ebn0_db_at_fer

    def report(self) -> dict[str, Any]:
        """As plain data."""
        contenders = []
        for number, each in enumerate(self):
            throughputs = [finite(each.throughput_at(db)) for db in self.grid]
            more = {"gain_db": finite(self.gain_db(each)), "throughput_at_ebn0": throughputs}
            contenders.append(each.report(number) | more)
        shared = {"fer": self.fer, "ebn0_db": list(self.grid), "notes": list(self.notes)}
        return {"version": __version__, **shared, "contenders": contenders}

    def rows(self) -> list[dict[str, Any]]:
        """Every point as in `Sweep.rows`, after its contender's name."""
        return [{"contender": each.name} | row for each in self for row in each.curve.rows()]
