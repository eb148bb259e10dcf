# SPDX-License-Identifier: GPL-3.0-or-later
"""What the nodes tell each other. docs/air-format.md has the bits.

Sensors count from 1, and 0 stands for none. Offsets are in rows from the start of the burst that
gives them. A sensor has two streams of packets: its own, and its records as a relay. The sink has
one to each sensor, which travels in parcels behind the beacons.
"""

from typing import Annotated, NamedTuple

from .fields import FLAG, SMALL, Count, Decibels, Fixed, Group, Many, Maybe, Numbers
from .rates import BITS

ROUNDS = NUMBERS = 2**16
EPOCHS = 2**24
LONGEST_MASK = 200

Flag = Annotated[int, FLAG]
Sensor = Annotated[int, SMALL]
Round = Annotated[int, Fixed(16)]
Number = Annotated[int, Fixed(16)]
Epoch = Annotated[int, Fixed(24)]
Offset = Annotated[int, Count(8)]
Strength = Annotated[int, Fixed(3)]


def nearest(wrapped: int, to: int) -> int:
    """The number near `to` that is `wrapped` modulo 65,536."""
    return to + (wrapped - to + NUMBERS // 2) % NUMBERS - NUMBERS // 2


def unwrapped(numbers: tuple[int, ...], near: int) -> list[int]:
    shift = nearest(numbers[0], near) - numbers[0]
    return [number + shift for number in numbers]


def runs_of(numbers: list[int]) -> list[tuple[int, ...]]:
    """Rising `numbers`, in parts whose masks stay short."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number - runs[-1][0] <= max(LONGEST_MASK, len(runs[-1])):
            runs[-1].append(number)
        else:
            runs.append([number])
    return [tuple(run) for run in runs]


class Piece(NamedTuple):
    """The same part of the words of some frames of one size."""

    numbers: Annotated[tuple[int, ...], Numbers()]
    size: Annotated[int, SMALL]
    start: Annotated[int, Count(6)]
    """The first bit."""
    symbols: Annotated[int, Count(8)]
    """Of each frame."""

    def unwrapped(self, near: int) -> list[int]:
        return unwrapped(self.numbers, near)


class Neighbour(NamedTuple):
    sensor: Sensor
    snr_db: Annotated[float, Decibels()]


class Want(NamedTuple):
    """Frames of the sink's that do not decode."""

    numbers: Annotated[tuple[int, ...], Numbers()]
    size: Annotated[int, SMALL]
    start: Annotated[int, Count(6)]
    """The bit to go on from."""
    lacking: Annotated[int, Count(6)]
    """The bits of information that each lacks, or 0 if nothing has come of them."""


class Feedback(NamedTuple):
    """What a sensor has of the sink's stream."""

    epoch: Epoch
    """0 if it has never heard a parcel."""
    round: Round
    """Of the last that it heard."""
    information: Annotated[int, Fixed(7)]
    """In a coded bit of that, in `INFORMATION_STEP`s, or 0 if that had none."""
    number: Number
    """All packets before it are accounted for."""
    span: Annotated[int, Count(2)]
    """It has so many from there, but for its `wants`."""
    wants: Annotated[tuple[Want, ...], Many(Group(Want))] = ()


INFORMATION_STEP = 1 / 127
FEEDBACK_BITS = 80
"""What a slot allows for it without wants."""
MOST_WANTS = 3


class Report(NamedTuple):
    """It leads each burst of a sensor, and describes the rest."""

    round: Round
    """Of the beacon that it answers."""
    as_relay: Flag
    epoch: Epoch
    acknowledged: Number
    """The first packet that the sink has not accounted for."""
    expired: Annotated[int, SMALL]
    """The packets from there that it has given up on."""
    in_flight: Annotated[int, Count(6)]
    """The packets after those that it has sent."""
    backlog: Annotated[int, Count(3)]
    """The bits of the frames that wait, in `BACKLOG_UNIT`s."""
    is_full: Flag
    is_open: Flag
    beacon_db: Annotated[float | None, Maybe(Decibels())]
    """Unless it has heard no beacon of late."""
    relay: Sensor
    forward: Flag
    """Whether the `relay` is to forward its decisions unasked."""
    modulation: Annotated[int, Fixed(2)]
    pieces: Annotated[tuple[Piece, ...], Many(Group(Piece))] = ()
    neighbours: Annotated[tuple[Neighbour, ...] | None, Maybe(Many(Group(Neighbour)))] = None
    is_urgent: Flag = False
    """Whether delay matters more than throughput."""
    delay: Annotated[int, Count(3)] = 0
    """Of late, until a packet was acknowledged, in `DELAY_UNIT`s. 0 if unknown."""
    feedback: Annotated[Feedback | None, Maybe(Group(Feedback))] = None


BACKLOG_UNIT = 128
DELAY_UNIT = 0.005
REPORT_BITS = 160
"""What a slot allows for a report without pieces, neighbours or feedback."""
PIECE_BITS = 56
NEIGHBOUR_BITS = 17


class Record(NamedTuple):
    """What a relay heard of a burst. Its decisions on the report's pieces follow."""

    source: Sensor
    is_ordered: Flag
    snr_db: Annotated[float, Decibels()]
    reliabilities: Annotated[tuple[int, ...], Many(Fixed(7))]
    """The decisions' LLR for each bit of a symbol, in `RELIABILITY_STEP`s."""
    report: Annotated[Report, Group(Report)]


RELIABILITY_STEP = 1 / 8


class Grant(NamedTuple):
    """A slot: for the `repeats`, and then for first tries of new packets."""

    offset: Offset
    rows: Annotated[int, Count(7)]
    compact: Flag
    strength: Strength
    modulation: Annotated[int, Fixed(2)]
    share: Annotated[int, Count(7)]
    """0 for no new packets."""
    relay: Sensor = 0
    forward: Flag = False
    poll: Flag = False
    """Whether the report is to list the neighbours."""
    repeats: Annotated[tuple[Piece, ...], Many(Group(Piece))] = ()
    wants_feedback: Flag = False


class Acknowledgement(NamedTuple):
    epoch: Epoch
    number: Number
    """All packets before it are accounted for."""


class Entry(NamedTuple):
    """What a beacon says to one stream."""

    sensor: Sensor
    as_relay: Flag
    via: Sensor
    """Whose echo repeats it."""
    is_noted: Flag
    """Whether the sink knows of packets that it has yet to get."""
    acknowledgement: Annotated[Acknowledgement | None, Maybe(Group(Acknowledgement))]
    grant: Annotated[Grant | None, Maybe(Group(Grant))]


class Echo(NamedTuple):
    """A slot in which a sensor repeats the beacon, for those that cannot hear it."""

    sensor: Sensor
    offset: Offset
    strength: Strength


class Order(NamedTuple):
    """Has a `relay` forward its decisions on a `piece` that it heard from a `source`."""

    relay: Sensor
    source: Sensor
    piece: Annotated[Piece, Group(Piece)]


class Contention(NamedTuple):
    """Some slots in a row, which any sensor may use."""

    offset: Offset
    slots: Annotated[int, SMALL]


CONTENTION_ROWS = 64
LONG_ROWS = 100
"""A burst of more takes a good part of a turnaround to make."""


class Parcel(NamedTuple):
    """Frames of the sink's stream to a sensor. Their symbols follow the beacon."""

    sensor: Sensor
    epoch: Epoch
    acknowledged: Number
    expired: Annotated[int, SMALL]
    in_flight: Annotated[int, Count(4)]
    """These three are as in a report."""
    modulation: Annotated[int, Fixed(2)]
    relay: Sensor
    """Whose echo repeats its decisions on them."""
    onward: Annotated[int, Fixed(2)]
    """The modulation of that."""
    pieces: Annotated[tuple[Piece, ...], Many(Group(Piece))] = ()
    reliabilities: Annotated[tuple[int, ...], Many(Fixed(7))] = ()
    """In an echo, as in a record."""

    def symbols(self, is_echoed: bool) -> int:
        own = sum(len(each.numbers) * each.symbols for each in self.pieces)
        return -(-own * BITS[self.modulation] // BITS[self.onward]) if is_echoed else own


class Beacon(NamedTuple):
    """It announces the slots of the next round."""

    round: Round
    is_calling: Flag
    """Whether the sink still waits for a sensor that it has never heard."""
    contention: Annotated[Contention | None, Maybe(Group(Contention))]
    entries: Annotated[tuple[Entry, ...], Many(Group(Entry))] = ()
    echoes: Annotated[tuple[Echo, ...], Many(Group(Echo))] = ()
    orders: Annotated[tuple[Order, ...], Many(Group(Order))] = ()
    parcels: Annotated[tuple[Parcel, ...], Many(Group(Parcel))] = ()

    def echoed(self, echo: Echo, parcels: tuple[Parcel, ...]) -> "Beacon":
        """As the sensor of that `echo` repeats it. What lies before that is left out."""

        def moved(grant: Grant | None) -> Grant | None:
            later = grant and grant.offset > echo.offset
            return grant._replace(offset=grant.offset - echo.offset) if grant and later else None

        own = (each for each in self.entries if each.via == echo.sensor)
        slots = self.contention
        if slots:
            slots = slots._replace(offset=max(slots.offset - echo.offset, 0))
        entries = tuple(each._replace(grant=moved(each.grant)) for each in own)
        return Beacon(self.round, self.is_calling, slots, entries, parcels=parcels)
