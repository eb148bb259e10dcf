# SPDX-License-Identifier: GPL-3.0-or-later
"""What each port's records are made from. Relaying, feedback and loops all follow from that."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ..base.blame import mistake
from .description import Port, Transmission
from .network import Network
from .nodes import Part


class Need(NamedTuple):
    """An input that a transmission is made from, as it was `delay` rounds before."""

    port: Port
    delay: int = 0


class _Edge(NamedTuple):
    """From an output to an input."""

    start: Port
    delay: int
    origin: str


class Dependencies:
    """Refuses a `network` in which a record is needed before it can exist."""

    def __init__(self, network: Network, parts: Mapping[str, Sequence[Part]]) -> None:
        self._round = network.round
        self._inputs = {
            Port(node, output): [Port(node, name) for name in part.depends.get(output, part.inputs)]
            for node, own in parts.items()
            for part in own
            for output in part.outputs
        }
        self._wires = {wire.end: wire for wire in network.wires if wire.stream == "values"}
        self._edges: dict[Port, list[_Edge]] = {}
        for wire in network.wires:
            self._edges.setdefault(wire.end, []).append(_Edge(wire.start, wire.delay, wire.origin))
        for port, reception in self._round.receptions.items():
            self._edges.setdefault(port, []).extend(
                _Edge(start, each.delay, each.origin)
                for each in reception.transmissions
                for start in (None if each.sounds else each.sender, each.weights)
                if start
            )
        if loop := self._loop(through_delays=False):
            self._refuse(loop)
        self.has_loop = bool(self._loop(through_delays=True))
        self.longest_delay = max(
            (e.delay for each in self._edges.values() for e in each), default=0
        )
        self.needs = {each: self._needs_of(each) for each in self._round.transmissions}
        """For each transmission, the packets and the receptions that it is made from."""
        for sent, needs in self.needs.items():
            self._check_order(sent, needs)

    def _before(self, output: Port) -> Iterator[_Edge]:
        for port in self._inputs.get(output, ()):
            yield from self._edges.get(port, ())

    def _loop(self, through_delays: bool) -> list[Port]:
        """Outputs that are each made from the one before, or none."""
        graph = {
            output: [e.start for e in self._before(output) if through_delays or not e.delay]
            for output in self._inputs
        }
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            return list(error.args[1])
        return []

    def _refuse(self, loop: list[Port]) -> None:
        edges = [edge for edge in self._before(loop[0]) if edge.start == loop[-2]]
        raise mistake(
            edges[0].origin,
            f"this closes a loop without a delay: {' -> '.join(map(str, loop))}. Give a "
            "transmission or a wire in it delay=1, or split a node into parts that each take "
            "only the inputs that they need",
        )

    def _needs_of(self, sent: Transmission) -> set[Need]:
        needs = set()
        least: dict[Port, int] = {}
        open_outputs = [] if sent.sounds else [(sent.sender, 0)]
        while open_outputs:
            output, delay = open_outputs.pop()
            if least.get(output, delay + 1) <= delay:
                continue
            least[output] = delay
            for port in self._inputs[output]:
                if wire := self._wires.get(port):
                    if wire.start.node == port.node:
                        open_outputs.append((wire.start, delay + wire.delay))
                else:
                    heard = self._round.receptions.get(port)
                    needs.add(Need(port, delay + (heard.first.delay if heard else 0)))
        return needs

    def _check_order(self, sent: Transmission, needs: set[Need]) -> None:
        slot = self._round.slot_of[sent]
        for port, delay in sorted(needs):
            heard = self._round.receptions.get(port)
            if heard and not delay and (heard.first.lag > 0, heard.slot) >= (sent.lag > 0, slot):
                raise mistake(
                    sent.origin,
                    f"{sent.sender} is sent in slot {slot + 1}, but is made from {port}, which is "
                    f"only heard in slot {heard.slot + 1}. Change the order, give that "
                    "transmission delay=1, or split the node into parts",
                )
