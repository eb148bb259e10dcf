# SPDX-License-Identifier: GPL-3.0-or-later
"""The three nodes. A channel gain is scaled to noise of unit power, as `link` gives it."""

from ... import _native
from ..._native import encoder, ra_decoder, ra_relay_decoder, relay_slicer
from ...base.values import choice
from ...codes.ra_code import RaCode
from ...modulation.modulation import Modulation
from ...network import HeaderField, NodeBlock, heard_port, packet_mapper, packet_port, sent_port

DECODERS = ("parallel", "serial")
RELIABILITY = HeaderField("reliability", signed=True, step=1 / 256)


class sensor(NodeBlock):
    """Encode packets and send them.

    Input: uint8 bits, `code.k` per frame.

    Output: the complex64 symbols of `code.n` bits per frame.

    Args:
        code: The sensor's `RaCode`.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
    """

    def __init__(self, code: RaCode, modulation: str | Modulation = "bpsk") -> None:
        super().__init__("ra_relay_sensor", {"packets": packet_port()}, {"symbols": sent_port()})
        self.connect(self, encoder(code), packet_mapper(Modulation.named(modulation), code.n), self)


class relay(NodeBlock):
    """Hard-decide the sensor's word, and forward a share of it under the relay's own code.

    Inputs: the complex64 symbols of `source_code.n` bits per frame, and the gain of each, as from a
    `link`.

    Outputs: the complex64 symbols of `relay_code.n` bits per frame; and one float32 per frame, the
    decisions' reliability, ln((1 - p)/p) for an error rate p.

    Args:
        source_code: The sensor's `RaCode`.
        relay_code: The relay's. Its `k` is the decisions per frame, at most `source_code.n`.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
    """

    def __init__(
        self, source_code: RaCode, relay_code: RaCode, modulation: str | Modulation = "bpsk"
    ) -> None:
        super().__init__(
            "ra_relay_relay", {"sensor": heard_port()}, {"symbols": sent_port(RELIABILITY.name)}
        )
        _native.require_relay_fits(source_code, relay_code)
        slicer = relay_slicer(source_code.n, relay_code.k)
        chosen = Modulation.named(modulation)
        heard = self.demapped("sensor", chosen, source_code.n)
        self.connect(heard, slicer, encoder(relay_code), packet_mapper(chosen, relay_code.n), self)
        self.connect((slicer, 1), self.output("symbols", RELIABILITY.name))


class sink(NodeBlock):
    """Decode the sensor's packets, with the help of any relay.

    Inputs: the sensor's complex64 symbols and the gain of each, as from a `link`; then the relay's;
    then its float32 reliability, one per frame.

    Output: uint8 bits, `source_code.k` per frame.

    Args:
        source_code: The sensor's `RaCode`.
        relay_code: The relay's. None leaves out the relay's three inputs.
        decoder: "parallel" passes messages both ways between the codes. "serial" decodes the
            relay's word first, and is weaker where that does not decode alone.
        iterations: The most per frame, 1 to 10,000.
        modulation: A `Modulation` or its name, such as "qpsk"; the same at all nodes.
    """

    def __init__(
        self,
        source_code: RaCode,
        relay_code: RaCode | None = None,
        decoder: str = "parallel",
        iterations: int = 50,
        modulation: str | Modulation = "bpsk",
    ) -> None:
        from_relay = {} if relay_code is None else {"relay": heard_port(RELIABILITY.name)}
        super().__init__(
            "ra_relay_sink", {"sensor": heard_port(), **from_relay}, {"packets": packet_port()}
        )
        decoder = choice("decoder", decoder, DECODERS)
        chosen = Modulation.named(modulation)
        direct = self.demapped("sensor", chosen, source_code.n)
        if relay_code is None:
            self.connect(direct, ra_decoder(source_code, iterations), self)
            return
        joint = ra_relay_decoder(source_code, relay_code, decoder, iterations)
        self.connect(direct, joint, self)
        self.connect(self.demapped("relay", chosen, relay_code.n), (joint, 1))
        self.connect(self.input("relay", RELIABILITY.name), (joint, 2))
