# SPDX-License-Identifier: GPL-3.0-or-later
"""What an adaptive node knows of its network: as PDUs of JSON text, and as rows for people."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from gnuradio import gr

from ..packets.pdus import pdu_outlet

STATUS = "status"
COLUMNS = ("sensor", "route", "modulation", "rate", "kb/s up", "kb/s down", "delay")


class SensorStatus(NamedTuple):
    """One entry of a status's "sensors". Goodputs are in bits per second, the delay in seconds."""

    name: str
    in_touch: bool
    links_db: dict[str, float]
    relay: str | None
    modulation: str | None
    rate: float | None
    goodput: float
    goodput_down: float
    delay: float | None


def _sensor(name: str, known: Mapping[str, Any]) -> SensorStatus:
    def optional(key: str, kind: type) -> Any:
        return None if known.get(key) is None else kind(known[key])

    return SensorStatus(
        str(name),
        bool(known["in_touch"]),
        {str(other): float(snr_db) for other, snr_db in known["links_db"].items()},
        optional("relay", str),
        optional("modulation", str),
        optional("rate", float),
        optional("goodput", float) or 0,
        optional("goodput_down", float) or 0,
        optional("delay", float),
    )


def sensors_in(status: Any) -> list[SensorStatus]:
    """None, unless the `status` has the form of sensor-net's sink's."""
    try:
        return [_sensor(name, known) for name, known in status["sensors"].items()]
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return []


def cells_of(sensor: SensorStatus) -> tuple[str, ...]:
    """Under `COLUMNS`."""
    speeds = f"{sensor.goodput / 1e3:,.1f}", f"{sensor.goodput_down / 1e3:,.1f}"
    if not sensor.in_touch:
        return sensor.name, "out of touch", "-", "-", *speeds, "-"
    return (
        sensor.name,
        f"via {sensor.relay}" if sensor.relay else "direct",
        sensor.modulation or "-",
        "-" if sensor.rate is None else f"{sensor.rate:.2f}",
        *speeds,
        "-" if sensor.delay is None else f"{sensor.delay * 1e3:,.0f} ms",
    )


class status_outlet(pdu_outlet):
    """For the port "status" of a `node`."""

    def __init__(self, node: gr.hier_block2) -> None:
        super().__init__(node, STATUS)

    def tell(self, status: dict[str, Any]) -> None:
        self.publish(json.dumps(status).encode())
