# SPDX-License-Identifier: GPL-3.0-or-later
"""Rate adaptation and relay selection: the settings that spend the fewest channel uses.

Density evolution says whether a choice decodes. For a frame of finite length, each link first
gives up the capacity that a frame lacks with a chance of `fer`.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ...base import values
from ...network.planner import Detour, Planner, Route
from ...network.settings import setting
from ...theory.capacity import Floats, bpsk_capacity, bpsk_dispersion, bpsk_limit_db
from .evolution import Case, Ensemble, decodes
from .limits import information_bound
from .nodes import DECODERS
from .scheme import RaRelay
from .thresholds import REPEATS, densities

LEVELS = 14
# A pass of the real decoder sweeps the whole accumulator, and is worth about two of theory's.
ITERATIONS = 2 * RaRelay.iterations
# How much wider an RA code's waterfall is than an ideal code's, from the curves of k = 2000.
WATERFALL_WIDTH = 1.4
ENDLESS_FRAME_ENTROPY = 1e-8
FRACTIONS = (1 / 8, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 1)
FINE_STEP, COARSE_STEP = 1.015, 1.06  # between neighbouring redundancies
HIGHEST_CODED_RATE = 0.93
NEARLY_ALL = 0.999  # lets an uncoded word through, whose rate no capacity quite reaches
K_RANGE = range(100, 100_001)


def _rate(redundancy: float, repeat: int) -> float:
    """Short enough to type, and never below the lowest for `repeat`."""
    return max(round(1 / redundancy, 3), math.ceil(10_000 / (repeat + 1)) / 10_000)


def _ladder(max_repeat: int, step: float) -> list[Ensemble]:
    """Codes in order of rising redundancy, from none at all."""
    first, last = 1 / HIGHEST_CODED_RATE, max_repeat + 1
    count = math.ceil(math.log(last / first) / math.log(step)) + 1
    codes = [Ensemble(3, 1.0)]
    for redundancy in np.geomspace(first, last, count).tolist():
        # Repeat 4 has the best threshold wherever it reaches, and a lower floor than 3.
        repeat = min(max(4, math.ceil(redundancy - 1 - 1e-9)), max_repeat)
        codes.append(Ensemble(repeat, _rate(redundancy, repeat)))
    return codes


def _redundancy(case: Case) -> float:
    return (1 + case.fraction / case.relay.rate) / case.source.rate


@dataclass(frozen=True)
class _Judge:
    """Says which cases meet the target."""

    k: int
    decoder: str
    fer: float | None
    margin_db: float

    def _derated(self, snr_db: Floats, symbols: Floats) -> Floats:
        snr_db = snr_db - self.margin_db
        if self.fer is None:
            return snr_db
        deviations = WATERFALL_WIDTH * max(-NormalDist().inv_cdf(self.fer), 0)
        shortfall = deviations * np.sqrt(bpsk_dispersion(snr_db) / np.maximum(symbols, 1))
        return np.minimum(bpsk_limit_db(np.maximum(bpsk_capacity(snr_db) - shortfall, 0)), snr_db)

    def __call__(self, cases: Sequence[Case]) -> NDArray[np.bool_]:
        rate, fraction, relay_rate, sd, sr, rd = np.array(
            [(c.source.rate, c.fraction, c.relay.rate, c.sd, c.sr, c.rd) for c in cases]
        ).T
        symbols = self.k / rate
        # An uncoded word has no waterfall to keep clear of, only its plain error rate.
        plain = (rate == 1) & (fraction == 0)
        sd = np.where(plain, sd - self.margin_db, self._derated(sd, symbols))
        sr = self._derated(sr, fraction * symbols)
        rd = self._derated(rd, fraction * symbols / relay_rate)

        good = np.asarray(information_bound(sd, sr, rd, fraction, relay_rate) > rate * NEARLY_ALL)
        hopeful = [replace(cases[i], sd=sd[i], sr=sr[i], rd=rd[i]) for i in np.flatnonzero(good)]
        if hopeful:
            entropy = ENDLESS_FRAME_ENTROPY if self.fer is None else self.fer / self.k
            good[good] = decodes(hopeful, self.decoder, ITERATIONS, densities(LEVELS), entropy)
        return good


def _cheapest(ladders: Sequence[Sequence[Case]], judge: _Judge, best: Case | None) -> Case | None:
    """Bisects all the ladders at once, each ordered by redundancy, for a case that beats `best`."""
    while True:
        ceiling = _redundancy(best) if best else math.inf
        ladders = [[case for case in ladder if _redundancy(case) < ceiling] for ladder in ladders]
        if not (ladders := [ladder for ladder in ladders if ladder]):
            return best
        # With a case to beat, most ladders fall at their first try if that is near the top.
        rungs = [len(ladder) * 3 // 4 if best else len(ladder) // 2 for ladder in ladders]
        tried = [ladder[rung] for ladder, rung in zip(ladders, rungs, strict=True)]
        good = judge(tried)
        if good.any():
            best = min(itertools.compress(tried, good), key=_redundancy)
        ladders = [
            ladder[:rung] if decoded else ladder[rung + 1 :]
            for ladder, rung, decoded in zip(ladders, rungs, good, strict=True)
        ]


def _undominated(relays: Mapping[str, Detour]) -> dict[Detour, str]:
    """The relays that no other beats on both links."""
    kept: dict[Detour, str] = {}
    for name, detour in sorted(relays.items(), key=lambda item: item[1], reverse=True):
        if all(detour.to_sink > other.to_sink for other in kept):
            kept[detour] = name
    return kept


@dataclass(frozen=True)
class RaRelayPlanner(Planner):
    """Chooses the relay, the fraction that it forwards, and both codes' repeat and rate."""

    k: int = setting(RaRelay.k, "Information bits per frame, 100 to 100,000.")
    max_repeat: int = setting(
        5,
        "The most copies of a bit, 3 to 16. The lowest rate is 1/(that + 1), so more reaches "
        "further.",
    )
    decoder: str = setting(RaRelay.decoder, "How the sink decodes.", DECODERS)
    fraction: float | None = setting(
        None,
        "Fixes the share that a relay forwards, 0 to 1. The paper's rule is 1, with the serial "
        "decoder.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, allowed in (("k", K_RANGE), ("max_repeat", REPEATS)):
            if (value := getattr(self, name)) not in allowed:
                raise ValueError(f"{name} must be from {allowed[0]} to {allowed[-1]}, not {value}")
        if self.k * (self.max_repeat + 1) * self.max_repeat > 8_000_000:
            raise ValueError(
                f"k={self.k} is too long for a relay with max_repeat={self.max_repeat}"
            )
        if self.fraction is not None and not 0 <= self.fraction <= 1:
            raise ValueError(f"fraction must be from 0 to 1, not {self.fraction:g}")

    def route(
        self,
        direct_db: float,
        relays: Mapping[str, Detour] | None = None,
        fer: float | None = 1e-2,
        margin_db: float = 0,
    ) -> Route | None:
        """Finds the settings with the fewest channel uses that theory expects to meet `fer`.

        Args:
            direct_db: The Es/N0 in dB from the sensor to the sink.
            relays: By each relay's name, its pair of Es/N0 in dB: from the sensor, and to the sink.
            fer: The frame error rate to meet, between 0 and 1. With None frames count as endless.
            margin_db: What is held back on every link, in dB.

        Returns:
            A route, with its `scheme`, the Es/N0 of its `links`, the name of any `relay`, and its
            `redundancy` in channel uses per bit. None if no settings will do.
        """
        if fer is not None and not 0 < (fer := values.number("fer", fer)) < 1:
            raise ValueError(f"fer must be between 0 and 1, not {fer:g}")
        sd = values.number("direct_db", direct_db)
        judge = _Judge(self.k, self.decoder, fer, values.number("margin_db", margin_db))
        alone = [Case(code, sd) for code in _ladder(self.max_repeat, FINE_STEP)]
        works = np.flatnonzero(judge(alone))
        best = alone[works[0]] if len(works) else None

        names = _undominated({name: Detour(*links) for name, links in (relays or {}).items()})
        best = _cheapest(self._relayed_ladders(sd, list(names)), judge, best)
        if best is None:
            return None
        scheme = RaRelay(k=self.k, repeat=best.source.repeat, rate=best.source.rate, fraction=0.0)
        if best.fraction == 0:
            return Route(scheme, {"sd": sd})
        same_repeat = best.relay.rate == 1 or best.relay.repeat == best.source.repeat
        scheme = replace(
            scheme,
            fraction=best.fraction,
            relay_repeat=None if same_repeat else best.relay.repeat,
            relay_rate=best.relay.rate,
            decoder=self.decoder,
        )
        links = {"sd": sd, "sr": best.sr, "rd": best.rd}
        return Route(scheme, links, names[Detour(best.sr, best.rd)])

    def _relayed_ladders(self, sd: float, detours: Sequence[Detour]) -> list[list[Case]]:
        """For each relay, fraction and sensor's code, the relay's codes that capacity allows."""
        sources, relay_codes = (_ladder(self.max_repeat, s) for s in (COARSE_STEP, FINE_STEP**2))
        relay_rates = np.array([code.rate for code in relay_codes])
        fractions = FRACTIONS if self.fraction is None else (self.fraction,)
        ladders = []
        for sr, rd in detours:
            for fraction in filter(None, fractions):
                bounds = information_bound(sd, sr, rd, fraction, relay_rates)
                for source in sources:
                    allowed = np.flatnonzero(bounds > source.rate * NEARLY_ALL)
                    ladders.append(
                        [Case(source, sd, fraction, sr, relay_codes[i], rd) for i in allowed]
                    )
        return ladders


PLANNER = RaRelayPlanner
