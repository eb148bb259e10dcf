# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes' halves that take part in the shared slot, to measure the relay's XOR alone."""

from gnuradio import analog

from ..._native import pnc_decoder, pnc_precoder
from ...base.streams import BIT
from ...codes.ra_code import RaCode
from ...network import NodeBlock, heard_port, packet_port, sent_port, wire_port
from .nodes import Shape, numbered, precode, precoder_outputs, sent, without_own, xors_heard


class sensor(NodeBlock):
    def __init__(self, code: RaCode, number: int) -> None:
        super().__init__("pnc_sensor", {"packets": packet_port()}, {"symbols": sent_port()})
        self.connect(sent(self, self, code, number, "sensor"), self)


class destination(NodeBlock):
    """It makes up its own messages, and gives them out after its antennas and the relay's state."""

    def __init__(self, code: RaCode, shape: Shape, precoder: pnc_precoder) -> None:
        told = numbered("message", shape.sensors, wire_port(BIT))
        super().__init__(
            "pnc_destination", {"channels": wire_port()}, precoder_outputs(shape) | told
        )
        messages = [analog.random_uniform_source_b(0, 2, seed) for seed in range(1, len(told) + 1)]
        precode(self, shape, messages, code, precoder)
        for source, port in zip(messages, told, strict=True):
            self.connect(source, self.output(port))


class scored_relay(NodeBlock):
    """Once each XOR is decided, takes the destination's message out of it.

    What is left differs from the sensor's message exactly where the XOR is wrong.
    """

    def __init__(self, shape: Shape, k: int, decoder: pnc_decoder) -> None:
        told = numbered("message", shape.sensors, wire_port(BIT))
        super().__init__(
            "pnc_relay",
            {"shared": heard_port(antennas=shape.relay_antennas), **told},
            numbered("packets", shape.sensors, packet_port()),
        )
        for pair, xor in enumerate(xors_heard(self, shape, decoder), start=1):
            packets = without_own(self, xor, self.input(f"message{pair}"), k, pair)
            self.connect(packets, self.output(f"packets{pair}"))
