# SPDX-License-Identifier: GPL-3.0-or-later
"""The network on radios, where every symbol has its own state and no node knows another's.

The sensors, detectors and decoders are the simulation's. The radio layer applies the destination's
weights, since they must reach its training too, and the relay sends each XOR from one antenna.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from gnuradio import gr

from ..._native import encoder, mimo_demapper, pnc_decoder, ra_decoder, viterbi_decoder
from ...base.streams import BIT, COMPLEX, bpsk_mapper, join, ports, streams
from ...codes.ra_code import RaCode
from ...network.network import AntennaBurst, Flow, Network, Port
from ...radio.radio_block import frame_function
from ...radio.slots import COLUMNS
from .feedback import PrecoderDesigner, control_code, read_weights
from .nodes import Shape, sensor, sent, without_own, xors_heard

MAX_SENSORS = 6
"""Beyond this, no detector is fast enough with a state for each symbol."""


@dataclass(frozen=True)
class Receiving:
    detector: str
    decoder: str
    iterations: int
    detector_passes: int


class relay(gr.hier_block2):
    """Inputs: Q antennas and their states; if `align`, the sounding.

    Outputs: each pair's XOR as symbols; if `align`, the control burst's.
    """

    def __init__(self, code: RaCode, shape: Shape, align: bool, how: Receiving) -> None:
        k, q = shape.sensors, shape.relay_antennas
        super().__init__(
            "pnc_relay", streams(*[COMPLEX] * (q + 1 + align)), streams(*[COMPLEX] * (k + align))
        )
        receiver = pnc_decoder(
            code, k, q, how.detector, how.decoder, how.iterations, how.detector_passes, code.n
        )
        for port, xor in enumerate(xors_heard(self, shape, receiver)):
            self.connect(xor, encoder(code), bpsk_mapper(), (self, port))
        if align:
            gains = COLUMNS * q * (k + shape.destination_antennas)
            design = frame_function(
                "pnc_feedback", (np.complex64, np.uint8), gains, PrecoderDesigner(shape)
            )
            self.connect(
                (self, q + 1), design, encoder(control_code(shape)), bpsk_mapper(), (self, k)
            )


class destination(gr.hier_block2):
    """Inputs: K streams of bits; N antennas and their states; if `align`, the same for control.

    Outputs: K streams of symbols; each sensor's bits; if `align`, weights.
    """

    def __init__(self, code: RaCode, shape: Shape, align: bool, iterations: int) -> None:
        k, n = shape.sensors, shape.destination_antennas
        inputs = streams(*[BIT] * k, *[COMPLEX] * (n + 1) * (1 + align))
        super().__init__(
            "pnc_destination", inputs, streams(*[COMPLEX] * k, *[BIT] * k, *[COMPLEX] * align)
        )
        equaliser = mimo_demapper(code.n, k, n, "ml", code.n)
        join(self, ports(self, k, n + 1), equaliser)
        for stream, own in enumerate(ports(self, 0, k)):
            self.connect(sent(self, own, code, stream + 1, "destination"), (self, stream))
            decoder = ra_decoder(code, iterations)
            self.connect((equaliser, stream), decoder)
            self.connect(without_own(self, decoder, own, code.k, stream + 1), (self, k + stream))
        if align:
            control = control_code(shape)
            demapper = mimo_demapper(control.n, 1, n, "ml", control.n)
            join(self, ports(self, k + n + 1, n + 1), demapper)
            reader = frame_function(
                "pnc_weights", (np.uint8, np.complex64), control.k, partial(read_weights, shape)
            )
            self.connect(demapper, viterbi_decoder(control), reader, (self, 2 * k))


def _overlapping(
    symbols: int, listener: Port, senders: list[tuple[Port, str, int]], weights: Port | None = None
) -> list[AntennaBurst]:
    """One slot, from each sender's port, link and antenna. `weights` apply to their own node."""
    return [
        AntennaBurst(
            port,
            symbols,
            {listener: link},
            answers=port.node == "relay",
            shares_slot=index > 0,
            antenna=antenna,
            overlaps=True,
            weights=weights if weights and weights.node == port.node else None,
        )
        for index, (port, link, antenna) in enumerate(senders)
    ]


def network(code: RaCode, shape: Shape, names: list[str], align: bool, how: Receiving) -> Network:
    k, q, n = shape.sensors, shape.relay_antennas, shape.destination_antennas
    if k > MAX_SENSORS:
        raise ValueError(f"on radios, sensors must be at most {MAX_SENSORS}, not {k}")
    nodes = {name: sensor(code, j, how.iterations, code.n) for j, name in enumerate(names, start=1)}
    nodes["relay"] = relay(code, shape, align, how)
    nodes["destination"] = destination(code, shape, align, how.iterations)
    up = [Flow(Port(name), Port("destination", k + j), code.k) for j, name in enumerate(names)]
    down = [Flow(Port("destination", j), Port(name, 1), code.k) for j, name in enumerate(names)]

    sensors = [(Port(name), "sr", 0) for name in names]
    theirs = [(Port("destination", j), "dr", j) for j in range(n)]
    weights = Port("destination", 2 * k) if align else None
    bursts = _overlapping(code.n, Port("relay"), sensors + theirs[:k], weights)
    answer = partial(AntennaBurst, answers=True)
    if align:
        bursts += _overlapping(0, Port("relay", q + 1), sensors + theirs)
        control = {Port("destination", k + n + 1): "rd"}
        bursts += [answer(Port("relay", k), control_code(shape).n, control, interleaved=True)]
    if k == 1:
        bursts += [
            answer(Port("relay"), code.n, {Port(names[0], 1): "rs", Port("destination", 1): "rd"})
        ]
    else:
        bursts += [
            answer(Port("relay", j), code.n, {Port(name, 1): "rs"}, antenna=j)
            for j, name in enumerate(names)
        ]
        xors = [(Port("relay", j), "rd", j) for j in range(k)]
        bursts += _overlapping(code.n, Port("destination", k), xors)
    return Network(nodes, up + down, bursts, antennas={"relay": q, "destination": n})
