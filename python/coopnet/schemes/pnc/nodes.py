# SPDX-License-Identifier: GPL-3.0-or-later
"""The three kinds of node. K is the sensors, Q the relay's antennas and N the destination's.

Each has a sending half and a receiving half, which no stream joins in a loop. A state is a matrix,
row by row, scaled to noise of unit power; a frame has `states` of them, for equal runs of symbols.
The network's state is (Q, K + N): a column for each sensor, then for each destination antenna.
"""

from collections.abc import Sequence
from typing import Any

from gnuradio import gr

from ... import _native
from ..._native import (
    encoder,
    mimo_demapper,
    pnc_beamformer,
    pnc_decoder,
    pnc_precoder,
    ra_decoder,
    xor_frames,
)
from ...base import values
from ...base.streams import BIT, COMPLEX, bpsk_mapper, join, ports, streams
from ...codes.ra_code import RaCode
from ..masks import mask, masked_symbols

PRECODERS = ("align", "none")
DOWNLINKS = ("matched", "published")


class Shape(_native.NetworkShape):
    """How many sensors and antennas there are. By default Q = K and N = Q + 2."""

    def __init__(
        self,
        sensors: int = 4,
        relay_antennas: int | None = None,
        destination_antennas: int | None = None,
    ) -> None:
        k = values.whole_number("sensors", sensors)
        q = k if relay_antennas is None else values.whole_number("relay_antennas", relay_antennas)
        n = q + 2 if destination_antennas is None else destination_antennas
        super().__init__(k, q, values.whole_number("destination_antennas", n))

    def __reduce__(self) -> tuple[Any, ...]:
        return Shape, (self.sensors, self.relay_antennas, self.destination_antennas)

    def __str__(self) -> str:
        return f"K={self.sensors} Q={self.relay_antennas} N={self.destination_antennas}"


def sent(node: gr.hier_block2, packets: Any, code: RaCode, number: int, sender: str) -> Any:
    """The symbols of one end's packets."""
    return masked_symbols(node, packets, code, f"pnc {sender} {number}")[1]


def without_own(node: gr.hier_block2, xor: Any, own: Any, k: int, number: int) -> Any:
    """The other end's packets."""
    both_masks = mask(k, f"pnc sensor {number}", f"pnc destination {number}")
    block = xor_frames(both_masks, 2, keep_empty=True)
    join(node, [xor, own], block)
    return block


def precode(
    node: gr.hier_block2, packets: Sequence[Any], state: Any, code: RaCode, precoder: pnc_precoder
) -> None:
    """Joins the destination's sending half to the node's first N + 1 outputs."""
    symbols = [sent(node, each, code, j, "destination") for j, each in enumerate(packets, start=1)]
    join(node, [*symbols, state], precoder)
    join(node, ports(precoder, 0, precoder.output_signature().max_streams()), node)


def xors_heard(node: gr.hier_block2, shape: Shape, decoder: pnc_decoder) -> list[Any]:
    """Each pair's XOR, from the node's first Q + 1 inputs."""
    join(node, ports(node, 0, shape.relay_antennas + 1), decoder)
    decoder._check_senders()
    return ports(decoder, 0, shape.sensors)


class sensor(gr.hier_block2):
    """Send packets in the shared slot, and get the destination's from the relay's XOR.

    Inputs: bits; the symbols of its return slot; their gain, ``states`` per frame.
    Outputs: symbols; the destination's bits. Sensors are numbered from 1.
    """

    def __init__(
        self, code: RaCode, number: int = 1, iterations: int = 50, states: int = 1
    ) -> None:
        super().__init__("pnc_sensor", streams(BIT, COMPLEX, COMPLEX), streams(COMPLEX, BIT))
        number = values.whole_number("number", number, lowest=1)
        self.connect(sent(self, self, code, number, "sensor"), self)

        demapper, decoder = mimo_demapper(code.n, 1, 1, "ml", states), ra_decoder(code, iterations)
        join(self, ports(self, 1, 2), demapper)
        self.connect(demapper, decoder)
        self.connect(without_own(self, decoder, self, code.k, number), (self, 1))


class relay(gr.hier_block2):
    """Decode each pair's XOR from the shared slot, and send it back to both ends.

    Inputs: Q antennas; the state that they see, (Q, 2K); the network's state for the way back.
    Outputs: Q antennas, each with all return slots of a frame in a row; the gain that each sensor
    then sees; the state that the destination sees, (N, K).
    """

    def __init__(
        self,
        code: RaCode,
        shape: Shape,
        detector: str = "sphere",
        decoder: str = "acnc",
        iterations: int = 50,
        detector_passes: int = 1,
        downlink: str = "matched",
        states: int = 1,
    ) -> None:
        k, q = shape.sensors, shape.relay_antennas
        super().__init__(
            "pnc_relay", streams(*[COMPLEX] * (q + 2)), streams(*[COMPLEX] * (q + k + 1))
        )
        receiver = pnc_decoder(code, k, q, detector, decoder, iterations, detector_passes, states)
        beamformer = pnc_beamformer(code.n, shape, downlink, states)
        for port, xor in enumerate(xors_heard(self, shape, receiver)):
            self.connect(xor, encoder(code), bpsk_mapper(), (beamformer, port))
        self.connect((self, q + 1), (beamformer, k))
        join(self, ports(beamformer, 0, q + k + 1), self)


class destination(gr.hier_block2):
    """Send a packet to each sensor in the shared slot, and get each one's from the relay's XORs.

    Inputs: K streams of bits; the network's state; N antennas; the state that they see, (N, K).
    Outputs: N antennas; the state that the relay sees, (Q, 2K); each sensor's bits.
    """

    def __init__(
        self,
        code: RaCode,
        shape: Shape,
        precoder: str = "align",
        alpha: float | None = None,
        downlink: str = "matched",
        iterations: int = 50,
        states: int = 1,
    ) -> None:
        k, n = shape.sensors, shape.destination_antennas
        inputs, outputs = [BIT] * k + [COMPLEX] * (n + 2), [COMPLEX] * (n + 1) + [BIT] * k
        super().__init__("pnc_destination", streams(*inputs), streams(*outputs))
        own = ports(self, 0, k)
        precode(
            self, own, (self, k), code, pnc_precoder(code.n, shape, precoder, alpha or 0, states)
        )

        published = values.choice("downlink", downlink, DOWNLINKS) == "published"
        equaliser = mimo_demapper(code.n, k, n, "zf" if published else "wl-mmse", states)
        join(self, ports(self, k + 1, n + 1), equaliser)
        for stream in range(k):
            decoder = ra_decoder(code, iterations)
            self.connect((equaliser, stream), decoder)
            packets = without_own(self, decoder, own[stream], code.k, stream + 1)
            self.connect(packets, (self, n + 1 + stream))
