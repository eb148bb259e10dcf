# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep on disk, from which it can resume. docs/experiments.md describes the format."""

import fcntl
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ..._native import __version__
from ...base import values
from ...base.outputs import destination, write_whole
from ...base.values import PathLike
from ...network.scheme import Scheme, described
from ...simulation.conditions import Conditions, decibels
from ...simulation.traffic import Traffic
from .results import AXES, BASELINE, Point, Setup, Sweep, differences, show_value
from .statistics import Counts, Tally

FORMAT = "coopnet-sweep"
FORMAT_VERSION = 1
MAX_BYTES = 2**28
LEAST_ENERGY = 1e-10
"""Of a round's. It keeps the Eb/N0 of a network that never sends a number."""


@dataclass
class Record:
    """How far one point has come."""

    setup: Setup
    snr_db: float
    ebn0_db: float
    """If nobody were silent."""
    whole: Tally
    """The counts of its first `chunks` chunks."""
    chunks: int = 0
    tail: Tally | None = None
    """The start of the next chunk, where the limit on frames cut it short."""
    progress: float = 0
    channel_uses: float | None = None

    @property
    def total(self) -> Tally:
        return self.whole + self.tail if self.tail else self.whole

    def point(self) -> Point:
        total = self.total
        rounds = max(total.overall.rounds, 1)
        energy = max(1 - total.unspent_energy / rounds, LEAST_ENERGY)
        return Point(
            **vars(total.overall),
            setup=self.setup,
            snr_db=self.snr_db,
            ebn0_db=self.ebn0_db + 10 * math.log10(energy),
            flows=total.flows,
            progress=self.progress,
            air_time=1 - total.unspent_air_time / rounds,
            channel_uses=self.channel_uses,
            traffic=total.traffic,
        )


@dataclass
class Saved:
    records: list[Record]
    axis: str
    versions: tuple[str, ...] = (__version__,)
    """The releases that have counted, in order."""

    def extended(self, records: list[Record], axis: str) -> "Saved":
        """With these records instead. This release is listed once it has counted a frame."""
        before, after = (
            sum(r.total.overall.frames for r in each) for each in (self.records, records)
        )
        versions = [*self.versions * (before > 0), *[__version__] * (after != before)]
        return Saved(records, axis, tuple(dict.fromkeys(versions)) or (__version__,))

    def sweep(self, records: Iterable[Record]) -> Sweep:
        points = tuple(record.point() for record in records)
        return Sweep(points, self.axis, self.versions[-1], self.versions[:-1])


def _read_counts(data: dict[str, Any]) -> Counts:
    data = {"dependent_rounds": 0} | data
    counts = Counts(**{name: values.whole_number(name, data[name], 0) for name in vars(Counts())})
    in_order = counts.frame_errors <= counts.frames and counts.bit_errors <= counts.bits
    in_order &= counts.dependent_rounds < max(counts.rounds, 1)
    if not (in_order and counts.rounds <= counts.frames <= counts.bits):
        raise ValueError("its counts contradict each other")
    return counts


def _read_traffic(data: dict[str, Any]) -> Traffic:
    sums: dict[str, Any] = {n: values.number(n, data[n]) for n in vars(Traffic()) if n != "relayed"}
    sums |= {name: values.whole_number(name, data[name], 0) for name in ("packets", "bits")}
    if not all(0 <= each < math.inf for each in sums.values()):
        raise ValueError("its counts contradict each other")
    relayed = {
        sender: {relay: values.whole_number("relayed", n, 0) for relay, n in each.items()}
        for sender, each in data["relayed"].items()
    }
    if sums["bits"] and not (sums["channel_uses"] and sums["seconds"]):
        raise ValueError("its counts contradict each other")
    return Traffic(**sums, relayed=relayed)


def _read_tally(data: dict[str, Any]) -> Tally:
    flows = {name: _read_counts(counts) for name, counts in data["flows"].items()}
    overall = _read_counts(data["overall"])
    unspent = [values.number(n, data.get(n, 0)) for n in ("unspent_energy", "unspent_air_time")]
    if not all(-math.inf < each <= overall.rounds * (1 + 1e-9) for each in unspent):
        raise ValueError("its counts contradict each other")
    traffic = _read_traffic(data["traffic"]) if data.get("traffic") else None
    return Tally(overall, flows, unspent[0], unspent[1], traffic)


def _read_records(curve: dict[str, Any]) -> Iterator[Record]:
    # A name here is only text: it must never load a file.
    given = Conditions(links=curve["links_db"], seed=curve["seed"])
    if not isinstance(curve["channel"], str):
        raise ValueError(f"channel must be a name, not {curve['channel']!r}")
    setup = Setup(
        str(curve["scheme"]),
        dict(curve["settings"]),
        dict(given.links),
        curve["channel"],
        given.seed,
        {str(name): str(digest) for name, digest in curve.get("digests", {}).items()},
        values.whole_number("conversations", curve.get("conversations", 1), lowest=1),
        tuple(map(str, curve.get("assumptions", ()))),
        dict(curve.get("details", {})),
    )
    hash(setup)  # refuses a setting that is not a single value
    # Release 0.1 recorded no channel uses, and lacked some settings.
    usual = None
    if any("channel_uses" not in point for point in curve["points"]) and (
        known := setup.built_in()
    ):
        usual, setup = described(known[0]).channel_uses, replace(setup, settings=asdict(known[0]))
    for point in curve["points"]:
        uses = point.get("channel_uses", usual)
        record = Record(
            setup,
            decibels("snr_db", point["snr_db"]),
            values.number("ebn0_db", point["ebn0_db"]),
            _read_tally(point["whole"]),
            values.whole_number("chunks", point["chunks"], lowest=0),
            _read_tally(point["tail"]) if point["tail"] else None,
            values.number("progress", point["progress"]),
            None if uses is None else values.whole_number("channel_uses", uses, lowest=1),
        )
        record.point()  # refuses a tail with other flows
        yield record


