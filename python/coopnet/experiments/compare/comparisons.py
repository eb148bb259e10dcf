# SPDX-License-Identifier: GPL-3.0-or-later
"""Schemes under the same conditions, against Eb/N0."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from ...base import values
from ...base.values import PathLike
from ...network.adaptive import AdaptiveNetwork
from ...network.scheme import Scheme, require_scheme
from ...network.settings import spelled
from ...simulation.conditions import MAX_SNR_DB, Conditions
from ..sweep.chunks import Chunk, run_chunk
from ..sweep.curve import Built, Curve
from ..sweep.dispatch import Limits
from ..sweep.grid import as_grid
from ..sweep.measuring import Measuring
from ..sweep.results import Sweep
from ..sweep.sweeps import Grid, require_links
from . import notes
from .baseline import Baseline, routes_of
from .results import Comparison, Contender
from .search import AdaptiveSearch, Search

MAX_CONTENDERS = 20
MOST_FRAMES = 1_000_000
ERRORS_AT_TARGET = 3
"""A point may run until it would have this many times the errors asked for, at the target."""
QUIET_ROUNDS = 8

Contenders = Mapping[str, Scheme] | Iterable[Scheme] | Scheme


def _named(contenders: Contenders) -> list[tuple[str, Scheme]]:
    given: list[Any] = [contenders]
    if isinstance(contenders, Iterable) and not isinstance(contenders, str):
        given = list(contenders)
    if not 1 <= len(given) <= MAX_CONTENDERS:
        raise ValueError(f"compare takes from 1 to {MAX_CONTENDERS} schemes, not {len(given)}")
    schemes = list(contenders.values()) if isinstance(contenders, Mapping) else given
    for scheme in schemes:
        require_scheme(scheme)
    names = [str(each) if isinstance(contenders, Mapping) else spelled(each) for each in given]
    return list(zip(names, schemes, strict=True))


def _limits(fer: float, frame_errors: object, max_frames: object) -> Limits:
    errors = values.whole_number("frame_errors", frame_errors, lowest=1)
    usual = min(math.ceil(ERRORS_AT_TARGET * max(errors, 4) / fer), MOST_FRAMES)
    frames = values.whole_number("max_frames", usual if max_frames is None else max_frames, 1)
    return Limits(errors, frames, negligible_fer=fer / 10, by_clusters=True)


class _Entry:
    """A contender while it is measured."""

    def __init__(
        self, name: str, curve: Curve, grid: list[float], fer: float, limits: Limits
    ) -> None:
        self.name, self.curve, self._grid, self._fer = name, curve, grid, fer
        adaptive = isinstance(curve.network, AdaptiveNetwork)
        rounds = curve.chunking.first_rounds if adaptive else QUIET_ROUNDS
        quiet = run_chunk(Chunk(curve.scheme, Conditions(MAX_SNR_DB), rounds, curve.chunking))
        self._quiet = 1 - quiet.unspent_air_time / rounds
        """The share of its slots that it uses when nothing is lost."""
        if not self._quiet:
            raise ValueError(f"{name} sends nothing, even over perfect links")
        ceiling = sum(flow.k for flow in curve.network.flows) / curve.network.channel_uses
        self.search = (AdaptiveSearch if adaptive else Search)(
            grid, fer, limits, ceiling / self._quiet
        )

    def result(self) -> Contender:
        network, asked = self.curve.network, sorted(self.search.points)
        curve = Sweep(tuple(self.search.points[db] for db in asked), "ebn0_db")
        return Contender(
            self.name,
            curve,
            tuple(db in self._grid for db in asked),
            self._fer,
            network.channel_uses / network.information_bits,
            bool(curve[0].traffic or curve.air_time.max() > notes.SAME * self._quiet),
        )


def compare(
    contenders: Contenders,
    ebn0_db: Grid,
    conditions: Conditions | None = None,
    fer: float = 0.01,
    frame_errors: int = 100,
    max_frames: int | None = None,
    *,
    perfect_links: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Callable[[Sweep], None] = lambda so_far: None,
) -> Comparison:
    """Finds the Eb/N0 that each scheme needs, and that the first's flows need without cooperation.

    Args:
        contenders: 1 to 20 schemes with their settings, as a list or by the names to show.
        ebn0_db: Where to look, in dB: numbers, or text like "0:30:2" for start, stop and step. It
            skips the points that cannot matter, and adds some around the target.
        conditions: Of them all, but for `snr_db`. A link need only be in one of them.
        fer: The target frame error rate, 1e-9 to 0.9.
        frame_errors: A point ends with the chunk of frames that brings this many errors, where
            those that share a fade count as one.
        max_frames: Or it ends at this many frames; by default `3 * frame_errors / fer`, up to a
            million.
        perfect_links: Whether the links are perfect that a scheme's paper takes to be.
        workers: How many processes; by default one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        output: A sweep file to save to as it goes, and to resume or extend if it exists.
        progress: Called with the `Sweep` so far of the contenders, and then of the baseline.

    Returns:
        A `Comparison`, with a `Contender` for each scheme and then one for the baseline.

    Example:
        In fading, a relay saves energy even though it takes a slot:

        >>> from gnuradio import coopnet
        >>> relay = coopnet.relay.Relay(code="none", k=200, modulation="qpsk")
        >>> fading = coopnet.Conditions(channel="rayleigh")
        >>> found = coopnet.compare({"relay": relay}, "10:30:5", fading, frame_errors=20, workers=1)
        >>> found[0].name, bool(found.gain_db(found[0]) > 3)
        ('relay', True)
    """
    named, grid = _named(contenders), sorted(as_grid("ebn0", ebn0_db))
    fer, conditions = values.number("fer", fer), conditions or Conditions()
    if not 1e-9 <= fer <= 0.9:
        raise ValueError(f"fer must be from 1e-9 to 0.9, not {fer:g}")
    limits, perfect = (
        _limits(fer, frame_errors, max_frames),
        values.flag("perfect_links", perfect_links),
    )
    built = [Built(scheme) for _, scheme in named]
    require_links(conditions.links, built)
    curves = [Curve(each, conditions, conditions.links, perfect) for each in built]
    setups = [curve.setup for curve in curves]
    for number, (name, _) in enumerate(named):
        if (earlier := setups.index(setups[number])) < number:
            raise ValueError(f"{named[earlier][0]!r} and {name!r} are the same contender")
    first = curves[0]
    routes_of(first.scheme, first.network)  # refuses now what would have no baseline

    measuring = Measuring(workers, scheduler, output, progress)
    entries = [
        _Entry(n, curve, grid, fer, limits) for (n, _), curve in zip(named, curves, strict=True)
    ]
    measuring.run([(each.curve, each.search.walk()) for each in entries], "ebn0_db")

    plain = Baseline.against(first, entries[0].result().air_time)
    curves.append(Curve(Built(plain), conditions, first.conditions.links))
    entries.append(_Entry(plain.title, curves[-1], grid, fer, limits))
    measuring.run([(curves[-1], entries[-1].search.walk())], "ebn0_db")

    results, shared = [each.result() for each in entries], notes.shared_assumptions(curves)
    noted = tuple(
        replace(each, notes=notes.notes_on(each, curve, shared))
        for each, curve in zip(results, curves, strict=True)
    )
    return Comparison(noted, tuple(grid), tuple(notes.differences(results, curves)))
