# SPDX-License-Identifier: GPL-3.0-or-later
"""The three kinds of node. K is the sensors, Q the relay's antennas and N the destination's.

Each has a sending half and a receiving half, which no stream joins in a loop. A state is a matrix,
row by row, scaled to noise of unit power; a frame has `states` of them, for equal runs of symbols.
The network's state is (Q, K + N): a column for each sensor, then for each destination antenna.
"""

from collections.abc import Sequence
from typing import Any

from ... import _native
from ..._native import (
    encoder,
    mapper,
    mimo_demapper,
    pnc_beamformer,
    pnc_decoder,
    pnc_precoder,
    ra_decoder,
    xor_frames,
)
from ...base import values
from ...base.streams import join, ports
from ...codes.ra_code import RaCode
from ...modulation.modulation import BPSK
from ...network import Flow, NodeBlock, heard_port, packet_port, sent_port, wire_port
from ...network.nodes import PortType
from ..masks import mask, masked_symbols

PRECODERS = ("align", "none")
DOWNLINKS = ("matched", "published")


class Shape(_native.NetworkShape):
    """How many sensors and antennas there are.

    Args:
        sensors: K, 1 to 16.
        relay_antennas: Q, from K to 30. None is K.
        destination_antennas: N, from Q to 32. None is Q + 2.
    """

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

    @property
    def mean_alpha(self) -> float:
        """The paper's alpha, at which the destination's mean power is N on equal Rayleigh links."""
        k, q, n = self.sensors, self.relay_antennas, self.destination_antennas
        if n == q:
            raise ValueError(
                f"with {n} antennas at both the destination and the relay, the precoder's mean "
                "power is infinite, so alpha cannot be 'mean'; give the destination more"
            )
        return n * (n - q) / (q * k)

    def __reduce__(self) -> tuple[Any, ...]:
        return Shape, (self.sensors, self.relay_antennas, self.destination_antennas)

    def __str__(self) -> str:
        return f"K={self.sensors} Q={self.relay_antennas} N={self.destination_antennas}"


def numbered(name: str, count: int, port: PortType) -> dict[str, PortType]:
    """Ports of one type, from "name1" on."""
    return {f"{name}{number}": port for number in range(1, count + 1)}


def exchange(sensors: Sequence[str], k: int) -> list[Flow]:
    """Each sensor's flow to the destination, and then those back."""
    ends = [(name, f"destination.packets{j}") for j, name in enumerate(sensors, start=1)]
    return [Flow(a, b, k) for a, b in ends] + [Flow(b, a, k) for a, b in ends]


def sent(node: NodeBlock, packets: Any, code: RaCode, number: int, sender: str) -> Any:
    """The symbols of one end's packets."""
    return masked_symbols(node, packets, code, f"pnc {sender} {number}")[1]


def without_own(node: NodeBlock, xor: Any, own: Any, k: int, number: int) -> Any:
    """The other end's packets."""
    both_masks = mask(k, f"pnc sensor {number}", f"pnc destination {number}")
    block = xor_frames(both_masks, 2, keep_empty=True)
    join(node, [xor, own], block)
    return block


def precoder_outputs(shape: Shape) -> dict[str, PortType]:
    """The destination's antennas, and the state that the relay then sees."""
    return numbered("antenna", shape.destination_antennas, sent_port()) | {"state": wire_port()}


def precode(
    node: NodeBlock, shape: Shape, packets: Sequence[Any], code: RaCode, precoder: pnc_precoder
) -> None:
    """Joins the destination's sending half to its input "channels" and its `precoder_outputs`."""
    symbols = [sent(node, each, code, j, "destination") for j, each in enumerate(packets, start=1)]
    join(node, [*symbols, node.input("channels")], precoder)
    for number, name in enumerate(precoder_outputs(shape)):
        node.connect((precoder, number), node.output(name))


def xors_heard(node: NodeBlock, shape: Shape, decoder: pnc_decoder) -> list[Any]:
    """Each pair's XOR, from the relay's input "shared"."""
    join(node, node.signal("shared"), decoder)
    decoder._check_senders()
    return ports(decoder, 0, shape.sensors)


def decode_returned(
    node: NodeBlock, equaliser: Any, code: RaCode, sensors: int, iterations: int
) -> None:
    """Joins the destination's receiving half to its input "relay" and its ports of packets."""
    join(node, node.signal("relay"), equaliser)
    for number in range(1, sensors + 1):
        decoder, port = ra_decoder(code, iterations), f"packets{number}"
        node.connect((equaliser, number - 1), decoder)
        node.connect(
            without_own(node, decoder, node.input(port), code.k, number), node.output(port)
        )


