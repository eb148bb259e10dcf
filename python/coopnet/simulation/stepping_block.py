# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated adaptive network as a block, between streams of bytes."""

from functools import partial
from typing import Any

import numpy as np
from gnuradio import gr

from ..base.streams import DONE
from ..network.adaptive import AdaptiveNetwork
from ..network.description import Flow
from ..network.feeders import WAIT_SECONDS, Feeder, inlet
from ..packets.messages import Delivered, Outcome
from .conditions import Conditions
from .stepping import SteppedNetwork
from .traffic import Carrier


class stepping_block(gr.basic_block):
    """Steps all nodes of a `network`. Outputs: each flow's bytes, which come from its `inlets`."""

    def __init__(self, network: AdaptiveNetwork, conditions: Conditions) -> None:
        super().__init__("stepping_block", None, [np.uint8] * len(network.flows))
        self._network, self._conditions = network, conditions
        self.inlets = [inlet() for _ in network.flows]
        self._arrived = {flow.name: bytearray() for flow in network.flows}
        self._carrier: Carrier | None = None
        self._goes_on = True

    def start(self) -> bool:
        self._carrier, self._goes_on = None, True
        return True

    def _take(self, flow: Flow, outcome: Outcome) -> int:
        data = outcome.packet.data if isinstance(outcome, Delivered) else b""
        self._arrived[flow.name] += data
        return 8 * len(data)

    def _new_carrier(self) -> Carrier:
        # The simulation waits a moment for its input, but a silent one must not hold up the rest.
        reads = (partial(each.read, seconds=WAIT_SECONDS / 10) for each in self.inlets)
        feeders = [Feeder(read, self._network.payload_bytes) for read in reads]
        network = SteppedNetwork(self._network, self._conditions)
        return Carrier(network, dict(zip(self._arrived, feeders, strict=True)), self._take)

    def general_work(self, _inputs: list[Any], outputs: list[Any]) -> int:
        if not any(self._arrived.values()):
            if not self._goes_on:
                for each in self.inlets:
                    each.give_up()
                return DONE
            try:
                self._carrier = self._carrier or self._new_carrier()
                self._goes_on = self._carrier.advance()
            except Exception as error:  # left alone, it would hang the flowgraph
                gr.logger(self.name()).error(f"stopped by an error: {error}")
                self._goes_on = False
        for port, (data, output) in enumerate(zip(self._arrived.values(), outputs, strict=True)):
            count = min(len(data), len(output))
            output[:count] = np.frombuffer(bytes(data[:count]), np.uint8)
            del data[:count]
            self.produce(port, count)
        return int(gr.WORK_CALLED_PRODUCE)
