# SPDX-License-Identifier: GPL-3.0-or-later
"""What a scheme's `figures` module provides, and what it may ask of the experiments."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from .charts import Chart, Series
from .scheme import Scheme

Links = Mapping[str, float]


class Lab(Protocol):
    """Sweeps for a figure, on whichever workers the user chose and as long as `quick` allows."""

    @property
    def quick(self) -> bool: ...

    @property
    def seed(self) -> int: ...

    def error_rates(
        self,
        scheme: Scheme,
        snr_db: Iterable[float],
        links: Links,
        *,
        label: str,
        style: int,
        max_frames: int,
        channel: str = "awgn",
        rate: str = "fer",
        axis: str = "snr_db",
        receiver: str = "",
        effort: int = 1,
        sender: str = "",
    ) -> Series:
        """`rate` is "fer", "ber" or "throughput". On an `axis` of "ebn0_db", so is `snr_db`.

        Only the flows count whose nodes' names start with `receiver` and `sender`. `effort`
        multiplies the frame errors that end a point, for a BER that a few bad frames decide.
        """

    def counted(
        self, label: str, x: Sequence[float], counts: Sequence[tuple[int, int]], style: int
    ) -> Series:
        """Error rates with their intervals, from a figure's own errors and trials at each x."""

    def needed_snr(
        self, scheme: Scheme, links: Links, fer: float, near_db: float, channel: str = "awgn"
    ) -> tuple[float, float, float]:
        """The Es/N0 that gives `fer`, and the ends of its 95 % interval."""

    def limit_db(self, scheme: Scheme, links: Links) -> float:
        """The least Es/N0 on AWGN that `scheme.within_capacity` allows."""


@dataclass(frozen=True)
class Figure:
    """One of a module's `FIGURES`. Its full name starts with the scheme's."""

    name: str
    description: str
    make: Callable[[Lab], Chart]
