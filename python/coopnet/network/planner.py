# SPDX-License-Identifier: GPL-3.0-or-later
"""What a scheme's `planning` module provides: a `PLANNER`, which is a subclass of `Planner`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .scheme import Scheme, described
from .settings import Configurable


class Detour(NamedTuple):
    """The Es/N0 in dB of the two links through a relay."""

    to_relay: float
    to_sink: float


@dataclass(frozen=True)
class Route:
    """How one sensor reaches the sink."""

    scheme: Scheme
    links: Mapping[str, float]
    relay: str | None = None

    @property
    def redundancy(self) -> float:
        """Every node's channel uses, per information bit."""
        return described(self.scheme).symbols_per_bit


@dataclass(frozen=True)
class Planner(Configurable, ABC):
    """Chooses a scheme's settings. Its own fields become options of `coopnet plan`."""

    @abstractmethod
    def route(
        self,
        direct_db: float,
        relays: Mapping[str, Detour] | None = None,
        fer: float | None = 1e-2,
        margin_db: float = 0,
    ) -> Route | None:
        """The route of least redundancy that theory expects to meet `fer`, or None for an outage.

        With `fer=None` frames count as endless. `margin_db` is held back on every link.
        """
