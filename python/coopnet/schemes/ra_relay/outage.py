# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's networks in Rayleigh fading: long frames, serial decoding, all symbols relayed.

Each sensor takes the route of least redundancy. It is in outage if even the lowest rate fails on
every route.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ...theory.capacity import (
    Floats,
    bpsk_capacity,
    bpsk_error_rate,
    bsc_capacity,
    combined_capacity,
)
from .evolution import Case, Ensemble
from .thresholds import thresholds_db

GRID_DB = np.arange(-36, 14.01, 0.1)
DIRECT_FADES = 64


@dataclass(frozen=True)
class RateTable:
    """The capacity that each rate needs: on AWGN, and on a binary symmetric channel."""

    rates: Floats
    on_awgn: Floats
    on_bsc: Floats


@cache
def ra_codes(max_repeat: int = 5) -> RateTable:
    """With the best repeat for each rate, and exactly even puncturing."""
    rates = 1 / np.geomspace(max_repeat + 1, 1.05, 14)
    repeats = range(3, max_repeat + 1)
    codes = [Ensemble(r, max(rate, 1 / (r + 1)), "periodic") for r in repeats for rate in rates]
    reached = np.array([[rate > 1 / (r + 1) - 1e-9 for rate in rates] for r in repeats])

    def least_db(cases: list[Case], link: str) -> Floats:
        found = thresholds_db(cases, link=link, levels=16).reshape(reached.shape)
        return np.asarray(np.where(reached, found, np.inf).min(axis=0))

    direct = least_db([Case(code, 0) for code in codes], "sd")
    relayed = least_db([Case(code, -np.inf, 1) for code in codes], "sr")
    return RateTable(rates, bpsk_capacity(direct), bsc_capacity(bpsk_error_rate(relayed)))


def ideal_codes(max_repeat: int = 5) -> RateTable:
    """Codes that reach capacity, with the same lowest rate."""
    rates = np.array([1 / (max_repeat + 1), 1])
    return RateTable(rates, rates, rates)


def _fades_below(needed_db: ArrayLike, mean_db: ArrayLike) -> Floats:
    return np.asarray(-np.expm1(-(10 ** ((np.asarray(needed_db) - np.asarray(mean_db)) / 10))))


class Adaptation:
    """The highest rate that decodes, tabulated over the direct link and the link to the relay."""

    def __init__(self, codes: RateTable) -> None:
        crossover = bpsk_error_rate(GRID_DB)
        both = np.array([combined_capacity(sd, crossover) for sd in GRID_DB])
        direct, decided = bpsk_capacity(GRID_DB), bsc_capacity(crossover)
        # The two pure channels differ by a few per cent, so a blend of them serves for the rest.
        hard = decided / (direct[:, None] + decided)

        def rate(capacity: Floats, needed: Floats) -> Floats:
            # Carried on to zero, so that the edge of outage can be interpolated.
            return np.asarray(np.interp(capacity, [0, *needed], [0, *codes.rates]))

        self._lowest = codes.rates[0]
        self._alone = rate(direct, codes.on_awgn)
        self._helped = (1 - hard) * rate(both, codes.on_awgn) + hard * rate(both, codes.on_bsc)
        self.floor_db = float(np.interp(codes.on_awgn[0], direct, GRID_DB))
        """The Es/N0 below which a link is of no use alone."""
        self._sr_needed_db = [np.interp(self._lowest, row, GRID_DB) for row in self._helped]

    def outage(self, sd: ArrayLike, sr: ArrayLike, rd: ArrayLike) -> Floats:
        """The chance of an outage, from mean Es/N0 in dB. `sr` and `rd` end in an axis of relays.

        Given the direct link's fade the relays fail independently, so only that is integrated.
        """
        sd, sr, rd = (np.asarray(db, float)[..., None] for db in (sd, sr, rd))
        direct_fails = _fades_below(self.floor_db, sd)
        quantiles = direct_fails * (np.arange(DIRECT_FADES) + 0.5) / DIRECT_FADES
        faded_db = sd + 10 * np.log10(-np.log1p(-quantiles))
        sr_needed = np.interp(faded_db, GRID_DB, self._sr_needed_db)[..., None, :]
        sr_fails, rd_fails = _fades_below(sr_needed, sr), _fades_below(self.floor_db, rd)
        relays_fail = (sr_fails + rd_fails - sr_fails * rd_fails).prod(axis=-2)
        return np.asarray((direct_fails * relays_fail).mean(axis=-1))

    def redundancy(self, sd: ArrayLike, sr: ArrayLike, rd: ArrayLike) -> Floats:
        """The least channel uses per bit at these Es/N0, or infinity. Axes as in `outage`."""
        sd, sr, rd = (np.asarray(db, float) for db in (sd, sr, rd))
        sensor = self._uses(self._helped[_nearest(sd)[..., None], _nearest(sr)])
        relayed = sensor * (1 + self._uses(np.interp(rd, GRID_DB, self._alone)))
        direct = self._uses(np.interp(sd, GRID_DB, self._alone))
        return np.asarray(np.minimum(direct, relayed.min(axis=-1, initial=np.inf)))

    def _uses(self, rate: ArrayLike) -> Floats:
        return np.where(np.asarray(rate) >= self._lowest, 1 / np.asarray(rate), np.inf)


def _nearest(snr_db: Floats) -> np.typing.NDArray[np.intp]:
    place = (snr_db - GRID_DB[0]) / (GRID_DB[1] - GRID_DB[0])
    return np.asarray(np.rint(np.clip(place, 0, len(GRID_DB) - 1)), np.intp)


def utility(redundancy: Floats) -> tuple[float, float]:
    """(1 - outage) over the mean redundancy outside outage, and its standard error."""
    served = np.isfinite(redundancy)
    if not served.any():
        return 0.0, 0.0
    spent = np.where(served, redundancy, 0)
    value = served.mean() ** 2 / spent.mean()
    influence = value * (2 * served / served.mean() - spent / spent.mean())
    return float(value), float(influence.std() / np.sqrt(len(redundancy)))
