# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's theoretical limit, from its `within_capacity` or its `predicted`."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...network.scheme import Scheme
from ...simulation.conditions import MAX_SNR_DB
from ...theory.capacity import Floats

FADES_LOG2 = 14
FEWEST_OUTAGES = 20


def limit_db(scheme: Scheme, links: Mapping[str, float]) -> float:
    """The free links' least Es/N0 on AWGN: infinite if they decide nothing, NaN if unknown."""

    def enough(snr_db: float) -> bool | None:
        verdict = scheme.within_capacity({name: links.get(name, snr_db) for name in scheme.links})
        return None if verdict is None else bool(verdict)

    return least_snr_db(enough)


def least_snr_db(enough: Callable[[float], bool | None]) -> float:
    """Where `enough` turns true: infinite if it never changes, and NaN if it gives None."""
    low, high = -MAX_SNR_DB, MAX_SNR_DB
    if enough(high) is None:
        return math.nan
    if enough(low) or not enough(high):
        return -math.inf if enough(low) else math.inf
    while high - low > 1e-3:
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def fading_outage(
    scheme: Scheme, links: Mapping[str, float], snr_db: Floats, powers: Any
) -> Floats:
    """The chance that independent fades leave too little capacity, for rising `snr_db`.

    `powers` is their distribution. The result is NaN where it is unknown, or too rare to estimate.
    """
    from scipy.stats import qmc  # slow to import

    uniform = qmc.Sobol(len(scheme.links), seed=0).random_base2(FADES_LOG2).T
    fades_db = dict(zip(scheme.links, 10 * np.log10(powers.ppf(uniform) + 1e-30), strict=True))
    outage = np.full(len(snr_db), np.nan)
    for index, mean_db in enumerate(snr_db):
        faded = {name: links.get(name, mean_db) + fade for name, fade in fades_db.items()}
        verdicts = scheme.within_capacity(faded)
        if verdicts is None or np.count_nonzero(~verdicts) < FEWEST_OUTAGES:
            break
        outage[index] = np.count_nonzero(~verdicts) / 2**FADES_LOG2
        # Fades that got through will do so at any higher SNR.
        fades_db = {name: fade[~verdicts] for name, fade in fades_db.items()}
    return outage
