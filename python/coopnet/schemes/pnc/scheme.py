# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `pnc`, and its wiring."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._native import pnc_decoder, pnc_precoder
from ...base import values
from ...codes.ra_code import RaCode
from ...modulation.pairs import DETECTORS, XOR_DECODERS
from ...network import Fading, Flow, Network, Scheme, Slot, Transmission, Wire, setting
from ...network.settings import fixed_modulation
from . import first_slot, radio_protocol, store_and_forward
from .nodes import DOWNLINKS, PRECODERS, Shape, destination, exchange, relay, sensor

MAX_ROUND_SYMBOLS = 2**26
MAX_COHERENCE = 4096
MEAN = "mean"


def _read_alpha(name: str, given: object) -> float | str:
    if str(given).strip().lower() == MEAN:
        return MEAN
    try:
        return values.number(name, given)
    except ValueError:
        raise ValueError(f"{name} must be a number or {MEAN!r}, not {given!r}") from None


def _told(start: str, end: str, matrix_size: int) -> Wire:
    """The paper's listeners know the state that results from the other end's weights."""
    return Wire(start, end, matrix_size, np.complex64, stream="gains")


@dataclass(frozen=True)
class Pnc(Scheme):
    """K sensors and a destination exchange 2K messages through a relay, in K + 2 slots."""

    name = "pnc"
    air_format = 1
    links = {
        "sr": "sensors to relay",
        "dr": "destination to relay",
        "rs": "relay to sensors",
        "rd": "relay to destination",
    }

    sensors: int = setting(4, "K, from 1 to 16.")
    relay_antennas: int | None = setting(None, "Q, from K to 30; K unless given.", whole=True)
    destination_antennas: int | None = setting(
        None, "N, from Q to 32; unless given, Q + 2, or Q in the radios' protocol.", whole=True
    )
    k: int = setting(
        2000, "Information bits per frame. The product k x repeat x (K + 1) x Q is at most 2^26."
    )
    repeat: int = setting(3, "Copies of each bit. The code is not systematic.")
    code_seed: int = setting(0, "Chooses the interleaver.")
    precoder: str = setting(
        "auto",
        "'align' makes stream j arrive along sensor j, at a total power of N; 'none' sends it "
        "from antenna j. 'auto' aligns, except in the radios' protocol.",
        ("auto", *PRECODERS),
    )
    alpha: float | str | None = setting(
        None,
        "Fixes the ratio of a stream's power to its sensor's, from 1e-6 to 1e6, and lifts the "
        "power limit. The paper's 'mean', N (N - Q) / (Q K), keeps it on average if N > Q.",
        read=_read_alpha,
        placeholder="X|mean",
        separator=",",
    )
    detector: str = setting("sphere", "The relay's soft detector. 'ml' takes K up to 6.", DETECTORS)
    decoder: str = setting("acnc", "The relay's decoder of each XOR.", XOR_DECODERS)
    detector_passes: int = setting(
        1, "Up to 20. Each further one detects again, with what the ACNC decoder has learnt."
    )
    iterations: int = setting(50, "Most decoder iterations per frame and pass.")
    downlink: str = setting(
        "matched",
        "'matched' beamforms to each sensor, and the destination equalises. 'published' has the "
        "paper's weights, at the same power.",
        DOWNLINKS,
    )
    measure: str = setting(
        "ends",
        "'relay' stops after the first slot, and counts each XOR as a frame.",
        ("ends", "relay"),
    )
    network_coding: bool = setting(
        True, "Without it, store-and-forward in 4K slots, on one antenna at each node."
    )
    protocol: str = setting(
        "auto",
        "Nodes know all channels in the paper's, and measure them in the radios'. 'auto' is the "
        "paper's in simulation.",
        ("auto", "paper", "radio"),
    )
    coherence: int = setting(1, f"Rounds that a simulated fade lasts, up to {MAX_COHERENCE}.")
    modulation: str = fixed_modulation("bpsk", "pnc's relay decodes the sum of two BPSK symbols")
    precision: int = setting(16, "Bits of a message in the RA decoders, but not in ACNC: 16 or 8.")

    @cached_property
    def code(self) -> RaCode:
        """The non-systematic code of all nodes."""
        return RaCode(
            self.k, self.repeat, systematic=False, seed=self.code_seed, precision=self.precision
        )

    @cached_property
    def shape(self) -> Shape:
        """The numbers of sensors and antennas, in the paper's protocol."""
        return Shape(self.sensors, self.relay_antennas, self.destination_antennas)

    @property
    def _precoder(self) -> str:
        return "align" if self.precoder == "auto" else self.precoder

    @property
    def _alpha(self) -> float | None:
        return self.shape.mean_alpha if isinstance(self.alpha, str) else self.alpha

    @property
    def _assumptions(self) -> list[str]:
        if self.alpha == MEAN:
            return [
                "the destination keeps its power limit only in the mean, on equal Rayleigh links"
            ]
        return [] if self.alpha is None else ["the destination has no power limit"]

    @property
    def _sensors(self) -> list[str]:
        return [f"sensor{number}" for number in range(1, self.sensors + 1)]

    @property
    def _antennas(self) -> dict[str, int]:
        return {"relay": self.shape.relay_antennas, "destination": self.shape.destination_antennas}

    @property
    def _send(self) -> partial[Transmission]:
        return partial(Transmission, symbols=self.code.n, fading=Fading(rounds=self.coherence))

    def _shared_slot(self) -> Slot:
        k, n = self.sensors, self.shape.destination_antennas
        power: float = n if self._precoder == "align" else k
        if isinstance(self.alpha, float):  # the power varies with the channel; declare what arrives
            power = k * self.alpha
        sent = [self._send(name, listeners={"relay.shared": "sr"}) for name in self._sensors]
        theirs = partial(self._send, listeners={"relay.shared": "dr"}, power=power / n)
        sent += [theirs(f"destination.antenna{j + 1}", antenna=j) for j in range(n)]
        return Slot(sent, informed="destination.channels")

    def _return_slots(self) -> list[Slot]:
        """One for each sensor and then the destination's, or with one sensor a single one."""
        k, q = self.sensors, self.shape.relay_antennas
        listeners = [{name: "rs"} for name in self._sensors] + [{}] * (k > 1)
        listeners[-1] = listeners[-1] | {"destination": "rd"}
        slots = []
        for number, heard_by in enumerate(listeners):
            power = (1 if number < k else k) / q
            send = partial(self._send, listeners=heard_by, start=number * self.code.n, power=power)
            sent = [send(f"relay.antenna{j + 1}", antenna=j) for j in range(q)]
            slots.append(Slot(sent, informed=None if number else "relay.channels"))
        return slots

    def network(self) -> Network:
        return self._network("paper" if self.protocol == "auto" else self.protocol)

    def radio_network(self) -> Network:
        measured = self.protocol == "auto" and self.measure == "ends"
        return self._network("radio") if measured else self.network()

    def _network(self, protocol: str) -> Network:
        if not 1 <= self.coherence <= MAX_COHERENCE:
            raise ValueError(f"coherence must be from 1 to {MAX_COHERENCE}, not {self.coherence}")
        if self.alpha == MEAN and self._precoder != "align":
            raise ValueError(
                "alpha 'mean' is the aligning precoder's, so it needs precoder 'align'"
            )
        if isinstance(self.alpha, float) and not 1e-6 <= self.alpha <= 1e6:
            raise ValueError(f"alpha must be from 1e-6 to 1e6, not {self.alpha:g}")
        symbols = self.code.n * (self.sensors + 1) * self.shape.relay_antennas
        if symbols > MAX_ROUND_SYMBOLS:
            raise ValueError(
                f"the relay would send {symbols:,} symbols a round, over the limit of "
                f"{MAX_ROUND_SYMBOLS:,}; lower k, or use fewer sensors"
            )
        if not self.network_coding:
            if self.measure == "relay":
                raise ValueError("without network coding the relay has no XOR to measure")
            return store_and_forward.network(
                self.code, self._sensors, self.iterations, self.coherence
            )
        if protocol == "radio":
            return self._measured()
        return self._both_ways() if self.measure == "ends" else self._first_slot()

    def _measured(self) -> Network:
        if self.measure == "relay":
            raise ValueError("only the paper's protocol can measure at the relay")
        if self.alpha is not None or self.downlink == "published":
            raise ValueError(
                "alpha and downlink need channels that only the paper's protocol knows"
            )
        q = self.shape.relay_antennas
        shape = Shape(self.sensors, q, self.destination_antennas or q)
        how = radio_protocol.Receiving(
            self.detector, self.decoder, self.iterations, self.detector_passes
        )
        return radio_protocol.network(
            self.code, shape, self._sensors, self.precoder == "align", how, self.coherence
        )

    def _both_ways(self) -> Network:
        code, shape, names = self.code, self.shape, self._sensors
        k, q, n = shape.sensors, shape.relay_antennas, shape.destination_antennas
        receiving = (self.detector, self.decoder, self.iterations, self.detector_passes)
        nodes = {name: sensor(code, j, self.iterations) for j, name in enumerate(names, start=1)}
        nodes["relay"] = relay(code, shape, *receiving, self.downlink)
        nodes["destination"] = destination(
            code, shape, self._precoder, self._alpha, self.downlink, self.iterations
        )
        wires = [
            _told("destination.state", "relay.shared", q * 2 * k),
            *(_told(f"relay.gain{j}", f"{name}.relay", 1) for j, name in enumerate(names, start=1)),
            _told("relay.state", "destination.relay", n * k),
        ]
        slots = [self._shared_slot(), *self._return_slots()]
        return Network(
            nodes,
            exchange(names, code.k),
            slots,
            wires,
            self._antennas,
            assumptions=self._assumptions,
        )

    def _first_slot(self) -> Network:
        code, shape, names = self.code, self.shape, self._sensors
        k, q = shape.sensors, shape.relay_antennas
        decoder = pnc_decoder(
            code, k, q, self.detector, self.decoder, self.iterations, self.detector_passes
        )
        precoder = pnc_precoder(code.n, shape, self._precoder, self._alpha or 0)
        nodes = {name: first_slot.sensor(code, j) for j, name in enumerate(names, start=1)}
        nodes["relay"] = first_slot.scored_relay(shape, code.k, decoder)
        nodes["destination"] = first_slot.destination(code, shape, precoder)
        flows, wires = [], [_told("destination.state", "relay.shared", q * 2 * k)]
        for j, name in enumerate(names, start=1):
            flows.append(Flow(name, f"relay.packets{j}", code.k))
            wires.append(Wire(f"destination.message{j}", f"relay.message{j}", code.k, np.uint8))
        return Network(
            nodes,
            flows,
            [self._shared_slot()],
            wires,
            self._antennas,
            k * code.k,
            assumptions=self._assumptions,
        )
