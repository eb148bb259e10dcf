# SPDX-License-Identifier: GPL-3.0-or-later
"""The state of a simulated network's links."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..base import values
from ..base.references import Reference
from ..channels.geometry.path_loss import (
    FREE_SPACE,
    path_loss_db,
    placed,
    position_of,
    read_exponent,
    read_layout,
)
from ..channels.geometry.positions import Position, read_positions
from ..channels.model import BUILT_IN, SETTINGS, ChannelModel, make_channel, read_channel
from ..network.adaptive import AdaptiveNetwork
from ..network.network import Network
from ..network.round import Round
from ..network.scheme import Scheme, described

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


def _family(link: str) -> str:
    return link.rstrip("0123456789") or link


def _pair(sender: str, listener: str) -> str:
    return f"{sender}-{listener}".lower()


def link_keys(name: str, sender: str, listener: str) -> list[str]:
    """The names that fix a link, the most particular first."""
    return [_pair(sender, listener), _pair(listener, sender), name, _family(name)]


def _named_links(scheme: Scheme, round: Round | None = None) -> list[str]:
    names = [name.lower() for name in scheme.links]
    names += [name for name, _, _ in round.links] if round else []
    return list(dict.fromkeys([*names, *map(_family, names)]))


def links_of(scheme: Scheme, round: Round | None = None) -> list[str]:
    """The names by which its links can be fixed: "ur1", "ur" for that family, and "user1-relay"."""
    round = round or described(scheme).round
    keys = [key for link in round.links for key in link_keys(*link)]
    return list(dict.fromkeys([*_named_links(scheme, round), *keys]))


def unknown_link(name: str, scheme: Scheme) -> ValueError:
    round = described(scheme).round
    pairs = [_pair(sender, listener) for _, sender, listener in round.links]
    return values.unknown_name("link", name, pairs if "-" in name else _named_links(scheme, round))


@dataclass(frozen=True)
class Conditions:
    """The state of a network's links, and the seed of all chance.

    Args:
        snr_db: The mean Es/N0 of the links that `links` leaves; with `positions`, at 1 m. An SNR is
            -100 to 100 dB, or `inf` for a perfect link and `-inf` for none.
        links: The mean Es/N0 in dB of some links. A name is the scheme's own, such as "ur1"; a
            family, as "ur" is of that; or two nodes in either order, as in "user1-relay".
        channel: "awgn", "rayleigh", "rician" or "nakagami", or a `ChannelModel` or its class.
        seed: Fixes the noise, the fades and a sweep's payloads; 0 or more.
        rice_factor: Of "rician", -50 to 50 dB; 6 unless given.
        nakagami_m: Of "nakagami", 0.5 to 100; 2 unless given.
        doppler: The largest Doppler shift, with which built-in fading moves; 0 to 0.5 cycles per
            symbol.
        pilots: Gives listeners an estimate of each gain, from so many pilots of unit power.
            Without it they know the gains exactly.
        positions: Each node's (x, y) in metres by its name, or a file for `read_positions`.
        path_loss_exponent: With `positions`; above 0, up to 10, and 2 unless given.

    Example:
        >>> from gnuradio import coopnet
        >>> network = coopnet.relay.Relay().network()
        >>> weak = coopnet.Conditions(snr_db=10, links={"sd": -3}, channel="rayleigh")
        >>> sorted(weak.links_db(network.round).items())
        [('rd', 10.0), ('sd', -3.0), ('sr', 10.0)]
        >>> placed = coopnet.Conditions(30, positions={"source": (0, 0), "sink": (10, 0)})
        >>> placed.link_snr_db("sd", "source", "sink")
        10.0
    """

    snr_db: float = 5.0
    links: Mapping[str, float] = field(default_factory=dict)
    channel: str = "awgn"
    seed: int = 0
    rice_factor: float | None = None
    nakagami_m: float | None = None
    doppler: float | None = None
    pilots: int | None = None
    positions: Mapping[str, Position] | None = None
    path_loss_exponent: float | None = None

    def __post_init__(self) -> None:
        checked = {
            "snr_db": decibels("snr", self.snr_db),
            "links": {
                name.strip().lower(): decibels(f"link {name}", value)
                for name, value in self.links.items()
            },
            **self._checked_channel(),
            "seed": values.whole_number("seed", self.seed, lowest=0),
            **self._checked_layout(),
        }
        if self.pilots is not None:
            checked["pilots"] = values.whole_number("pilots", self.pilots, lowest=1)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _checked_channel(self) -> dict[str, Any]:
        channel: Any = getattr(self.channel, "value", self.channel)
        given = {name: value for name in SETTINGS if (value := getattr(self, name)) is not None}
        if type(channel) in BUILT_IN.values():
            channel, given = channel.name, channel.settings | given
        else:
            channel = self.channel
        model = make_channel(channel, **given)
        return {"channel": read_channel("channel", channel)} | {
            name: getattr(model, name, 0.0) for name in given
        }

    def _checked_layout(self) -> dict[str, Any]:
        given: Any = self.positions
        if given is None:
            if self.path_loss_exponent is not None:
                raise ValueError("path_loss_exponent needs positions")
            return {}
        if not isinstance(given, Mapping | str | os.PathLike):
            raise ValueError(f"positions must be a dict or a file, not {values.brief(given)}")
        exponent = FREE_SPACE if self.path_loss_exponent is None else self.path_loss_exponent
        return {
            "positions": read_layout(
                given if isinstance(given, Mapping) else read_positions(given)
            ),
            "path_loss_exponent": read_exponent("path_loss_exponent", exponent),
        }

    @property
    def model(self) -> ChannelModel:
        """The `ChannelModel` of every link."""
        return make_channel(self.channel, **{name: getattr(self, name) for name in SETTINGS})

    def details(self, nodes: Iterable[str]) -> dict[str, Any]:
        """The further conditions that results record.

        Args:
            nodes: The names of those whose positions matter.

        Returns:
            The arguments after `seed` that apply, by their names. "positions" is JSON text.
        """
        built_in = not isinstance(self.channel, Reference)
        found: dict[str, Any] = dict(getattr(self.model, "settings", {}) if built_in else {})
        if self.pilots:
            found["pilots"] = self.pilots
        if self.positions is not None:
            found["positions"] = json.dumps(placed(sorted(nodes), self.positions))
            found["path_loss_exponent"] = self.path_loss_exponent
        return found

    def require_links_of(self, scheme: Scheme, network: Network | None = None) -> None:
        """Raises a ValueError if its `links` or `positions` do not suit a scheme.

        Args:
            scheme: The one to be run.
            network: That scheme's, if it has been made already.
        """
        if not (self.links or self.positions is not None):
            return
        network = network or described(scheme)
        known = links_of(scheme, network.round)
        if isinstance(network, AdaptiveNetwork):
            network.require_reciprocal(self.links)
        for name in self.links:
            if name not in known:
                raise unknown_link(name, scheme)
        if self.positions is not None:
            placed(network.nodes, self.positions)

    def fixed_snr_db(self, name: str, sender: str = "", listener: str = "") -> float | None:
        """Looks a link up in `links`.

        Args:
            name, sender, listener: As in `link_snr_db`.

        Returns:
            Its mean Es/N0 in dB, or None if `links` leaves it.
        """
        keys = link_keys(name, sender, listener)
        return next((self.links[key] for key in keys if key in self.links), None)

    def link_snr_db(self, name: str, sender: str = "", listener: str = "") -> float:
        """The SNR of one link, from `links`, or else from `snr_db` and any `positions`.

        Args:
            name: The link's, such as "sd".
            sender, listener: The names of its nodes. Without them it has no path loss, and is found
                in `links` only by its own name or its family's.

        Returns:
            Its mean Es/N0 in dB.
        """
        if (fixed := self.fixed_snr_db(name, sender, listener)) is not None:
            return fixed
        if self.positions is None or not sender:
            return self.snr_db
        a, b = (position_of(node, self.positions) for node in (sender, listener))
        snr_db = self.snr_db - path_loss_db(a, b, self.path_loss_exponent or FREE_SPACE)
        return min(max(snr_db, -MAX_SNR_DB), MAX_SNR_DB)

    def links_db(self, round: Round) -> dict[str, float]:
        """The SNRs of all of a network's links.

        Args:
            round: The network's `round`.

        Returns:
            Each mean Es/N0 in dB by the link's name, or by "sender-listener" where the links of one
            name differ.
        """
        each = {link: self.link_snr_db(*link) for link in round.links}
        last = {link[0]: db for link, db in each.items()}
        differ = {link[0] for link, db in each.items() if db != last[link[0]]}
        return {_pair(*link[1:]) if link[0] in differ else link[0]: db for link, db in each.items()}

    def seed_for(self, purpose: str) -> int:
        """Derives a seed from its own.

        Args:
            purpose: Any text. Different ones give independent seeds.

        Returns:
            A whole number above 0.
        """
        digest = hashlib.sha256(f"{self.seed}/{purpose}".encode()).digest()
        return int.from_bytes(digest[:7], "big") + 1