def read(path: Path) -> Saved:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES)
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f"{path} is not a whole sweep as --output saves it")
    if document.get("format_version") != FORMAT_VERSION:
        raise ValueError(
            f"{path} is in format {document.get('format_version')}, but coopnet {__version__} "
            f"reads format {FORMAT_VERSION}"
        )
    try:
        records = [record for curve in document["curves"] for record in _read_records(curve)]
        axis = values.choice("axis", document["axis"], AXES)
        versions = [*document.get("earlier_versions", []), document["version"]]
        return Saved(records, axis, tuple(map(str, versions)))
    except KeyError as error:
        raise ValueError(f"{path} is damaged: it lacks {error}") from None
    except (AttributeError, TypeError, ValueError) as error:
        raise ValueError(f"{path} is damaged: {error}") from None


def write(path: Path, saved: Saved) -> None:
    curves = {record.setup: asdict(record.setup) | {"points": []} for record in saved.records}
    for record in sorted(saved.records, key=lambda record: record.snr_db):
        point = {name: value for name, value in vars(record).items() if name != "setup"}
        curves[record.setup]["points"].append(point)
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": saved.versions[-1],
        "earlier_versions": saved.versions[:-1],
        "axis": saved.axis,
        "curves": list(curves.values()),
    }
    write_whole(path, json.dumps(document, indent=1, default=vars).encode() + b"\n")


def load_sweep(path: PathLike) -> Sweep:
    """Reads a saved sweep.

    Args:
        path: The `output` of `sweep` or `compare`.

    Returns:
        A `Sweep` of every point that has any frames, finished or not.
    """
    saved = read(Path(path).expanduser())
    return saved.sweep(record for record in saved.records if record.total.overall.frames)


def _in_order(version: str) -> list[tuple[int, str]]:
    return [(len(number), number) for number in re.findall("[0-9]+", version)]


def _brought_up_to_date(saved: Setup, scheme: Scheme, now: Setup) -> Setup:
    """A file from an earlier release lacks the settings and the notes that were added since."""
    if saved.scheme != scheme.name:
        return saved
    defaults = {name: getattr(type(scheme), name) for name in scheme.settings()}
    added = {n: each for n, each in defaults.items() if isinstance(each, int | float | str | None)}
    saved = replace(saved, settings=added | saved.settings)
    if not saved.assumptions and saved.flat() == now.flat():
        return now
    return saved


def _require_same(path: Path, saved: Saved, setups: Sequence[Setup]) -> None:
    """A list may grow or shrink between runs. Any other change is another experiment."""
    advice = "save to another file"
    if _in_order(saved.versions[-1]) > _in_order(__version__):
        newer = saved.versions[-1]
        raise ValueError(f"{path} is from coopnet {newer}, a release after {__version__}; {advice}")
    old, new = (
        {setup for setup in each if setup.scheme != BASELINE}
        for each in ([record.setup for record in saved.records], setups)
    )
    if old <= new or new <= old:
        return
    there, here = min(
        ((there, here) for there in old - new for here in new - old),
        key=lambda pair: len(differences(pair)),
    )
    if not differences([there, here]):
        edited = [
            n for n in here.digests | there.digests if here.digests.get(n) != there.digests.get(n)
        ]
        what = " and ".join(f"the {name}" for name in edited) or "the network"
        raise ValueError(f"the code of {what} has changed since {path} was measured; {advice}")
    changes = "; ".join(
        f"{name} {show_value(there.flat().get(name))}, not {show_value(here.flat().get(name))}"
        for name in differences([there, here])[: None if there.scheme == here.scheme else 1]
    )
    raise ValueError(f"{path} was measured with other settings ({changes}); {advice}")


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The lock is on a file of its own, as each save replaces `path`. It dies with its process."""
    lock = path.with_name(f".{path.name}.lock")
    with lock.open("ab") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            ours = os.path.samestat(os.fstat(file.fileno()), lock.stat())
        except (BlockingIOError, PermissionError, FileNotFoundError):
            ours = False
        if not ours:
            raise ValueError(f"another sweep is saving to {path}")
        try:
            yield
        finally:
            lock.unlink(missing_ok=True)


@contextmanager
def resume(output: PathLike, schemes: Mapping[Setup, Scheme]) -> Iterator[tuple[Path, Saved]]:
    """Takes sole use of a file, and yields it with what it already holds."""
    path = destination(output)
    if path.suffix.lower() == ".csv":
        raise ValueError(f"{output}: a sweep is saved as JSON; --csv exports a table beside it")
    with _locked(path):
        saved = Saved([], "snr_db")
        if path.exists() and path.stat().st_size:
            saved = read(path)
            setups = {record.setup: record.setup for record in saved.records}
            for now, scheme in schemes.items():
                setups = {old: _brought_up_to_date(s, scheme, now) for old, s in setups.items()}
            saved.records = [replace(each, setup=setups[each.setup]) for each in saved.records]
            _require_same(path, saved, list(schemes))
        yield path, saved
