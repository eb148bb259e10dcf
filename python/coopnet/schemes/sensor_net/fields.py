# SPDX-License-Identifier: GPL-3.0-or-later
"""Packs named tuples into as few bits as their fields' annotations allow."""

from abc import ABC, abstractmethod
from functools import cache
from typing import Any, get_type_hints


class Absurd(ValueError):
    """Of a message that passed its CRC, but that no node could have sent."""


class Reader:
    """Takes bits from the start of some `data`, and raises `Absurd` past its end."""

    def __init__(self, data: bytes) -> None:
        self._word, self.left = int.from_bytes(data, "big"), 8 * len(data)

    def take(self, width: int) -> int:
        self.left -= width
        if self.left < 0:
            raise Absurd("the message ends too soon")
        value = self._word >> self.left
        self._word -= value << self.left
        return value

    def take_zeros(self) -> int:
        """All up to the next 1."""
        count = self.left - self._word.bit_length()
        self.left -= count
        return count


class Field(ABC):
    @abstractmethod
    def write(self, value: Any) -> str:
        """As a text of 0s and 1s."""

    @abstractmethod
    def read(self, reader: Reader) -> Any: ...


class Fixed(Field):
    """A number modulo 2 ** `width`."""

    def __init__(self, width: int) -> None:
        self._width, self._form = width, f"0{width}b"

    def write(self, value: int) -> str:
        return format(value % (1 << self._width), self._form)

    def read(self, reader: Reader) -> int:
        return reader.take(self._width)


class Count(Field):
    """A number from 0 in the exponential-Golomb code of this `order`."""

    MOST_ZEROS = 24

    def __init__(self, order: int = 0) -> None:
        self._order = order

    def write(self, value: int) -> str:
        digits = f"{value + (1 << self._order):b}"
        return digits.zfill(2 * len(digits) - self._order - 1)

    def read(self, reader: Reader) -> int:
        if (zeros := reader.take_zeros()) > self.MOST_ZEROS:
            raise Absurd("a count is too large")
        return reader.take(zeros + self._order + 1) - (1 << self._order)


FLAG, SMALL = Fixed(1), Count()


class Decibels(Field):
    """From -16 dB in 128 steps of 0.5 dB."""

    def write(self, value: float) -> str:
        return f"{min(max(round(2 * value) + 32, 0), 127):07b}"

    def read(self, reader: Reader) -> float:
        return reader.take(7) / 2 - 16


class Maybe(Field):
    """0 for None, or 1 and the `field`."""

    def __init__(self, field: Field) -> None:
        self._field = field

    def write(self, value: Any) -> str:
        return "0" if value is None else "1" + self._field.write(value)

    def read(self, reader: Reader) -> Any:
        return self._field.read(reader) if reader.take(1) else None


class Many(Field):
    """A count, and so many of the `field`."""

    def __init__(self, field: Field) -> None:
        self._field = field

    def write(self, value: tuple[Any, ...]) -> str:
        return SMALL.write(len(value)) + "".join(map(self._field.write, value))

    def read(self, reader: Reader) -> tuple[Any, ...]:
        return tuple(self._field.read(reader) for _ in range(SMALL.read(reader)))


class Numbers(Field):
    """Rising numbers: the first modulo 65,536, the span to the last, and a mask of any gaps."""

    WIDEST = 4096
    _FIRST, _SPAN = Fixed(16), Count(4)

    def write(self, value: tuple[int, ...]) -> str:
        span, mask = range(value[0], value[-1]), "0"
        if len(value) <= len(span):
            present = set(value)
            mask = "1" + "".join("01"[number in present] for number in span[1:])
        return self._FIRST.write(value[0]) + self._SPAN.write(len(span)) + mask

    def read(self, reader: Reader) -> tuple[int, ...]:
        first, span = self._FIRST.read(reader), self._SPAN.read(reader)
        if span >= self.WIDEST:
            raise Absurd("a run of numbers is too wide")
        every, masked = range(first, first + span + 1), reader.take(1)
        return tuple(n for n in every if not masked or n in (first, every[-1]) or reader.take(1))


class Group(Field):
    """A named tuple of this `kind`, whose fields are each `Annotated` with a `Field`."""

    def __init__(self, kind: Any) -> None:
        hints = get_type_hints(kind, include_extras=True).values()
        self._kind, self._fields = kind, [hint.__metadata__[0] for hint in hints]

    def write(self, value: tuple[Any, ...]) -> str:
        return "".join([field.write(each) for field, each in zip(self._fields, value, strict=True)])

    def read(self, reader: Reader) -> Any:
        return self._kind(*[field.read(reader) for field in self._fields])


group_of = cache(Group)


def bits_of(message: tuple[Any, ...]) -> int:
    return len(group_of(type(message)).write(message))


def packed(message: tuple[Any, ...]) -> bytes:
    """Filled up to whole bytes with zeros."""
    digits = group_of(type(message)).write(message)
    return (int(digits, 2) << -len(digits) % 8).to_bytes(-(-len(digits) // 8), "big")


def unpacked(kind: Any, data: bytes) -> tuple[Any, bytes]:
    """The message of this `kind` at the start of `data`, and the bytes after it."""
    reader = Reader(data)
    message = group_of(kind).read(reader)
    return message, data[len(data) - reader.left // 8 :]
