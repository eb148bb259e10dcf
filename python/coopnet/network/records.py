# SPDX-License-Identifier: GPL-3.0-or-later
"""What a node's function takes and returns for a transmission, and the streams behind them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base.functions import Items, as_bit_frames, as_frames
from .description import LENGTH, HeaderField


@dataclass(frozen=True)
class Heard:
    """A batch of rounds, as a function's input hears them. What was lost or silent is all zeros.

    Attributes:
        symbols: (frames, symbols), or (frames, antennas, symbols) on several antennas.
        gains: Such that symbols are `gains * sent` plus noise of unit power. (frames, symbols), or
            with several antennas or senders (frames, symbols, antennas, transmissions).
        header: Each field by its name, as (frames,).
    """

    symbols: NDArray[np.complex64]
    gains: NDArray[np.complex64]
    header: Mapping[str, NDArray[np.float32]]

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        """For each frame, whether any of its symbols came."""
        gains = np.ascontiguousarray(self.gains, np.complex64)
        bits = np.bitwise_or.reduce(gains.reshape(len(gains), -1).view(np.uint32), axis=1)
        present = np.asarray(bits << 1 != 0)  # without the sign of -0
        for frame in np.flatnonzero(np.isnan(gains.reshape(len(gains), -1)[:, :1])):
            present[frame] = np.nan_to_num(gains[frame]).any()
        return present


class HeardStreams(Heard):
    """Copies from the `views` of a port's streams only what is read: most of a retry never is."""

    _views: dict[str, Items]
    _frames: int

    @classmethod
    def of(cls, views: Mapping[str, Items]) -> HeardStreams:
        signal = {n: view for n, view in views.items() if n.startswith(("symbols", "gains"))}
        header = {name: view[:, 0].copy() for name, view in views.items() if name not in signal}
        made = cls.__new__(cls)
        vars(made).update(_views=signal, _frames=len(next(iter(views.values()))), header=header)
        return made

    def _copy(self, name: str) -> Items:
        if name not in self._views:
            return np.zeros((self._frames, 0), np.complex64)
        copy = self._views[name].copy()
        if LENGTH in self.header:
            copy[np.arange(copy.shape[1]) >= self.header[LENGTH][:, None]] = 0
        return copy

    @cached_property
    def symbols(self) -> Items:
        antennas = [self._copy(name) for name in self._views if name.startswith("symbols")]
        if len(antennas) > 1:
            return np.stack(antennas, axis=1)
        return antennas[0] if antennas else self._copy("symbols")

    @cached_property
    def gains(self) -> Items:
        return self._copy("gains")

    def detach(self) -> None:
        """Copies the rest, before the streams move on."""
        vars(self).update(symbols=self.symbols, gains=self.gains, _views={})


@dataclass(frozen=True)
class Sent:
    """A batch of rounds, as a function's output sends them. A bare array is its `symbols` alone.

    Args:
        symbols: (frames, symbols), or only the rows that `where` picks. None for a bare header,
            or if it picks none.
        header: Each field by its name, as (frames,) or one number for all.
        where: (frames,), false where the node is silent. Its header is then heard as zeros.
    """

    symbols: ArrayLike | None = None
    header: Mapping[str, ArrayLike] | None = None
    where: ArrayLike | None = None


def _mask(what: str, where: ArrayLike | None, frames: int) -> NDArray[np.bool_]:
    if where is None:
        return np.ones(frames, bool)
    if np.shape(where) not in ((frames,), (frames, 1)):
        raise ValueError(
            f"`where` of {what} must be a mask of shape (frames,), not {np.shape(where)}"
        )
    return as_bit_frames(f"`where` of {what}", where, frames, 1)[:, 0].astype(bool)


def write_sent(
    what: str, sent: Sent, rooms: Mapping[str, Items], fields: Mapping[str, HeaderField]
) -> None:
    """Checks what was `sent`, and puts it into the `rooms` of the port's streams."""
    frames, symbols = len(next(iter(rooms.values()))), rooms.get("symbols")
    where = _mask(what, sent.where, frames)
    header = dict(sent.header or {})
    if symbols is not None and LENGTH in fields:
        header.setdefault(LENGTH, symbols.shape[1])
    if set(header) != set(fields):
        raise ValueError(
            f"{what} must be a Sent with the header fields {list(fields)}, not {list(header)}"
        )
    for name, field in fields.items():
        rooms[name][:, 0] = _as_sent(f"{name!r} of {what}", field, header[name], where)
    if symbols is None:
        if np.size(sent.symbols) and sent.symbols is not None:  # type: ignore[arg-type]
            raise ValueError(f"{what} is a bare header, so it takes no symbols")
        return
    if not where.any() and sent.symbols is None:
        symbols[:] = 0
        return
    picked = not where.all() and np.shape(sent.symbols)[:1] == (where.sum(),)  # type: ignore[arg-type]
    rows = int(where.sum()) if picked else frames
    symbols[where if picked else slice(None)] = as_frames(
        what, sent.symbols, np.complex64, rows, symbols.shape[1]
    )
    symbols[~where] = 0
    if not np.isfinite(symbols.view(np.float32)).all():
        raise ValueError(f"{what} must be finite, not NaN or infinite. Silence has gains of 0")
    if LENGTH in fields:
        if (rooms[LENGTH] > symbols.shape[1]).any():
            raise ValueError(f"the length of {what} must be at most {symbols.shape[1]}")
        symbols[np.arange(symbols.shape[1]) >= rooms[LENGTH]] = 0


def _as_sent(what: str, field: HeaderField, given: ArrayLike, where: Items) -> Items:
    """As the air would carry it, so that a simulation is no kinder."""
    each = np.full(len(where), given) if np.ndim(given) == 0 else given
    values = np.where(where, as_frames(what, each, np.float32, len(where), 1)[:, 0], 0)
    counts, lowest, highest = np.rint(values / field.step), field.counts[0], field.counts[-1]
    wrong = values[~((lowest <= counts) & (counts <= highest) & (counts == values))]
    if field.step == 1 and wrong.size:
        raise ValueError(
            f"{what} must be a whole number from {lowest} to {highest}, not {wrong[0]}; "
            "for fractions, give the field a step"
        )
    return np.asarray(np.clip(np.nan_to_num(counts), lowest, highest) * field.step)
