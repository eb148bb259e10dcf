# SPDX-License-Identifier: GPL-3.0-or-later
"""Who sends when. All times are in samples."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from .._native import BurstHeader, BurstModulator
from ..base.values import unknown_name
from ..network.dependencies import Need
from ..network.description import Port, Slot, Transmission
from ..network.round import Reception, Round
from .slots import TimedSlot

MAX_ROUNDS_IN_FLIGHT = 64
BURSTS = ("robust", "compact")
BEACON_SPACINGS = (1, 2, 4, 8, 16)
"""Each divides the count of sequence numbers, so their wrap does not break the pattern."""
BEACON_SHARE = 0.04
"""Of the air time: the most that beacons take by default, where they can be spaced."""


@dataclass(frozen=True)
class RadioSettings:
    frequency: float
    sample_rate: float
    turnaround: float = 0.015
    """Seconds that a host gets from learning what to send to the start of the burst."""
    guard: int = 400
    roll_call: float = 30.0
    """Seconds that a sender waits for nodes that the beacon has not heard."""
    oscillator_ppm: float = 2.5
    backoff: float = BurstModulator.default_backoff_db
    network: int = 0
    air_format: int | None = None
    """Its version. None leaves it to the scheme, like the next; without a scheme, it is 1."""
    burst: str | None = None
    """One of `BURSTS`."""
    beacon_every: int | None = None
    """In rounds: one of `BEACON_SPACINGS`. None picks it by `BEACON_SHARE`."""

    @property
    def max_offset(self) -> float:
        """The widest carrier offset between two nodes, in cycles per sample."""
        return 2e-6 * self.oscillator_ppm * self.frequency / self.sample_rate


def require_format(version: int, burst: str | None = None, beacon_every: int | None = None) -> None:
    """Refuses a `burst` or a `beacon_every` that this `version` of the air format lacks."""
    if version == 1 and (burst == "compact" or (beacon_every or 1) > 1):
        wanted = "a compact burst" if burst == "compact" else "a beacon_every above 1"
        raise ValueError(f"{wanted} needs air_format 2")


class Schedule:
    """Rounds of slots, back to back. Slot 0 is the beacon, which some rounds may leave out.

    A slot that answers others keeps its place in the round, but is put off by whole rounds until
    its sender has had the turnaround. So the air never waits for a host. A round's start is
    where its beacon is or would be, so each slot has the same place in all rounds.

    Args:
        beacon: The node that sends it.
        round: The network's slots.
        needs: What each transmission is made from.
        settings: Of all radios.
    """

    def __init__(
        self,
        beacon: str,
        round: Round,
        needs: Mapping[Transmission, Collection[Need]],
        settings: RadioSettings,
    ) -> None:
        self.beacon, self.round, self._needs, self.settings = beacon, round, needs, settings
        self.turnaround = math.ceil(settings.turnaround * settings.sample_rate)
        slots = [Slot(Transmission(Port(beacon, ""), 0, {})), *round.slots]
        if len(slots) > BurstHeader.slots:
            raise ValueError(f"a round has room for {BurstHeader.slots - 1} slots")
        self.version = settings.air_format or 1
        require_format(self.version, settings.burst, settings.beacon_every)
        compact = settings.burst == "compact"
        self.slots = [TimedSlot(slot, n, self.version, compact) for n, slot in enumerate(slots)]
        beacon_time, *times = (slot.layout.samples + settings.guard for slot in self.slots)
        self.beacon_every = settings.beacon_every or self._spacing(beacon_time, sum(times))
        self._beacon_time = beacon_time if self.beacon_every > 1 else 0
        self.period: int = beacon_time + sum(times) - self._beacon_time
        """The least from one round's start to the next."""
        self._put_off_answers()
        self.span: int = max(
            self.offset_of(slot, -1, slot.lag) + slot.layout.samples for slot in self.slots
        )
        """The most from the start of a round to the end of the last that is sent of it."""
        self.conversations = max(self._rounds_per_delay(), default=1)
        """The copies of the network that take turns, so that feedback is back in time."""
        if self.span > MAX_ROUNDS_IN_FLIGHT * self.period:
            raise ValueError(
                f"a turnaround of {settings.turnaround:g} s spans more than "
                f"{MAX_ROUNDS_IN_FLIGHT} rounds; shorten it, or use longer frames"
            )
        for node in self.nodes:
            if len({each.weights for each in round.sent_by(node)} - {None}) > 1:
                raise ValueError(f"on the air, {node} can have only one output of weights")

    def _spacing(self, beacon_time: int, slots_time: int) -> int:
        enough = (n for n in BEACON_SPACINGS if beacon_time <= BEACON_SHARE * n * slots_time)
        return 1 if self.version == 1 else next(enough, BEACON_SPACINGS[-1])

    def _put_off_answers(self) -> None:
        """An answer waits for all that its sender has heard by then, as the air format says."""
        heard, place = self.round.receptions.values(), 0
        prompt = [each for each in heard if not each.first.lag]
        for slot in self.slots:
            answers = [t for t in slot.slot.transmissions if self.answers(t) and not t.lag]
            earlier = [each for each in prompt if self.slot_of(each.first).number < slot.number]
            slot.wait = self._rounds_to_wait(answers, earlier, place)
            slot.offset = place + slot.wait * self.period
            place += slot.layout.samples + self.settings.guard
        for slot in self.slots:
            if lagging := [each for each in slot.slot.transmissions if each.lag]:
                known = [r for r in heard if not r.first.lag or self.slot_of(r.first).lag]
                wait = self._rounds_to_wait(lagging, known, slot.offset)
                slot.lag = max(wait, *(each.lag for each in lagging))

    def _rounds_to_wait(
        self, answers: Collection[Transmission], heard: Iterable[Reception], start: int
    ) -> int:
        senders = {each.sender.node for each in answers}
        ends = [self._end_of(each.first) for each in heard if each.port.node in senders]
        return max(0, math.ceil((max(ends) + self.turnaround - start) / self.period)) if ends else 0

    def _rounds_per_delay(self) -> Iterable[int]:
        for sent, needs in self._needs.items():
            for port, delay in needs:
                if delay and port in self.round.receptions:
                    ready = self._end_of(self.round.receptions[port].first) + self.turnaround
                    yield max(1, math.ceil((ready - self.start_of(sent)) / (delay * self.period)))

    def slot_of(self, sent: Transmission) -> TimedSlot:
        return self.slots[self.round.slot_of[sent] + 1]

    def start_of(self, sent: Transmission) -> int:
        """From the start of its round, if no beacon comes between."""
        slot = self.slot_of(sent)
        return slot.offset + slot.lag_of(sent) * self.period

    def distance(self, sequence: int, rounds: int) -> int:
        """From the start of the round with this number to that of one so many `rounds` later."""
        beacons = (sequence + rounds) // self.beacon_every - sequence // self.beacon_every
        return rounds * self.period + beacons * self._beacon_time

    def offset_of(self, slot: TimedSlot, sequence: int, lag: int = 0) -> int:
        """From the start of the round with this number to its slot, or to that `lag` rounds on."""
        return slot.offset - slot.wait * self.period + self.distance(sequence, slot.wait + lag)

    def is_sent(self, slot: TimedSlot, sequence: int) -> bool:
        """Whether the round with this number has that slot."""
        return slot.number > 0 or sequence % self.beacon_every == 0

    def _end_of(self, sent: Transmission) -> int:
        return self.start_of(sent) + self.slot_of(sent).layout.samples

    def answers(self, sent: Transmission) -> bool:
        """Whether it is made from something that is heard in its own round."""
        needs = self._needs.get(sent, ())
        return any(port in self.round.receptions and not delay for port, delay in needs)

    def reacts(self, node: str) -> bool:
        """Whether it sends anything that is made from what it has heard."""
        needs = (need for sent in self.sent_by(node) for need in self._needs.get(sent, ()))
        return any(port in self.round.receptions for port, _ in needs)

    def carries_packets(self, sent: Transmission) -> bool:
        """Whether it is made from its sender's own packets."""
        return any(port not in self.round.receptions for port, _ in self._needs.get(sent, ()))

    def clock_drift(self, offset: float) -> float:
        """How much longer the samples last of a node that is heard at this carrier offset."""
        drift = -offset * self.settings.sample_rate / self.settings.frequency
        return 0 if math.isnan(offset) else drift

    def later(self, start: int, samples: int, offset: float) -> int:
        """`samples` of the beacon's after `start`, for a node that hears it at `offset`."""
        return start + samples + round(samples * self.clock_drift(offset))

    @cached_property
    def nodes(self) -> list[str]:
        ports = [p for each in self.round.transmissions for p in (each.sender, *each.listeners)]
        return list(dict.fromkeys([self.beacon, *(port.node for port in ports)]))

    @property
    def timeout_rounds(self) -> float:
        """The rounds of silence after which a sender counts as gone."""
        roll_call = self.settings.roll_call * self.settings.sample_rate / self.period
        return max(roll_call, MAX_ROUNDS_IN_FLIGHT)

    def antennas(self, node: str) -> int:
        return self.round.antennas(node)

    def require_node(self, node: str) -> None:
        if node not in self.nodes:
            raise unknown_name("node", node, self.nodes)

    def heard_by(self, node: str) -> list[Reception]:
        return self.round.heard_by(node)

    def sent_by(self, node: str) -> list[Transmission]:
        """Apart from the beacon."""
        return self.round.sent_by(node)

    def transmits(self, node: str) -> bool:
        """Whether it sends at all, if only the beacon."""
        return any(node in slot.senders for slot in self.slots)

    def only_relays(self, node: str) -> bool:
        """Whether it sends, but no packets of its own."""
        sent = self.sent_by(node)
        return bool(sent) and not any(map(self.carries_packets, sent))

    def streams_in(self, node: str) -> list[tuple[Port, str]]:
        """What the receiver gives for each reception: each antenna's symbols, then the gains."""
        return [
            (heard.port, stream)
            for heard in self.heard_by(node)
            for stream in heard.streams
            if (heard.port, stream) not in self.fields_in(node)
        ]

    def fields_in(self, node: str) -> list[tuple[Port, str]]:
        return [(heard.port, field.name) for heard in self.heard_by(node) for field in heard.header]

    def streams_out(self, node: str) -> list[tuple[Port, str]]:
        """What the transmitter takes: each transmission's symbols, and then any weights."""
        sent = self.sent_by(node)
        weights = {(each.weights, "values") for each in sent if each.weights}
        return [*((each.sender, "symbols") for each in sent if each.symbols), *weights]

    def fields_out(self, node: str) -> list[tuple[Port, str]]:
        return [(each.sender, field.name) for each in self.sent_by(node) for field in each.header]
