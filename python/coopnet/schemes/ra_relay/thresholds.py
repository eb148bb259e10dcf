# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR above which a long enough frame always decodes, by density evolution."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ...base import values
from ...codes.ra_code import PUNCTURINGS
from ...theory.capacity import Floats
from ...theory.densities import Densities
from .evolution import Case, Ensemble, decodes
from .nodes import DECODERS

LEVELS = 20
ITERATIONS = 1000
LOWEST_DB, HIGHEST_DB = -40.0, 16.0
HIGHEST_RATE = 0.98
REPEATS = range(3, 17)  # with 2 copies the error rate only fades away, with no threshold


@cache
def densities(levels: int) -> Densities:
    return Densities(levels)


def thresholds_db(
    cases: Sequence[Case],
    decoder: str = "serial",
    link: str = "sd",
    tolerance_db: float = 0.005,
    levels: int = LEVELS,
) -> Floats:
    """For each case, the least Es/N0 on `link`: minus infinity if it is not needed at all."""

    def works(snr_db: Floats) -> np.typing.NDArray[np.bool_]:
        tried = [replace(case, **{link: db}) for case, db in zip(cases, snr_db, strict=True)]
        return decodes(tried, decoder, ITERATIONS, densities(levels))

    low, high = np.full(len(cases), LOWEST_DB), np.full(len(cases), HIGHEST_DB)
    while high[0] - low[0] > 2 * tolerance_db:
        middle = (low + high) / 2
        good = works(middle)
        low, high = np.where(good, low, middle), np.where(good, middle, high)
    found = np.where(high == HIGHEST_DB, np.inf, (low + high) / 2)
    return np.asarray(np.where(low == LOWEST_DB, -np.inf, found))


def _ensemble(
    whose: str, repeat: int, rate: float | None, puncturing: str, systematic: bool = True
) -> Ensemble:
    repeat = values.whole_number(f"{whose}repeat", repeat)
    if repeat not in REPEATS:
        raise ValueError(f"{whose}repeat must be from {REPEATS[0]} to {REPEATS[-1]}, not {repeat}")
    lowest = 1 / (repeat + systematic)
    rate = lowest if rate is None else values.number(f"{whose}rate", rate)
    if not systematic and not math.isclose(rate, lowest, abs_tol=1e-3):
        raise ValueError(f"a non-systematic code has rate 1/{repeat} for repeat={repeat}")
    uncoded_relay = whose and rate == 1
    if not (lowest - 1e-3 <= rate <= HIGHEST_RATE or uncoded_relay):
        raise ValueError(
            f"{whose}rate must be from 1/{repeat + 1} to {HIGHEST_RATE} for repeat={repeat}, "
            f"not {rate:g}"
        )
    puncturing = values.choice("puncturing", puncturing, PUNCTURINGS)
    return Ensemble(repeat, max(rate, lowest), puncturing, systematic)


def threshold_db(
    repeat: int = 3,
    rate: float | None = None,
    systematic: bool = True,
    puncturing: str = "even",
    *,
    fraction: float = 0,
    sr_db: float = math.inf,
    rd_db: float = math.inf,
    relay_repeat: int | None = None,
    relay_rate: float = 1 / 2,
    decoder: str = "parallel",
) -> float:
    """The Es/N0 that the direct link needs with BPSK, for frames of unbounded length.

    Args:
        repeat: Copies of each bit in the sensor's code, 3 to 16.
        rate: Of that code, from 1/(repeat + 1) to 0.98. None punctures nothing.
        systematic: Whether it sends its information bits. If not, its rate is 1/repeat.
        puncturing: "even", "random" or "periodic", as in `RaCode`.
        fraction: The share of the symbols on which a relay forwards hard decisions, 0 to 1.
        sr_db: The Es/N0 in dB at which the relay hears them.
        rd_db: The Es/N0 in dB at which the sink hears the relay. By default its word always
            decodes, and its code does not matter.
        relay_repeat: Of the relay's code, 3 to 16. None is `repeat`.
        relay_rate: Of the relay's code, from 1/(relay_repeat + 1) to 0.98, or 1 for none.
        decoder: "parallel" or "serial", as in `ra_relay_decoder`.

    Returns:
        The Es/N0 in dB; minus infinity if the relay alone is enough, and infinity if 16 dB is not.
        Subtract 10 log10(rate) for the Eb/N0 of a code alone.
    """
    source = _ensemble("", repeat, rate, puncturing, values.flag("systematic", systematic))
    fraction = values.number("fraction", fraction)
    if not 0 <= fraction <= 1:
        raise ValueError(f"fraction must be from 0 to 1, not {fraction:g}")
    case = Case(source, 0, fraction, values.number("sr_db", sr_db))
    if (rd_db := values.number("rd_db", rd_db)) < math.inf:
        relay_repeat = repeat if relay_repeat is None else relay_repeat
        relay = _ensemble("relay_", relay_repeat, relay_rate, puncturing)
        case = replace(case, relay=relay, rd=rd_db)
    return float(thresholds_db([case], values.choice("decoder", decoder, DECODERS))[0])
