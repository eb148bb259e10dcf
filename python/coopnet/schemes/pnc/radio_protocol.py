# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios' protocol, in which every symbol has its own state and no node knows another's.

The sensors, detectors and decoders are those of the paper's. The air applies the destination's
weights, since they must reach its training too, and the relay sends each XOR from one antenna.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._native import encoder, mapper, mimo_demapper, pnc_decoder, viterbi_decoder
from ...base.functions import Items, function_block
from ...base.streams import COMPLEX, join
from ...codes.ra_code import RaCode
from ...modulation.modulation import BPSK
from ...network import (
    Fading,
    Network,
    NodeBlock,
    Slot,
    Transmission,
    heard_port,
    packet_port,
    sent_port,
    wire_port,
)
from ...network.round import SUBCARRIERS
from .feedback import PrecoderDesigner, control_code, read_weights
from .nodes import Shape, decode_returned, exchange, numbered, sensor, sent, xors_heard

MAX_SENSORS = 6
"""Beyond this, no detector is fast enough with a state for each symbol."""


@dataclass(frozen=True)
class Receiving:
    detector: str
    decoder: str
    iterations: int
    detector_passes: int


class relay(NodeBlock):
    """From the shared slot to each pair's XOR; and if `align`, from a sounding to the control."""

    def __init__(self, code: RaCode, shape: Shape, align: bool, how: Receiving) -> None:
        k, q = shape.sensors, shape.relay_antennas
        inputs, xors = {"shared": heard_port(antennas=q)}, numbered("xor", k, sent_port())
        super().__init__(
            "pnc_relay",
            inputs | ({"sounding": {"gains": COMPLEX}} if align else {}),
            xors | ({"control": sent_port()} if align else {}),
            depends={"control": ["sounding"]} if align else {},
        )
        receiver = pnc_decoder(
            code, k, q, how.detector, how.decoder, how.iterations, how.detector_passes, code.n
        )
        for port, xor in zip(xors, xors_heard(self, shape, receiver), strict=True):
            self.connect(xor, encoder(code), mapper(BPSK), self.output(port))
        if align:
            control, designer = control_code(shape), PrecoderDesigner(shape)
            design = function_block(
                lambda soundings: [designer(each) for each in soundings],
                [(np.complex64, SUBCARRIERS * q * (k + shape.destination_antennas))],
                [(np.uint8, control.k)],
            )
            sending = encoder(control), mapper(BPSK), self.output("control")
            self.connect(self.input("sounding"), design, *sending)


class destination(NodeBlock):
    """Sends each sensor a stream, and hears the XORs. If `align`, turns control into weights."""

    def __init__(self, code: RaCode, shape: Shape, align: bool, iterations: int) -> None:
        k, n = shape.sensors, shape.destination_antennas
        packets, heard = numbered("packets", k, packet_port()), heard_port(antennas=n)
        streams = numbered("stream", k, sent_port())
        super().__init__(
            "pnc_destination",
            packets | {"relay": heard} | ({"control": heard} if align else {}),
            streams | packets | ({"weights": wire_port()} if align else {}),
            depends=dict.fromkeys(streams, packets)
            | ({"weights": {"control": heard}} if align else {}),
        )
        for number, (own, port) in enumerate(zip(packets, streams, strict=True), start=1):
            self.connect(
                sent(self, self.input(own), code, number, "destination"), self.output(port)
            )
        decode_returned(self, mimo_demapper(code.n, k, n, "ml", code.n), code, k, iterations)
        if align:
            control, size = control_code(shape), k * n * SUBCARRIERS
            demapper = mimo_demapper(control.n, 1, n, "ml", control.n)
            join(self, self.signal("control"), demapper)

            def weights(messages: Items) -> list[Items]:
                # No weights become zeros, which keep the last.
                return [np.resize(read_weights(shape, bits), size) for bits in messages]

            reader = function_block(weights, [(np.uint8, control.k)], [(np.complex64, size)])
            self.connect(demapper, viterbi_decoder(control), reader, self.output("weights"))


def network(
    code: RaCode, shape: Shape, names: list[str], align: bool, how: Receiving, coherence: int
) -> Network:
    k, q, n = shape.sensors, shape.relay_antennas, shape.destination_antennas
    if k > MAX_SENSORS:
        raise ValueError(f"on radios, sensors must be at most {MAX_SENSORS}, not {k}")
    nodes = {name: sensor(code, j, how.iterations, code.n) for j, name in enumerate(names, start=1)}
    nodes["relay"] = relay(code, shape, align, how)
    nodes["destination"] = destination(code, shape, align, how.iterations)

    send = partial(Transmission, fading=Fading(rounds=coherence))
    weights = "destination.weights" if align else None
    shared = [send(name, code.n, {"relay.shared": "sr"}) for name in names] + [
        send(
            f"destination.stream{j + 1}", code.n, {"relay.shared": "dr"}, antenna=j, weights=weights
        )
        for j in range(k)
    ]
    slots = [Slot(shared)]
    if align:
        sounding = [send(name, 0, {"relay.sounding": "sr"}) for name in names]
        sounding += [send("destination", 0, {"relay.sounding": "dr"}, antenna=j) for j in range(n)]
        control = send(
            "relay.control", control_code(shape).n, {"destination.control": "rd"}, delay=1
        )
        slots += [Slot(sounding), Slot(control, interleaved=True)]
    if k == 1:
        slots += [Slot(send("relay.xor1", code.n, {names[0]: "rs", "destination": "rd"}))]
    else:
        xors = [partial(send, f"relay.xor{j + 1}", code.n, antenna=j) for j in range(k)]
        slots += [Slot(xor({name: "rs"})) for xor, name in zip(xors, names, strict=True)]
        slots += [Slot([xor({"destination": "rd"}) for xor in xors])]
    return Network(nodes, exchange(names, code.k), slots, antennas={"relay": q, "destination": n})
