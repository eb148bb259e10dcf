# SPDX-License-Identifier: GPL-3.0-or-later
"""The state of a simulated network's links."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..base import values
from ..channels.model import read_channel
from ..network.scheme import Scheme

MAX_SNR_DB = 100.0


def decibels(name: str, value: object) -> float:
    """An SNR. Infinity stands for a perfect link, and minus infinity for none."""
    if isinstance(value, str):
        value = value.strip().lower().removesuffix("db")
    snr_db = values.number(name, value)
    if MAX_SNR_DB < abs(snr_db) < float("inf"):
        raise ValueError(
            f"{name} must be from {-MAX_SNR_DB:g} to {MAX_SNR_DB:g} dB, not {snr_db:g}"
        )
    return min(max(snr_db, -MAX_SNR_DB), MAX_SNR_DB) + 0.0  # adding turns -0.0 into 0.0


def links_of(scheme: Scheme) -> list[str]:
    """The names by which its links can be fixed: "ur1", and "ur" for all of that family."""
    names = [name.lower() for name in scheme.links]
    return list(dict.fromkeys([*names, *(name.rstrip("0123456789") or name for name in names)]))


@dataclass(frozen=True)
class Conditions:
    """Each link's mean Es/N0 in dB, the kind of channel, and the seed of all chance.

    `links` fixes the links that it names; all others are at `snr_db`. A name such as "ur" also
    stands for the numbered links "ur1" and "ur2", unless those are fixed too. `channel` is
    "awgn", "rayleigh", or a `ChannelModel` or its class.
    """

    snr_db: float = 5.0
    links: Mapping[str, float] = field(default_factory=dict)
    channel: str = "awgn"
    seed: int = 0

    def __post_init__(self) -> None:
        checked = {
            "snr_db": decibels("snr", self.snr_db),
            "links": {
                name.strip().lower(): decibels(f"link {name}", value)
                for name, value in self.links.items()
            },
            "channel": read_channel("channel", self.channel),
            "seed": values.whole_number("seed", self.seed, lowest=0),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def require_links_of(self, scheme: Scheme) -> None:
        known = links_of(scheme) if self.links else []
        for name in self.links:
            if name not in known:
                raise values.unknown_name("link", name, known)

    def link_snr_db(self, name: str) -> float:
        family = name.rstrip("0123456789")
        return self.links.get(name, self.links.get(family, self.snr_db))

    def seed_for(self, purpose: str) -> int:
        """An independent, positive seed for each purpose."""
        digest = hashlib.sha256(f"{self.seed}/{purpose}".encode()).digest()
        return int.from_bytes(digest[:7], "big") + 1
