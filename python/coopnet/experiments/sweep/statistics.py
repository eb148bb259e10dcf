# SPDX-License-Identifier: GPL-3.0-or-later
"""Error counts, and confidence intervals for their rates."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ...simulation.traffic import Traffic

Interval = tuple[float, float]


def binomial_interval(errors: float, trials: float, confidence: float = 0.95) -> Interval:
    """The exact (Clopper-Pearson) interval. With no errors it is an upper bound."""
    from scipy.special import betaincinv  # slow to import, and a sweep's workers never need it

    tail = (1 - confidence) / 2
    low = betaincinv(errors, trials - errors + 1, tail) if errors > 0 else 0
    high = betaincinv(errors + 1, trials - errors, 1 - tail) if errors < trials else 1
    return float(low), float(high)


def clustered_interval(errors: int, squares: int, trials: int, clusters: int, hit: int) -> Interval:
    """The 95 % interval when only whole clusters of trials are independent of each other.

    `squares` sums the square of each cluster's errors, and `hit` clusters had any. The counts
    shrink to those of independent trials that would vary as much (Korn and Graubard's method).
    """
    from scipy.special import ndtri, stdtrit

    if errors in (0, trials) or clusters == 1:
        worth = float(clusters)  # nothing shows how errors cluster, so assume the worst
    else:
        spread = squares * clusters - errors**2
        binomial_spread = errors * (trials - errors) * clusters
        worth = trials * min(binomial_spread / max(spread * trials, 1), 1)
    # A few hits tend to miss the largest bursts, so the upper end allows for that by Student's t.
    wary = max(worth * (ndtri(0.975) / stdtrit(max(hit, 1), 0.975)) ** 2, min(clusters, worth))
    rate = errors / max(trials, 1)
    return binomial_interval(rate * worth, worth)[0], binomial_interval(rate * wary, wary)[1]


@dataclass(frozen=True)
class Counts:
    """What was sent and what went wrong, in rounds of one frame for each flow that is counted."""

    rounds: int = 0
    frames: int = 0
    frame_errors: int = 0
    bits: int = 0
    bit_errors: int = 0
    frame_error_squares: int = 0
    """The sum, over rounds, of the square of the round's frame errors."""
    bit_error_squares: int = 0
    dependent_rounds: int = 0
    """Those that share a cluster with an earlier one. The squares are then over clusters."""

    @staticmethod
    def of(
        bit_errors: ArrayLike, bits_per_round: int, clusters: ArrayLike | None = None
    ) -> "Counts":
        """From the number of wrong bits in each frame, as (flows, rounds).

        The squares are of the rounds with the same number in `clusters`, as when they share a fade.
        """
        wrong = np.asarray(bit_errors, np.int64)
        rounds = wrong.shape[1]
        numbers = np.arange(rounds) if clusters is None else np.asarray(clusters)
        bits, frames = (
            np.bincount(numbers, errors).astype(np.int64)
            for errors in (wrong.sum(axis=0), np.count_nonzero(wrong, axis=0))
        )
        return Counts(
            rounds=rounds,
            frames=wrong.size,
            frame_errors=int(frames.sum()),
            bits=rounds * bits_per_round,
            bit_errors=int(bits.sum()),
            frame_error_squares=int(frames @ frames),
            bit_error_squares=int(bits @ bits),
            dependent_rounds=rounds - len(np.unique(numbers)),
        )

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(Counts)))

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    @property
    def ber(self) -> float:
        return self.bit_errors / max(self.bits, 1)

    @property
    def fer_interval(self) -> Interval:
        return self._interval(self.frame_errors, self.frame_error_squares, self.frames)

    @property
    def ber_interval(self) -> Interval:
        return self._interval(self.bit_errors, self.bit_error_squares, self.bits)

    def _interval(self, errors: int, squares: int, trials: int) -> Interval:
        hit = round(self.frame_errors**2 / max(self.frame_error_squares, 1))  # exact for one flow
        return clustered_interval(errors, squares, trials, self.rounds - self.dependent_rounds, hit)


@dataclass(frozen=True)
class Tally:
    """The counts of all flows together, and of each by its name."""

    overall: Counts
    flows: dict[str, Counts]
    unspent_energy: float = 0
    """In whole rounds at the declared powers, like the air time."""
    unspent_air_time: float = 0
    traffic: Traffic | None = None
    """Of an adaptive network."""

    def __add__(self, other: "Tally") -> "Tally":
        flows = {name: counts + other.flows[name] for name, counts in self.flows.items()}
        return Tally(
            self.overall + other.overall,
            flows,
            self.unspent_energy + other.unspent_energy,
            self.unspent_air_time + other.unspent_air_time,
            self.traffic + other.traffic if self.traffic and other.traffic else other.traffic,
        )
