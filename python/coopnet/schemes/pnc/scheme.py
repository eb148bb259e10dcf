# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `pnc`, and its wiring."""

from dataclasses import dataclass
from functools import cached_property

from ..._native import pnc_decoder, pnc_precoder
from ...codes.ra_code import RaCode
from ...modulation.pairs import DETECTORS, XOR_DECODERS
from ...network.network import Flow, MimoSlots, Network, Port
from ...network.scheme import Scheme, setting
from . import first_slot, on_air, store_and_forward
from .nodes import DOWNLINKS, PRECODERS, Shape, destination, relay, sensor

MAX_ROUND_SYMBOLS = 2**26


def _ports(node: str, first: int, count: int) -> list[Port]:
    return [Port(node, first + index) for index in range(count)]


@dataclass(frozen=True)
class Pnc(Scheme):
    """K sensors and a destination exchange 2K messages through a relay, in K + 2 slots."""

    name = "pnc"
    links = {
        "sr": "sensors to relay",
        "dr": "destination to relay",
        "rs": "relay to sensors",
        "rd": "relay to destination",
    }

    sensors: int = setting(4, "K, from 1 to 16.")
    relay_antennas: int | None = setting(None, "Q; K unless given.", whole=True)
    destination_antennas: int | None = setting(
        None, "N; unless given, Q + 2, or Q on radios.", whole=True
    )
    k: int = setting(2000, "Information bits per frame.")
    repeat: int = setting(3, "Copies of each bit. The code is not systematic.")
    code_seed: int = setting(0, "Chooses the interleaver.")
    precoder: str = setting(
        "auto",
        "Align each stream with its sensor? 'auto' does, except on radios.",
        ("auto", *PRECODERS),
    )
    alpha: float | None = setting(None, "Fix the power ratio, and lift the power limit.")
    detector: str = setting("sphere", "The relay's soft detector.", DETECTORS)
    decoder: str = setting("acnc", "The relay's decoder of each XOR.", XOR_DECODERS)
    detector_passes: int = setting(1, "Detect again, with what the decoders have learnt.")
    iterations: int = setting(50, "Most decoder iterations per frame and pass.")
    downlink: str = setting("matched", "The return slots' weights.", DOWNLINKS)
    measure: str = setting("ends", "'relay' stops at the first slot's XOR.", ("ends", "relay"))
    network_coding: bool = setting(True, "Without it, plain store-and-forward in 4K slots.")

    @cached_property
    def code(self) -> RaCode:
        return RaCode(self.k, self.repeat, systematic=False, seed=self.code_seed)

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.sensors, self.relay_antennas, self.destination_antennas)

    @property
    def _precoder(self) -> str:
        return "align" if self.precoder == "auto" else self.precoder

    @property
    def _sensors(self) -> list[str]:
        return [f"sensor{number}" for number in range(1, self.sensors + 1)]

    def _shared_slot(self, informed: Port) -> MimoSlots:
        k, n = self.sensors, self.shape.destination_antennas
        # With a fixed alpha the power varies with the channel; count what arrives.
        power = k * self.alpha if self.alpha else (n if self._precoder == "align" else k)
        return MimoSlots(
            self.code.n,
            senders=[*map(Port, self._sensors), *_ports("destination", 0, n)],
            listeners=_ports("relay", 0, self.shape.relay_antennas),
            links=["sr"] * k + ["dr"] * n,
            informed=informed,
            power=k + power,
        )

    def network(self) -> Network:
        if self.alpha is not None and not 1e-6 <= self.alpha <= 1e6:
            raise ValueError(f"alpha must be from 1e-6 to 1e6, not {self.alpha:g}")
        symbols = self.code.n * (self.sensors + 1) * self.shape.relay_antennas
        if symbols > MAX_ROUND_SYMBOLS:
            raise ValueError(
                f"the relay would send {symbols:,} symbols a round, over the limit of "
                f"{MAX_ROUND_SYMBOLS:,}; lower k, or use fewer sensors"
            )
        if self.network_coding:
            return self._both_ways() if self.measure == "ends" else self._first_slot()
        if self.measure == "relay":
            raise ValueError("without network coding the relay has no XOR to measure")
        return store_and_forward.network(self.code, self._sensors, self.iterations)

    def radio_network(self) -> Network:
        if self.measure == "relay" or not self.network_coding:
            return self.network()
        if self.alpha is not None or self.downlink == "published":
            raise ValueError("alpha and downlink need channels that only a simulation knows")
        q = self.shape.relay_antennas
        shape = Shape(self.sensors, q, self.destination_antennas or q)
        how = on_air.Receiving(self.detector, self.decoder, self.iterations, self.detector_passes)
        return on_air.network(self.code, shape, self._sensors, self.precoder == "align", how)

    def _both_ways(self) -> Network:
        code, shape, names = self.code, self.shape, self._sensors
        k, q, n = shape.sensors, shape.relay_antennas, shape.destination_antennas
        receiving = (self.detector, self.decoder, self.iterations, self.detector_passes)
        nodes = {name: sensor(code, j, self.iterations) for j, name in enumerate(names, start=1)}
        nodes["relay"] = relay(code, shape, *receiving, self.downlink)
        nodes["destination"] = destination(
            code, shape, self._precoder, self.alpha, self.downlink, self.iterations
        )
        up = [
            Flow(Port(name), Port("destination", n + 1 + j), code.k) for j, name in enumerate(names)
        ]
        down = [Flow(Port("destination", j), Port(name, 1), code.k) for j, name in enumerate(names)]
        return_slots = MimoSlots(
            code.n,
            senders=_ports("relay", 0, q),
            listeners=[*(Port(name, 1) for name in names), *_ports("destination", k + 1, n)],
            links=["rs"] * k + ["rd"] * n,
            informed=Port("relay", q + 1),
            power=2 * k if k > 1 else 1,
            slots=[*range(k), *[shape.return_slots - 1] * n],
        )
        wires = [
            (Port("destination", n), Port("relay", q)),
            *((Port("relay", q + j), Port(name, 2)) for j, name in enumerate(names)),
            (Port("relay", q + k), Port("destination", k + 1 + n)),
        ]
        slots = [self._shared_slot(Port("destination", k)), return_slots]
        return Network(nodes, up + down, mimo=slots, wires=wires)

    def _first_slot(self) -> Network:
        code, shape, names = self.code, self.shape, self._sensors
        k, q, n = shape.sensors, shape.relay_antennas, shape.destination_antennas
        decoder = pnc_decoder(
            code, k, q, self.detector, self.decoder, self.iterations, self.detector_passes
        )
        precoder = pnc_precoder(code.n, shape, self._precoder, self.alpha or 0)
        nodes = {name: first_slot.sensor(code, j) for j, name in enumerate(names, start=1)}
        nodes["relay"] = first_slot.scored_relay(shape, code.k, decoder)
        nodes["destination"] = first_slot.destination(code, shape, precoder)
        return Network(
            nodes,
            [Flow(Port(name), Port("relay", j), code.k) for j, name in enumerate(names)],
            mimo=[self._shared_slot(Port("destination"))],
            wires=list(
                zip(_ports("destination", n, k + 1), _ports("relay", q, k + 1), strict=True)
            ),
            unscored_bits=k * code.k,
        )
