# SPDX-License-Identifier: GPL-3.0-or-later
"""A sensor's end of the sink's stream: it decodes the parcels, and says what it lacks."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable

from ...base.arrays import Llrs
from ...packets.messages import Outcome
from .assembly import Assembly
from .messages import (
    INFORMATION_STEP,
    MOST_WANTS,
    Feedback,
    Parcel,
    Want,
    nearest,
    runs_of,
)
from .requests import lacking_in, start_for
from .rules import Rules, stream_number

EPOCHS_KEPT = 4
"""A burst of a former sink may come late, and must not end the present one's stream."""


class Reception:
    """Of this `sensor`."""

    def __init__(self, rules: Rules, sensor: int) -> None:
        self._rules, self._stream = rules, stream_number(sensor, is_downward=True)
        self._assemblies: dict[int, Assembly] = {}
        """By their epochs. The last heard comes last."""
        self._taken: deque[tuple[int, int, int]] = deque(maxlen=32)
        self._round, self._per_bit = 0, 0.0

    def take(self, parcel: Parcel, round: int, sender: int, llrs: Iterable[Llrs]) -> list[Outcome]:
        """A `parcel` in the beacon or echo of a `sender`, with the soft values of its pieces."""
        if (key := (parcel.epoch, round, sender)) in self._taken:
            return []
        self._taken.append(key)
        assembly = self._assembly_for(parcel)
        acknowledged = nearest(parcel.acknowledged, assembly.next)
        assembly.begin_at(acknowledged)
        oldest, assembly.per_bit = acknowledged + parcel.expired, 0
        for piece, llr in zip(parcel.pieces, llrs, strict=True):
            _, failed = assembly.add(piece, llr, sender)
            for number in failed:
                assembly.pending[number].requests += sender == parcel.relay and piece.start > 0
        if sender == parcel.relay:  # or else its relay's copy is still to come
            assembly.sent = max(assembly.sent, oldest + parcel.in_flight)
            self._round, self._per_bit = round, assembly.per_bit
        return assembly.release(oldest)

    def _assembly_for(self, parcel: Parcel) -> Assembly:
        known = self._assemblies.pop(parcel.epoch, None)
        new = known or Assembly(self._rules, 0, self._stream, parcel.epoch, parcel.acknowledged)
        self._assemblies[parcel.epoch] = new
        if len(self._assemblies) > EPOCHS_KEPT:
            del self._assemblies[next(iter(self._assemblies))]
        return new

    def feedback(self) -> Feedback:
        """It covers the oldest frames, as far as a few wants reach."""
        if not self._assemblies:
            return Feedback(0, 0, 0, 0, 0)
        assembly = self._assemblies[next(reversed(self._assemblies))]
        first, *later = runs_of(assembly.missing()) or [()]
        end = later[0][0] if later else assembly.sent
        groups: dict[tuple[int, int] | None, list[int]] = defaultdict(list)
        for number in first:
            key = None
            if frame := assembly.pending.get(number):
                k = self._rules.frames.bits[frame.size]
                key = frame.size, start_for(frame, k, self._per_bit)
            if key not in groups and len(groups) == MOST_WANTS:
                end = number
                break
            groups[key].append(number)
        wants = tuple(self._want(assembly, key, numbers) for key, numbers in groups.items())
        information = math.ceil(self._per_bit / INFORMATION_STEP - 0.5)
        span = end - assembly.next
        return Feedback(assembly.epoch, self._round, information, assembly.next, span, wants)

    def _want(self, assembly: Assembly, key: tuple[int, int] | None, numbers: list[int]) -> Want:
        if key is None:
            return Want(tuple(numbers), 0, 0, 0)
        k = self._rules.frames.bits[key[0]]
        lacking = sum(lacking_in(assembly.pending[number], k, 1) for number in numbers)
        return Want(tuple(numbers), *key, math.ceil(lacking / len(numbers)))