class sensor(NodeBlock):
    """Send packets in the shared slot, and get the destination's from the relay's XOR.

    Inputs: uint8 bits, `code.k` per frame; the complex64 symbols of its return slot, `code.n` per
    frame; their complex64 gain, `states` per frame.

    Outputs: complex64 symbols, `code.n` per frame; the destination's uint8 bits, `code.k` per
    frame.

    Args:
        code: The `RaCode` of all nodes.
        number: Which sensor, from 1. It must match its column of the channel.
        iterations: The most per frame, 1 to 10,000.
        states: Channel states per frame, each for an equal run of its symbols; 1 to `code.n`.
    """

    def __init__(
        self, code: RaCode, number: int = 1, iterations: int = 50, states: int = 1
    ) -> None:
        super().__init__(
            "pnc_sensor",
            {"packets": packet_port(), "relay": heard_port()},
            {"symbols": sent_port(), "packets": packet_port()},
            depends={"symbols": ["packets"]},
        )
        number = values.whole_number("number", number, lowest=1)
        self.connect(sent(self, self, code, number, "sensor"), self)

        demapper, decoder = mimo_demapper(code.n, 1, 1, "ml", states), ra_decoder(code, iterations)
        join(self, self.signal("relay"), demapper)
        self.connect(demapper, decoder)
        self.connect(without_own(self, decoder, self, code.k, number), self.output("packets"))


class relay(NodeBlock):
    """Decode each pair's XOR from the shared slot, and send it back to both ends.

    Inputs: Q antennas' symbols, `code.n` per frame; the state that they see, (Q, 2K); the network's
    state for the way back, (Q, K + N).

    Outputs: Q antennas' symbols, with `shape.return_slots` slots of `code.n` in a row per frame;
    the gain that each sensor then sees; the state that the destination sees, (N, K).

    All are complex64. A state is a matrix of gains, row by row, as in `pnc_precoder`.

    Args:
        code: The `RaCode` of all nodes.
        shape: A `Shape`, of K sensors, Q relay antennas and N destination antennas.
        detector: "sphere", "ml" for K up to 6, "wl-mmse", "wl-zf" or "zf", as in `pnc_decoder`.
        decoder: "acnc", "acnc3", "cnc1" or "cnc2", likewise.
        iterations: The most per frame and pass, 1 to 10,000.
        detector_passes: 1 to 20. Each further one detects again with what the decoder has learnt,
            and needs "acnc" or "acnc3".
        downlink: "matched" or "published", as in `pnc_beamformer`. Relay and destination need the
            same.
        states: Channel states per frame, each for an equal run of its symbols; 1 to `code.n`.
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
        outputs = numbered("antenna", q, sent_port()) | numbered("gain", k, wire_port())
        outputs["state"] = wire_port()
        super().__init__(
            "pnc_relay", {"shared": heard_port(antennas=q), "channels": wire_port()}, outputs
        )
        receiver = pnc_decoder(code, k, q, detector, decoder, iterations, detector_passes, states)
        beamformer = pnc_beamformer(code.n, shape, downlink, states)
        for port, xor in enumerate(xors_heard(self, shape, receiver)):
            self.connect(xor, encoder(code), mapper(BPSK), (beamformer, port))
        self.connect(self.input("channels"), (beamformer, k))
        for number, name in enumerate(outputs):
            self.connect((beamformer, number), self.output(name))


class destination(NodeBlock):
    """Send a packet to each sensor in the shared slot, and get each one's from the relay's XORs.

    Inputs: uint8 bits for each of the K sensors, `code.k` per frame; the network's state,
    (Q, K + N); N antennas' symbols of its return slot; the state that they see, (N, K).

    Outputs: N antennas' symbols; the state that the relay sees, (Q, 2K); each sensor's uint8 bits.

    Symbols are complex64, `code.n` per frame. A state is a matrix of complex64 gains, row by row,
    as in `pnc_precoder`.

    Args:
        code: The `RaCode` of all nodes.
        shape: A `Shape`, of K sensors, Q relay antennas and N destination antennas.
        precoder: "align" makes stream j arrive along sensor j. "none" sends it from antenna j.
        alpha: None or 0 keeps the total power within N. From 1e-6 to 1e6 it lifts that limit, and
            fixes the ratio of a stream's power to its sensor's.
        downlink: "matched" or "published", as in `pnc_beamformer`. Relay and destination need the
            same.
        iterations: The most per frame, 1 to 10,000.
        states: Channel states per frame, each for an equal run of its symbols; 1 to `code.n`.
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
        packets = numbered("packets", k, packet_port())
        super().__init__(
            "pnc_destination",
            packets | {"channels": wire_port(), "relay": heard_port(antennas=n)},
            precoder_outputs(shape) | packets,
            depends={name: [*packets, "channels"] for name in precoder_outputs(shape)},
        )
        weighing = pnc_precoder(code.n, shape, precoder, alpha or 0, states)
        precode(self, shape, [self.input(name) for name in packets], code, weighing)

        published = values.choice("downlink", downlink, DOWNLINKS) == "published"
        equaliser = mimo_demapper(code.n, k, n, "zf" if published else "wl-mmse", states)
        decode_returned(self, equaliser, code, k, iterations)
