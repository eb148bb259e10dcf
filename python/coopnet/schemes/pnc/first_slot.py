# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes' halves that take part in the shared slot, to measure the relay's XOR alone."""

from gnuradio import analog, gr

from ..._native import pnc_decoder, pnc_precoder
from ...base.streams import BIT, COMPLEX, ports, streams
from ...codes.ra_code import RaCode
from .nodes import Shape, precode, sent, without_own, xors_heard


class sensor(gr.hier_block2):
    def __init__(self, code: RaCode, number: int) -> None:
        super().__init__("pnc_sensor", streams(BIT), streams(COMPLEX))
        self.connect(sent(self, self, code, number, "sensor"), self)


class destination(gr.hier_block2):
    """It makes up its own messages, and gives them out after its antennas and the relay's state."""

    def __init__(self, code: RaCode, shape: Shape, precoder: pnc_precoder) -> None:
        k, n = shape.sensors, shape.destination_antennas
        super().__init__(
            "pnc_destination", streams(COMPLEX), streams(*[COMPLEX] * (n + 1), *[BIT] * k)
        )
        messages = [analog.random_uniform_source_b(0, 2, seed) for seed in range(1, k + 1)]
        precode(self, messages, self, code, precoder)
        for source, port in zip(messages, ports(self, n + 1, k), strict=True):
            self.connect(source, port)


class scored_relay(gr.hier_block2):
    """Once each XOR is decided, takes the destination's message out of it.

    What is left differs from the sensor's message exactly where the XOR is wrong.
    """

    def __init__(self, shape: Shape, k: int, decoder: pnc_decoder) -> None:
        pairs, q = shape.sensors, shape.relay_antennas
        inputs = [COMPLEX] * (q + 1) + [BIT] * pairs
        super().__init__("pnc_relay", streams(*inputs), streams(*[BIT] * pairs))
        for pair, xor in enumerate(xors_heard(self, shape, decoder)):
            self.connect(without_own(self, xor, (self, q + 1 + pair), k, pair + 1), (self, pair))
