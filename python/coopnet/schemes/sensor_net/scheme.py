# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `sensor-net`, and its nodes."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...base import values
from ...codes.ra_code import RaCode, iteration_limit
from ...network import AdaptiveNetwork, Flow, Scheme, Timing, setting
from . import rates
from .frames import LARGEST_FRAME, SMALLEST_FRAME, Frames
from .rules import MAX_SENSORS, SINK, Rules, name_of
from .sensor import Sensor
from .sink import Sink

MAX_COHERENCE = 1_000_000
MAX_DEADLINE = 86_400


def _seconds(name: str, given: object) -> float:
    text = str(given).strip().lower()
    unit = 1e-3 if text.endswith("ms") else 1
    seconds = values.number(name, text.removesuffix("ms").removesuffix("s").strip()) * unit
    if not 0 < seconds <= MAX_DEADLINE:
        raise ValueError(f"{name} must be above 0 and at most {MAX_DEADLINE} s, not {given}")
    return seconds


@dataclass(frozen=True)
class SensorNet(Scheme):
    """Sensors that relay for each other, adapt their rates and retransmit, as a sink schedules."""

    name = "sensor-net"

    sensors: int = setting(2, f"From 1 to {MAX_SENSORS}.")
    relay: bool = setting(True, "Whether sensors relay for each other.")
    k: int = setting(
        2000,
        f"The bits of a full frame, {SMALLEST_FRAME} to {LARGEST_FRAME:,}. A packet has up to k/8 "
        "- 6 bytes.",
    )
    deadline: float | None = setting(
        None,
        "Air time after which a sender gives up on a queued packet, such as 2s or 500ms; none "
        "unless given. A message's wait to become a packet does not count.",
        read=_seconds,
        placeholder="TIME",
        separator=",",
    )
    iterations: int = setting(50, "Most decoder iterations per try.")
    coherence: int = setting(
        1, "Rounds that a simulated fade lasts, unless a Doppler shift moves it."
    )
    direction: str = setting(
        "up",
        "Where files go, and what a sweep loads: to the sink, from it, or both. Messages go "
        "both ways whatever this is.",
        choices=("up", "down", "both"),
    )
    precision: int = setting(16, "Bits of a decoder's message: 16, or 8, which is faster.")

    def __str__(self) -> str:
        return f"{self.sensors} sensors"  # short enough for the face of a GRC block

    def _rules(self, timing: Timing) -> Rules:
        # Tables that were made on their first use would stall a radio.
        frames = Frames(self.k, self.precision)
        rates.direct(0)
        frames.code(0)
        return Rules(self.sensors, frames, self.relay, self.deadline, self.iterations, timing)

    def _sink(self, timing: Timing, rng: np.random.Generator) -> Sink:
        return Sink(self._rules(timing), rng)

    def _sensor(self, number: int, timing: Timing, rng: np.random.Generator) -> Sensor:
        return Sensor(self._rules(timing), number, rng)

    def network(self) -> AdaptiveNetwork:
        iteration_limit(self.iterations)
        RaCode(1, precision=self.precision)  # it knows which there are
        limits = {
            "sensors": (1, MAX_SENSORS),
            "k": (SMALLEST_FRAME, LARGEST_FRAME),
            "coherence": (1, MAX_COHERENCE),
        }
        for name, (lowest, highest) in limits.items():
            if not lowest <= (value := getattr(self, name)) <= highest:
                raise ValueError(f"{name} must be from {lowest} to {highest}, not {value}")
        sensors = {name_of(n + 1): partial(self._sensor, n + 1) for n in range(self.sensors)}
        up = [Flow(name, SINK, self.k) for name in sensors]
        down = [Flow(SINK, name, self.k) for name in sensors]
        flows, spare = {"up": (up, down), "down": (down, up), "both": (up + down, [])}[
            self.direction
        ]
        return AdaptiveNetwork(
            {SINK: self._sink, **sensors},
            flows,
            Frames(self.k).payload_bytes,
            self.coherence,
            spare_flows=spare,
        )
