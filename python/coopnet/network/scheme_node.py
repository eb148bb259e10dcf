# SPDX-License-Identifier: GPL-3.0-or-later
"""One node of a scheme, as a block for a flowgraph of the user's own."""

from functools import lru_cache

from gnuradio import gr

from ..base.streams import BIT, COMPLEX, FLOAT, streams
from ..base.values import unknown_name
from .description import Port
from .network import Network
from .scheme import Scheme, described
from .wiring import Wiring

Streams = dict[str, list[tuple[Port, str]]]

INPUTS = {"send": BIT, "yh": COMPLEX, "heard": FLOAT}
OUTPUTS = {"x": COMPLEX, "received": BIT, "header": FLOAT}


def _streams(network: Network, node: str) -> Streams:
    if node not in network.nodes:
        raise unknown_name("node", str(node), network.nodes)
    if told := network.free_knowledge:
        raise ValueError(f"with these settings no node stands alone: {told[0]}")
    round = network.round
    heard = [(each.port, name) for each in round.heard_by(node) for name in each.streams]
    ports = dict.fromkeys(each.sender for each in round.sent_by(node) if not each.sounds)
    sent = [(port, name) for port in ports for name in round.record(port)]
    weights = dict.fromkeys(
        (each.weights, "values") for each in round.sent_by(node) if each.weights
    )
    return {
        "send": [(flow.sender, "bits") for flow in network.flows if flow.sender.node == node],
        "yh": [each for each in heard if each[1].startswith(("symbols", "gains"))],
        "heard": [each for each in heard if not each[1].startswith(("symbols", "gains"))],
        "x": [*(each for each in sent if each[1] == "symbols"), *weights],
        "header": [each for each in sent if each[1] != "symbols"],
        "received": [(f.receiver, "bits") for f in network.flows if f.receiver.node == node],
    }


@lru_cache(maxsize=64)
def _cached_streams(scheme: Scheme, node: str) -> Streams:
    return _streams(described(scheme, on_air=True), node)


class scheme_node(gr.hier_block2):
    """A node as it runs on a radio, to be joined by `link` blocks or any others.

    Inputs: the packets that it sends; for each slot that it hears, the symbols and then their
    gains; the fields of those slots' headers. Outputs: the symbols that it sends; the packets
    that it receives; the header fields that it sends.

    Args:
        scheme: Built-in or your own.
        node: Its name there.
    """

    def __init__(self, scheme: Scheme, node: str) -> None:
        wiring = Wiring(described(scheme, on_air=True))
        own = _streams(wiring.network, node)
        sizes = (
            [size for kind, size in side.items() for _ in own[kind]] for side in (INPUTS, OUTPUTS)
        )
        super().__init__("scheme_node", *(streams(*each) for each in sizes))
        receptions = wiring.network.round.receptions
        for number, (port, stream) in enumerate(each for kind in INPUTS for each in own[kind]):
            delay = receptions[port].first.delay if port in receptions else 0
            wiring.feed(self, (self, number), port, stream, delay)
        for number, each in enumerate(each for kind in OUTPUTS for each in own[kind]):
            self.connect(wiring.source(*each), (self, number))
        wiring.finish(self, [node], conversations=1)

    @staticmethod
    def streams(scheme: Scheme, node: str) -> dict[str, list[str]]:
        """Names the streams of a `scheme_node`, without making one.

        Args:
            scheme, node: As for the block.

        Returns:
            A list of "node.port stream" for each kind. The inputs are "send", "yh" and "heard", and
            the outputs "x", "received" and "header", in those orders.
        """
        own = _cached_streams(scheme, node)
        return {kind: [f"{port} {name}" for port, name in each] for kind, each in own.items()}
