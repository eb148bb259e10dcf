# SPDX-License-Identifier: GPL-3.0-or-later
"""The three nodes. A channel gain is scaled to noise of unit power, as `link` gives it."""

from gnuradio import gr

from ... import _native
from ..._native import encoder, ra_decoder, ra_relay_decoder, relay_slicer
from ...base.streams import BIT, COMPLEX, FLOAT, bpsk_mapper, demapped, streams
from ...base.values import choice
from ...codes.ra_code import RaCode

DECODERS = ("parallel", "serial")


class sensor(gr.hier_block2):
    """Encode packets and send them as BPSK.

    Input: bits, ``code.k`` per frame. Output: symbols, ``code.n`` per frame.
    """

    def __init__(self, code: RaCode) -> None:
        super().__init__("ra_relay_sensor", streams(BIT), streams(COMPLEX))
        self.connect(self, encoder(code), bpsk_mapper(), self)


class relay(gr.hier_block2):
    """Hard-decide the sensor's word and forward ``relay_code.k`` of its bits under that code.

    Inputs: symbols and their gains, ``source_code.n`` per frame.
    Outputs: symbols, ``relay_code.n`` per frame, and the decisions' reliability, one per frame.
    """

    def __init__(self, source_code: RaCode, relay_code: RaCode) -> None:
        super().__init__("ra_relay_relay", streams(COMPLEX, COMPLEX), streams(COMPLEX, FLOAT))
        _native.require_relay_fits(source_code, relay_code)
        slicer = relay_slicer(source_code.n, relay_code.k)
        self.connect(demapped(self, 0), slicer, encoder(relay_code), bpsk_mapper(), self)
        self.connect((slicer, 1), (self, 1))


class sink(gr.hier_block2):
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
        from_relay = () if relay_code is None else (COMPLEX, COMPLEX, FLOAT)
        super().__init__("ra_relay_sink", streams(COMPLEX, COMPLEX, *from_relay), streams(BIT))
        decoder = choice("decoder", decoder, DECODERS)
        if relay_code is None:
            self.connect(demapped(self, 0), ra_decoder(source_code, iterations), self)
            return
        joint = ra_relay_decoder(source_code, relay_code, decoder, iterations)
        self.connect(demapped(self, 0), joint, self)
        self.connect(demapped(self, 2), (joint, 1))
        self.connect((self, 4), (joint, 2))
