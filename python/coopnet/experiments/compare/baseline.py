# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's flows without cooperation, in the same channel uses."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...base.references import Reference
from ...base.user_files import digest_of
from ...network import Fading, Flow, Network, NodeFunction, Scheme, Transmission, setting
from ...network.scheme import described
from ...network.settings import spelled
from ..sweep.curve import Curve
from ..sweep.results import BASELINE
from . import fitting


class Hop(NamedTuple):
    sender: str
    listener: str
    link: str
    like: Transmission | None = None
    """What the scheme itself sends over that link."""

    def fading(self, symbols: int) -> Fading:
        """Fades as long as those that the scheme meets; or one for a frame, if it has that."""
        if self.like is None:
            return Fading()
        runs, rounds = self.like.fading
        return Fading(max(round(runs * symbols / self.like.symbols), 1) if runs > 1 else 1, rounds)


def _route(flow: Flow, hops: list[Hop]) -> list[Hop]:
    """One with the fewest hops."""
    routes, reached = deque([list[Hop]()]), {flow.sender.node}
    while routes:
        route = routes.popleft()
        for hop in hops:
            if hop.sender == (route[-1].listener if route else flow.sender.node):
                if hop.listener == flow.receiver.node:
                    return [*route, hop]
                if hop.listener not in reached:
                    reached.add(hop.listener)
                    routes.append([*route, hop])
    raise ValueError(f"no links carry the flow {flow.name}, so it has no baseline")


def routes_of(scheme: Scheme, network: Network) -> list[list[Hop]]:
    """For each flow of the scheme's `network`."""
    hops = [
        Hop(sent.sender.node, port.node, link, sent)
        for sent in network.round.transmissions
        for port, link in sent.listeners.items()
        if sent.symbols
    ]
    for flow in network.flows:
        if link := scheme.direct_links.get(flow.name):
            hops.append(Hop(flow.sender.node, flow.receiver.node, link))
    return [_route(flow, hops) for flow in network.flows]


def _shares(network: Network, routes: list[list[Hop]], channel_uses: int) -> list[tuple[int, int]]:
    """For each flow: its k, and the symbols of each of its hops."""
    return [
        (flow.k, channel_uses * flow.k // (network.information_bits * len(route)))
        for flow, route in zip(network.flows, routes, strict=True)
    ]


@dataclass(frozen=True)
class Baseline(Scheme):
    """Each flow of another scheme over its direct link, or else from node to node."""

    name = BASELINE

    of: Any = setting(None, "A reference to that scheme.", read=lambda _, given: given)
    channel_uses: int = setting(1, "What a round of that scheme spends.")
    choices: str = setting("", "The name of a code and modulation for each size of frame.")

    @staticmethod
    def against(curve: Curve, air_time: float) -> "Baseline":
        """For the scheme of this `curve`, which spends this share of its slots."""
        scheme, uses = curve.scheme, round(curve.network.channel_uses * air_time)
        fading = curve.conditions.channel != "awgn"
        routes = routes_of(scheme, curve.network)
        shares = _shares(curve.network, routes, uses)
        choices = [
            fitting.best(
                fitting.candidates(scheme, k, symbols),
                route[0].fading(symbols).runs if fading else 1,
            )
            for (k, symbols), route in dict(zip(shares, routes, strict=True)).items()
        ]
        own = [digest for name, digest in sorted(curve.setup.digests.items()) if name != "channel"]
        return Baseline(
            Reference.named(scheme, spelled(scheme), digest_of(*own)), uses, "; ".join(choices)
        )

    @cached_property
    def _original(self) -> Network:
        return described(self.of.value)

    @cached_property
    def routes(self) -> list[list[Hop]]:
        return routes_of(self.of.value, self._original)

    @cached_property
    def _fits(self) -> list[fitting.Fit]:
        shares = _shares(self._original, self.routes, self.channel_uses)
        chosen = zip(dict.fromkeys(shares), self.choices.split("; "), strict=True)
        fits = {size: fitting.candidates(self.of.value, *size)[name] for size, name in chosen}
        return [fits[size] for size in shares]

    @property
    def is_routed(self) -> bool:
        return any(len(route) > 1 for route in self.routes)

    @property
    def title(self) -> str:
        return f"baseline ({'routing' if self.is_routed else 'direct'}: {self.choices})"

    def network(self) -> Network:
        nodes: dict[str, list[NodeFunction]] = {}
        flows, slots = [], []
        for number, (route, fit) in enumerate(zip(self.routes, self._fits, strict=True)):
            packets, air, n = f"packets{number}", f"air{number}", fit.symbols
            first, last = route[0].sender, route[-1].listener
            parts = [
                (first, NodeFunction(fit.send, [packets], [air])),
                *((hop.sender, NodeFunction(fit.forward, [air], [air])) for hop in route[1:]),
                (last, NodeFunction(fit.receive, [air], [packets])),
            ]
            for node, part in parts:
                nodes.setdefault(node, []).append(part)
            for hop in route:
                sender, heard_by = f"{hop.sender}.{air}", {f"{hop.listener}.{air}": hop.link}
                slots.append(
                    Transmission(sender, n, heard_by, power=fit.power, fading=hop.fading(n))
                )
            flows.append(Flow(f"{first}.{packets}", f"{last}.{packets}", fit.modem.code.k))
        antennas = {node: n for node, n in self._original.antennas.items() if node in nodes}
        return Network(nodes, flows, slots, antennas=antennas)
