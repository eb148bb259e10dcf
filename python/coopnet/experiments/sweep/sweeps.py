# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates against SNR."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from ...base import values
from ...base.values import PathLike
from ...channels.model import SETTINGS
from ...network.scheme import Scheme, require_scheme
from ...simulation.conditions import Conditions, unknown_link
from .curve import Built, Curve
from .dispatch import Limits
from .grid import as_grid
from .measuring import Measuring, Walk
from .results import Sweep

MAX_CURVES = 100
SHARED = [field.name for field in fields(Conditions) if field.name not in ("snr_db", "links")]

Grid = Iterable[float] | float | str


def _lists(vary: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    lists = {}
    for name, given in vary.items():
        single = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
        lists[name] = [given] if single else list(itertools.islice(given, MAX_CURVES + 1))
        if not lists[name]:
            raise ValueError(f"the list for {name} is empty")
    if math.prod(map(len, lists.values())) > MAX_CURVES:
        raise ValueError(f"the lists make more than {MAX_CURVES} curves")
    return lists


def _combinations(
    lists: Mapping[str, list[Any]], names: Sequence[str]
) -> Iterator[tuple[tuple[int, ...], dict[str, Any]]]:
    """Of the lists with these `names`: each value's place in its list, and the values."""
    for places in itertools.product(*(range(len(lists[name])) for name in names)):
        yield places, {name: lists[name][place] for name, place in zip(names, places, strict=True)}


def _for_its_channel(
    conditions: Conditions, chosen: dict[str, Any], channels: list[Any]
) -> dict[str, Any]:
    """Drops a setting such as the Rice factor where it is meant for another of the `channels`."""
    names = [str(each).strip().lower() for each in channels]
    own = str(chosen.get("channel", conditions.channel)).strip().lower()
    others = [n for n, takers in SETTINGS.items() if own not in takers and set(takers) & set(names)]
    return chosen | dict.fromkeys(others)


def require_links(names: Iterable[str], schemes: Sequence[Built]) -> None:
    """A link need only be in one of the networks."""
    for name in names:
        if not any(name in each.link_names for each in schemes):
            raise unknown_link(name, schemes[0].scheme)


def _curves(
    scheme: Scheme, conditions: Conditions, vary: Mapping[str, Iterable[Any]]
) -> list[Curve]:
    """Every combination of the listed values, once."""
    require_scheme(scheme)
    lists = _lists(vary)
    settings = [name for name in lists if name in scheme.settings()]
    built = {
        places: Built(replace(scheme, **chosen) if chosen else scheme)
        for places, chosen in _combinations(lists, settings)
    }
    link_names = list(dict.fromkeys(name for each in built.values() for name in each.link_names))
    require_links(conditions.links, list(built.values()))
    for name in lists.keys() - {*settings, *link_names, *SHARED}:
        known = [*scheme.settings(), *link_names, *SHARED]
        raise values.unknown_name("setting or link", name, known)

    curves = {}
    for places, chosen in _combinations(lists, list(lists)):
        own = tuple(place for name, place in zip(lists, places, strict=True) if name in settings)
        others = {name: value for name, value in chosen.items() if name not in settings}
        links = {name: others.pop(name) for name in link_names if name in others}
        shared = _for_its_channel(conditions, others, lists.get("channel", []))
        curve = Curve(built[own], replace(conditions, **shared), {**conditions.links, **links})
        curves[curve.setup] = curve
    return list(curves.values())


def _one_point(db: float, limits: Limits) -> Walk:
    yield db, limits


def sweep(
    scheme: Scheme,
    snr_db: Grid | None = None,
    conditions: Conditions | None = None,
    frame_errors: int = 100,
    max_frames: int = 1_000_000,
    *,
    ebn0_db: Grid | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Callable[[Sweep], None] = lambda so_far: None,
) -> Sweep:
    """Measures error rates at each SNR. The counts depend on the seed, never on the workers.

    Args:
        scheme: Built-in or your own, with its settings.
        snr_db: The Es/N0 in dB of the links that are not fixed: one number, up to 1000, or text
            like "0:5:1" for start, stop (included) and step.
        conditions: All but their `snr_db` apply; by default AWGN. Their `links` stay fixed. Without
            `positions`, so do the scheme's `perfect_in_sweeps`.
        frame_errors: A point ends with the chunk of frames that brings this many errors.
        max_frames: Or it ends at this many frames. Both limits count all flows together.
        ebn0_db: Instead of `snr_db`, the Eb/N0 in dB, which counts every node's energy.
        vary: Lists of values by the names of settings, links, or further `Conditions` such as
            "channel". Each combination is a curve, of which there may be 100.
        workers: How many processes; by default one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        output: A file to save to as it goes, and to resume or extend if it exists.
        progress: Called with the `Sweep` so far, now and then, and once more however it ends.

    Returns:
        A `Sweep`, with a point for each curve and SNR.

    Example:
        Uncoded BPSK on one link agrees with theory:

        >>> from gnuradio import coopnet
        >>> scheme = coopnet.relay.Relay(protocol="direct", code="none")
        >>> curve = coopnet.sweep(scheme, snr_db=[0, 2, 4], workers=1)
        >>> curve.ber.round(2).tolist()
        [0.08, 0.04, 0.01]
        >>> coopnet.theory.bpsk_error_rate(curve.snr_db).round(2).tolist()
        [0.08, 0.04, 0.01]
    """
    if (snr_db is None) == (ebn0_db is None):
        raise ValueError("give either snr_db or ebn0_db")
    axis = "snr_db" if ebn0_db is None else "ebn0_db"
    grid = as_grid(axis.removesuffix("_db"), snr_db if ebn0_db is None else ebn0_db)
    limits = Limits(
        values.whole_number("frame_errors", frame_errors, lowest=1),
        values.whole_number("max_frames", max_frames, lowest=1),
    )
    curves = _curves(scheme, conditions or Conditions(), vary or {})
    walks = [(curve, _one_point(db, limits)) for curve in curves for db in grid]
    return Measuring(workers, scheduler, output, progress).run(walks, axis)
