# SPDX-License-Identifier: GPL-3.0-or-later
"""What a sweep measured: points, and the same as arrays."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._native import __version__
from ...base import values
from ...base.references import Reference, source_digest
from ...channels.model import CHANNELS, SETTINGS
from ...network.finding import all_schemes
from ...network.network import Network
from ...network.scheme import Scheme
from ...simulation.conditions import Conditions
from ...simulation.simulation import assumptions_of
from ...simulation.traffic import Traffic
from .statistics import Counts

AXES = {"snr_db": "Es/N0", "ebn0_db": "Eb/N0"}
RATES = ("fer", "fer_interval", "ber", "ber_interval")
BASELINE = "no-cooperation"
"""The scheme of the curve that a comparison makes to suit the others."""
TRAFFIC_COLUMNS = ("goodput", "energy_per_bit", "delay", "longest_delay")
TOTALS = ("frames", "frame_errors", "bits", "bit_errors")


@dataclass(frozen=True)
class Setup:
    """All that the points of one curve share."""

    scheme: str
    settings: dict[str, Any]
    links_db: dict[str, float]
    channel: str
    seed: int
    digests: dict[str, str] = field(default_factory=dict)
    """Of the user's own code: for "scheme", "channel" or the name of a setting."""
    conversations: int = 1
    """The copies of the network that took turns."""
    assumptions: tuple[str, ...] = field(default=(), compare=False)
    """What the simulation gave its nodes for free."""
    details: dict[str, Any] = field(default_factory=dict)
    """Any further `Conditions`, such as "doppler". The "positions" are JSON text."""

    @staticmethod
    def of(scheme: Scheme, conditions: Conditions, network: Network, conversations: int) -> "Setup":
        """`network` is the scheme's."""
        chosen = asdict(scheme) | {"channel": conditions.channel}
        own = {name: each for name, each in chosen.items() if isinstance(each, Reference)}
        digests = {"scheme": source_digest(scheme)} | {n: each.digest for n, each in own.items()}
        return Setup(
            scheme.name,
            {name: str(each) if name in own else each for name, each in asdict(scheme).items()},
            dict(conditions.links),
            str(conditions.channel),
            conditions.seed,
            {name: digest for name, digest in digests.items() if digest},
            conversations,
            assumptions_of(network, conditions),
            conditions.details(network.nodes),
        )

    def built_in(self) -> tuple[Scheme, Conditions] | None:
        """What it was measured with; None for the user's own work, or what this release lacks."""
        if self.digests or self.channel not in CHANNELS:
            return None
        try:
            details = dict(self.details)
            if "positions" in details:
                details["positions"] = dict(json.loads(details["positions"]))
            conditions = Conditions(0, self.links_db, self.channel, self.seed, **details)
            scheme = all_schemes()[self.scheme](**self.settings)
            conditions.require_links_of(scheme)
        except (KeyError, TypeError, ValueError):
            return None
        return scheme, conditions

    def flat(self) -> dict[str, Any]:
        """Every setting, by its name."""
        shared = {"channel": self.channel, **self.details, "seed": self.seed}
        return {"scheme": self.scheme, **self.settings, **self.links_db, **shared}

    def __hash__(self) -> int:
        return hash(frozenset(self.flat().items()))


def differences(setups: Iterable[Setup]) -> list[str]:
    """The names of the settings that are not the same in all."""
    rows = [setup.flat() for setup in setups]
    names = dict.fromkeys(name for row in rows for name in row)
    return [name for name in names if len({row.get(name) for row in rows}) > 1]


def _one_layout(setups: Iterable[Setup]) -> bool:
    """Whether they differ only in which of its nodes they use."""
    places: dict[str, Any] = {}
    try:
        layouts = [dict(json.loads(setup.details["positions"])) for setup in setups]
    except (KeyError, TypeError, ValueError):
        return False
    return all(places.setdefault(n, at) == at for each in layouts for n, at in each.items())


def _label(setup: Setup, names: Iterable[str]) -> str:
    own = {"doppler": 0} | setup.flat()
    shown = (name for name in names if name in own or name not in SETTINGS)
    return ", ".join(f"{name} {show_value(own.get(name))}" for name in shown)


def show_value(value: object) -> str:
    if value is None:
        return "unset"
    if not isinstance(value, float):
        return str(value).lower() if isinstance(value, bool) else str(value)
    if 0 < value < 1 and float(f"{value:g}") != value:
        fraction = Fraction(value).limit_denominator(64)
        if float(fraction) == value:
            return str(fraction)
    return f"{value:g}"


def finite(number: float) -> float | None:
    """For JSON and tables, which have no other numbers."""
    return number if math.isfinite(number) else None


def _report(counts: Counts) -> dict[str, Any]:
    return {name: getattr(counts, name) for name in (*TOTALS, *RATES)}


