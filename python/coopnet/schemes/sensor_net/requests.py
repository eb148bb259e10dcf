# SPDX-License-Identifier: GPL-3.0-or-later
"""What to ask for, of frames that do not decode: more of their words, or a relay's decisions."""

import math
from collections import defaultdict
from typing import NamedTuple

from . import rates
from .assembly import Offer, Pending
from .members import Member, Members
from .messages import Order, Piece, runs_of
from .rates import BITS, Route
from .rules import Rules
from .streams import Stream

SPARE = 1.02
LEAST_STEP = 0.04
"""Of a frame's bits: the least information that a request is for. It grows with each."""
GROWTH = 1.5
LARGEST_STEP = 0.5


class Requests(NamedTuple):
    repeats: list[Piece]
    orders: list[Order]


def lacking_in(frame: Pending, k: int, bias: float) -> float:
    per_bit = frame.information / max(frame.bits_heard, 1)
    needed = k * rates.margin(per_bit) * rates.shortness(k) * bias * SPARE
    step = min(LEAST_STEP * GROWTH ** min(frame.requests, 10), LARGEST_STEP)
    return max(needed - frame.information, step * k)


def start_for(frame: Pending, k: int, per_bit: float) -> int:
    """Sums are of little use without the frame's own bits, which come again after a deep fade."""
    return 0 if frame.position >= k and frame.systematic < per_bit / 2 else frame.position


def _ordered_symbols(
    members: Members, sensor: Member, route: Route, offer: Offer, known: float, lacking: float
) -> int:
    """0 unless the `offer` is the cheaper source. `known` is the information in a bit so far."""
    information, symbols = members.decision_cost(sensor, members[offer.relay], offer.modulation)
    news = information * (1 - known)
    usual = (1 + route.forwarded) / (route.per_bit * BITS[route.modulation])
    if symbols >= usual * news:
        return 0
    return min(math.ceil(lacking / (news * BITS[offer.modulation])), offer.symbols)


def requests_for(rules: Rules, members: Members, stream: Stream, route: Route) -> Requests:
    """For all frames that are due, the oldest first."""
    found, bias = Requests([], []), stream.bias(route.relay)
    pending = stream.assembly.pending if stream.assembly else {}
    groups: dict[tuple[int, int, Offer | None] | None, list[int]] = defaultdict(list)
    for number in stream.due():
        if frame := pending.get(number):
            start = start_for(frame, rules.frames.bits[frame.size], route.per_bit)
            groups[frame.size, start, frame.offer].append(number)
        else:
            groups[None].append(number)
    for key, numbers in groups.items():
        if key is None:
            symbols = rates.first_try(route.share(bias), rules.frames.k)
            found.repeats.extend(Piece(run, 0, 0, symbols) for run in runs_of(numbers))
            continue
        (size, start, offer), frames = key, [pending[number] for number in numbers]
        k = rules.frames.bits[size]
        lacking = sum(lacking_in(frame, k, bias) for frame in frames) / len(frames)
        known, sensor = frames[0].information / max(frames[0].bits_heard, 1), members[stream.sensor]
        if offer and (symbols := _ordered_symbols(members, sensor, route, offer, known, lacking)):
            pieces = (Piece(run, size, offer.start, symbols) for run in runs_of(numbers))
            found.orders.extend(Order(offer.relay, stream.sensor, piece) for piece in pieces)
        else:
            symbols = math.ceil(lacking / (route.per_bit * BITS[route.modulation]))
            found.repeats.extend(Piece(run, size, start, symbols) for run in runs_of(numbers))
    return found
