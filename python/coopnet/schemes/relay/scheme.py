# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `relay`, and its theory."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..._native import packetiser
from ...channels.model import ChannelModel
from ...network import Network, setting
from ...theory import relaying
from ..textbook import Textbook
from .networks import Diamond, chain, chain_links, numbered

PROTOCOLS = ("direct", *relaying.RELAY_PROTOCOLS, "multi-hop")
MAX_RELAYS = 8


@dataclass(frozen=True)
class Relay(Textbook):
    """The textbook's relays between a source and a sink: amplify or decode, and forward."""

    name = "relay"
    links = {
        "sd": "source to sink",
        "sr": "source to each relay, or sr1, sr2 and so on",
        "rd": "each relay to sink, likewise",
        "rr": "between the relays of a chain",
    }
    direct_links = {"source-sink": "sd"}

    protocol: str = setting(
        "selective",
        "A relay amplifies (af) or decodes (df), and forwards; 'selective' only if its CRC "
        "holds, and 'incremental' only if the sink's has failed too. 'multi-hop' is a chain, and "
        "'direct' has no relay.",
        PROTOCOLS,
    )
    relays: int = setting(
        1,
        f"From 1 to {MAX_RELAYS}. 'direct' ignores it, and an 'incremental' sink answers before "
        "each one's turn.",
    )
    select: str = setting(
        "all", "Whether all relays send in turn, or only the best.", relaying.SELECTIONS
    )

    @property
    def _chained(self) -> int | None:
        """The relays of a protocol that combines nothing."""
        return {"direct": 0, "multi-hop": self.relays}.get(self.protocol)

    def _relay_name(self, number: int) -> str:
        return "relay" if self.relays == 1 else f"relay{number}"

    def network(self) -> Network:
        return self._network(on_air=False)

    def radio_network(self) -> Network:
        return self._network(on_air=True)

    def _network(self, on_air: bool) -> Network:
        if not 1 <= self.relays <= MAX_RELAYS:
            raise ValueError(f"relays must be from 1 to {MAX_RELAYS}, not {self.relays}")
        if self.protocol == "multi-hop" and self.select == "best":
            raise ValueError("a chain needs all its relays, so multi-hop cannot select the best")
        if self.protocol in ("selective", "incremental") and self.k < packetiser.min_k:
            raise ValueError(
                f"{self.protocol} checks a CRC, so k must be {packetiser.min_k} or more, "
                f"not {self.k}"
            )
        if self._chained is not None:
            return chain(self._modem, self._chained)
        diamond = Diamond(
            self._modem, self.protocol, self.relays, self.protocol == "af" and self._is_told(on_air)
        )
        on_request = self.protocol == "incremental"
        if self.select == "best" and self.relays > 1:
            return diamond.best(on_request)
        return diamond.on_request() if on_request else diamond.in_turn()

    def predicted(self, links_db: Mapping[str, float], channel: ChannelModel) -> dict[str, float]:
        frames, rate = (self.k, self.modulation), self._bits_per_symbol
        if self._chained is not None:
            hops = [links_db[name] for name in chain_links(self._chained)]
            if not self._has_error_theory:
                return {"outage": relaying.chain_outage(hops, rate, channel)}
            return self._with_throughput(relaying.chain_error_rates(hops, *frames, channel), 1)
        sr, rd = ([links_db[each] for each in numbered(name, self.relays)] for name in ("sr", "rd"))
        links = self.protocol, links_db["sd"], sr, rd
        if not self._has_error_theory:
            return {"outage": relaying.relay_outage(*links, rate, channel, self.select)}
        return self._with_throughput(
            relaying.relay_error_rates(*links, *frames, channel, self.select), 1
        )
