# SPDX-License-Identifier: GPL-3.0-or-later
"""The gaps between a recording's captures, from their sample counts or their datetimes."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from itertools import pairwise

from .schedule import RadioSettings
from .sigmf_metadata import Capture, Metadata

Report = Callable[[str, str], None]
"""Takes a kind of fault and its message."""

LONGEST_GAP = 1 << 40
"""Samples. A receiver starts afresh after any long gap, and its clock must not overflow."""
FINEST_SECONDS = Fraction(1, 10**6)
"""Further digits are often the rounding errors of a float."""
_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_DATETIME = re.compile(
    r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d):([0-5]\d|60)(?:[.,](\d{1,18})\d*)?(?:Z|([+-]\d\d):?(\d\d))?"
)


def parse_datetime(text: str) -> tuple[Fraction, Fraction] | None:
    """RFC 3339 `text` as seconds since 1970 and the worth of its last digit, or else None."""
    match = _DATETIME.fullmatch(text.strip().upper())
    if not match:
        return None
    day, time, second, digits, zone_hours, zone_minutes = match.groups("")
    try:
        minute = datetime.fromisoformat(f"{day}T{time}{zone_hours or '+00'}:{zone_minutes or '00'}")
    except ValueError:
        return None
    step = Fraction(1, 10 ** len(digits))
    return (minute - _EPOCH) // timedelta(seconds=1) + int(second + digits) * step, step


def format_datetime(seconds: Fraction) -> str | None:
    """`seconds` since 1970 as SigMF writes them, or None outside the years 1 to 9999."""
    try:
        moment = _EPOCH + timedelta(microseconds=round(seconds * 10**6))
    except OverflowError:
        return None
    return moment.isoformat(timespec="microseconds").replace("+00:00", "Z")


def first_datetime(metadata: Metadata, sample_rate: float) -> Fraction | None:
    """Sample 0's time in seconds since 1970, if `metadata` dates its first capture."""
    first = metadata.captures[0]
    stamp = parse_datetime(first.datetime or "")
    return stamp[0] - first.start / Fraction(sample_rate) if stamp else None


def radio_times(metadata: Metadata, settings: RadioSettings, report: Report) -> dict[int, int]:
    """The radio's time in samples, at the first sample and at each one that follows a gap.

    Args:
        metadata: Its captures' core:global_index gives a gap, or else their core:datetime.
        settings: The sample rate, and the guard, within which a gap counts as exact.
        report: Told of each gap that rests on datetimes, and of each that they leave open.
    """
    captures = metadata.captures
    dated = _dated_gaps(captures, settings, report)
    first = captures[0]
    # How far the stream's count runs ahead of the file's.
    lead = metadata.offset if first.global_index is None else first.global_index - first.start
    times, shift = {0: 0}, 0
    for index, capture in enumerate(captures[1:], start=1):
        counted = capture.global_index
        gap = dated.get(index, 0) if counted is None else counted - capture.start - lead
        if gap:
            lead += gap
            shift += max(-LONGEST_GAP, min(gap, LONGEST_GAP))
            times[capture.start] = capture.start + shift
    earliest = min(times.values())
    return {start: time - earliest for start, time in times.items()}


def _dated_gaps(
    captures: Sequence[Capture], settings: RadioSettings, report: Report
) -> dict[int, int]:
    """The samples lost before each capture, by its number, where only datetimes tell."""
    rate = Fraction(settings.sample_rate)
    stamps = {i: parse_datetime(c.datetime) for i, c in enumerate(captures) if c.datetime}
    apparent, steps = {}, []
    for a, b in pairwise(stamps):
        if captures[b].global_index is not None:
            continue
        before, after = stamps[a], stamps[b]
        unfollowed = f"so any gap before sample {captures[b].start:,} is not followed"
        if any(each.global_index is not None for each in captures[a + 1 : b]):
            mixed = "core:datetime follows a capture that has only core:global_index"
            report("unknown gap", f"{mixed}, {unfollowed}")
        elif before and after:
            apparent[b] = (after[0] - before[0]) * rate - (captures[b].start - captures[a].start)
            steps += [before[1], after[1]]
        else:
            text = captures[b if before else a].datetime
            wrong = f"core:datetime {text!r:.50} is not like 2025-01-31T12:00:00.000000Z"
            report("unknown gap", f"{wrong}, {unfollowed}")
    if not apparent:
        return {}

    # Writers drop trailing zeros, so the longest fraction gives the precision of all.
    doubt = max(max(min(steps), FINEST_SECONDS) * rate, Fraction(1))
    # Samples cannot overlap. If they seem to, a host's clock gave the times, and errs both ways.
    overlap = -min(apparent.values())
    unsteady = overlap > doubt
    if unsteady:
        doubt = 2 * overlap
    within = f"to within {round(doubt):,} samples"
    gaps = {index: round(gap) for index, gap in apparent.items() if gap > doubt}
    for index in apparent:
        where = f"before sample {captures[index].start:,}"
        if index in gaps:
            lost = f"{gaps[index]:,} samples are missing {where}"
            report("gap", f"by core:datetime, {lost}, {within}")
        elif unsteady or doubt > settings.guard:
            flaw = "runs behind the samples" if unsteady else "is too coarse"
            report(
                "unknown gap",
                f"core:datetime {flaw}, and gives any gap {where} only {within}, so none is "
                "followed; core:global_index would give it exactly",
            )
    return gaps