@dataclass(frozen=True, kw_only=True)
class Point(Counts):
    """The counts of all flows at one SNR, and in `flows` those of each."""

    setup: Setup
    snr_db: float
    ebn0_db: float
    """Of the energy that was really sent, so it may not be what was asked for."""
    flows: dict[str, Counts]
    progress: float
    """From 0 to 1, by whichever limit is nearer."""
    air_time: float = 1
    """The share of the slots' channel uses that silence did not save."""
    channel_uses: float | None = None
    """Of a round in which nobody is silent. An old file of a user's own scheme does not say."""
    traffic: Traffic | None = None
    """What an adaptive network's packets took, of all flows together."""

    @property
    def throughput(self) -> float:
        """Information bits of error-free frames per channel use, in every slot that was used."""
        if self.channel_uses is None:
            return math.nan
        delivered = sum(each.bits * (1 - each.fer) for each in self.flows.values())
        return (
            delivered / (self.rounds * self.channel_uses * self.air_time)
            if self.rounds * self.air_time
            else 0
        )

    @property
    def finished(self) -> bool:
        return self.progress >= 1

    def report(self) -> dict[str, Any]:
        """As plain data."""
        return {
            **(self.traffic.report() if self.traffic else {}),
            "snr_db": self.snr_db,
            "ebn0_db": self.ebn0_db,
            "air_time": self.air_time,
            "throughput": finite(self.throughput),
            **_report(self),
            "finished": self.finished,
            "flows": {name: _report(counts) for name, counts in self.flows.items()},
        }

    def flow(self, name: str) -> "Point":
        """With the counts of the flow of this `name` alone."""
        return replace(self, flows={name: self.flows[name]}, **asdict(self.flows[name]))

    def breakdown(self) -> dict[str, "Point"]:
        """Itself as "all", and each flow if there are several."""
        return {"all": self} | {name: self.flow(name) for name in self.flows if len(self.flows) > 1}


class _Column:
    """An attribute of every point, as an array."""

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, sweep: "Sweep", _owner: type) -> NDArray[Any]:
        return np.array([getattr(point, self._name) for point in sweep or ()])


@dataclass(frozen=True, repr=False)
class Sweep:
    """What `sweep` measured: a sequence of points, curve after curve.

    The attributes from `snr_db` on are arrays with an entry for each point. A point has the same
    ones as numbers, and its curve's `setup`.

    Attributes:
        points: All of them, as indexing and iterating give them.
        axis: Whether "snr_db" or "ebn0_db" was asked for.
        version: The release of coopnet that last counted.
        earlier_versions: Those that counted before it, in a sweep that was resumed.
        snr_db: Es/N0 in dB.
        ebn0_db: Eb/N0 in dB, of the energy that was really sent. It may not be what was asked for.
        frames, frame_errors, bits, bit_errors: The counts of all flows together.
        fer, ber: The frame and bit error rates.
        fer_interval, ber_interval: Their 95 % confidence intervals, (points, 2), low and high.
        air_time: The share of the slots' channel uses that silence did not save.
        throughput: Information bits of error-free frames per channel use.
    """

    points: tuple[Point, ...]
    axis: str = "snr_db"
    version: str = __version__
    earlier_versions: tuple[str, ...] = ()

    snr_db = _Column()
    ebn0_db = _Column()
    air_time = _Column()
    throughput = _Column()
    frames = _Column()
    frame_errors = _Column()
    bits = _Column()
    bit_errors = _Column()
    fer = _Column()
    ber = _Column()
    fer_interval = _Column()
    ber_interval = _Column()

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: int) -> Point:
        return self.points[index]

    def __repr__(self) -> str:
        return f"Sweep(curves={len(self.setups)}, points={len(self)})"

    @property
    def setups(self) -> list[Setup]:
        """For each curve, what its points share, such as `scheme`, `settings` and `channel`."""
        return list(dict.fromkeys(point.setup for point in self))

    @property
    def curves(self) -> list["Sweep"]:
        """One sweep for each combination of settings."""
        return [self.only(p for p in self if p.setup == setup) for setup in self.setups]

    def only(self, points: Iterable[Point]) -> "Sweep":
        """Picks some points.

        Args:
            points: Those to keep, such as `(p for p in sweep if p.frame_errors)`.

        Returns:
            A `Sweep` of those.
        """
        return replace(self, points=tuple(points))

    def flow(self, name: str) -> "Sweep":
        """Picks one flow's counts.

        Args:
            name: Its sender and receiver, such as "sensor-sink".

        Returns:
            A `Sweep` of the points that have this flow, with its counts alone.
        """
        known = dict.fromkeys(flow for point in self for flow in point.flows)
        if name not in known:
            raise values.unknown_name("flow", name, known)
        return self.only(point.flow(name) for point in self if name in point.flows)

    def labels(self) -> dict[Setup, str]:
        """For each of the `setups`, a text that sets its curve apart from the others."""
        setups, labels = self.setups, {}
        mixed = ["scheme"] * ("scheme" in differences(setups))
        for setup in setups:
            kin = [each for each in setups if each.scheme == setup.scheme]
            names = [n for n in differences(kin) if n != "positions" or not _one_layout(kin)]
            labels[setup] = _label(setup, mixed + names)
        return labels

    def report(self) -> dict[str, Any]:
        """As plain data. The first curve's set-up stands at the top, and each one's in `curves`."""
        setups = self.setups
        points = [{"curve": setups.index(point.setup), **point.report()} for point in self]
        curves = [asdict(setup) | {"label": label} for setup, label in self.labels().items()]
        first = asdict(setups[0]) if setups else {}
        versions = {"version": self.version, "earlier_versions": list(self.earlier_versions)}
        return first | versions | {"curves": curves, "points": points}

    def rows(self) -> list[dict[str, Any]]:
        """As a table: a row for each point, then one for each of its flows if it has several."""
        rows, versions = [], " ".join([*self.earlier_versions, self.version])
        for point in self:
            where = point.setup.flat() | {"snr_db": point.snr_db, "ebn0_db": point.ebn0_db}
            for name, counts in point.breakdown().items():
                row = where | {"flow": name} | {total: getattr(counts, total) for total in TOTALS}
                for rate in ("fer", "ber"):
                    low, high = getattr(counts, f"{rate}_interval")
                    row |= {rate: getattr(counts, rate), f"{rate}_low": low, f"{rate}_high": high}
                row |= {"finished": point.finished, "version": versions, "air_time": point.air_time}
                row["throughput"] = finite(counts.throughput)
                if point.traffic and counts is point:
                    row |= {name: getattr(point.traffic, name) for name in TRAFFIC_COLUMNS}
                rows.append(row)
        return rows
