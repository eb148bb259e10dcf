# SPDX-License-Identifier: GPL-3.0-or-later
"""The three nodes. A channel gain is scaled to noise of unit power, as `link` gives it."""

from ... import _native
from ..._native import encoder, mapper, ra_decoder, ra_relay_decoder, relay_slicer
from ...base.values import choice
from ...codes.ra_code import RaCode
from ...modulation.modulation import BPSK
from ...network import HeaderField, NodeBlock, heard_port, packet_port, sent_port

DECODERS = ("parallel", "serial")
RELIABILITY = HeaderField("reliability", signed=True, step=1 / 256)


class sensor(NodeBlock):
    """Encode packets and send them as BPSK.

    Input: bits, ``code.k`` per frame. Output: symbols, ``code.n`` per frame.
    """

    def __init__(self, code: RaCode) -> None:
        super().__init__("ra_relay_sensor", {"packets": packet_port()}, {"symbols": sent_port()})
        self.connect(self, encoder(code), mapper(BPSK), self)


class relay(NodeBlock):
    """Hard-decide the sensor's word and forward ``relay_code.k`` of its bits under that code.

    Inputs: symbols and their gains, ``source_code.n`` per frame.
    Outputs: symbols, ``relay_code.n`` per frame, and the decisions' reliability, one per frame.
    """

    def __init__(self, source_code: RaCode, relay_code: RaCode) -> None:
        super().__init__(
            "ra_relay_relay", {"sensor": heard_port()}, {"symbols": sent_port(RELIABILITY.name)}
        )
        _native.require_relay_fits(source_code, relay_code)
        slicer = relay_slicer(source_code.n, relay_code.k)
        self.connect(self.demapped("sensor"), slicer, encoder(relay_code), mapper(BPSK), self)
        self.connect((slicer, 1), self.output("symbols", RELIABILITY.name))


class sink(NodeBlock):
    """Decode the sensor's packets, with the relay's help unless ``relay_code`` is None.

    Inputs: the sensor's symbols and their gains; then the relay's symbols, gains and reliability.
    Output: bits, ``source_code.k`` per frame.
    """

    def __init__(
        self,
        source_code: RaCode,
        relay_code: RaCode | None = None,
        decoder: str = "parallel",
        iterations: int = 50,
    ) -> None:
        from_relay = {} if relay_code is None else {"relay": heard_port(RELIABILITY.name)}
        super().__init__(
            "ra_relay_sink", {"sensor": heard_port(), **from_relay}, {"packets": packet_port()}
        )
        decoder = choice("decoder", decoder, DECODERS)
        if relay_code is None:
            self.connect(self.demapped("sensor"), ra_decoder(source_code, iterations), self)
            return
        joint = ra_relay_decoder(source_code, relay_code, decoder, iterations)
        self.connect(self.demapped("sensor"), joint, self)
        self.connect(self.demapped("relay"), (joint, 1))
        self.connect(self.input("relay", RELIABILITY.name), (joint, 2))
