# SPDX-License-Identifier: GPL-3.0-or-later
"""Two-way relaying on several antennas, with physical-layer network coding."""

from .capacity import ergodic_capacity, outage
from .nodes import Shape, destination, relay, sensor
from .scheme import Pnc

SCHEME = Pnc

__all__ = ["Pnc", "Shape", "destination", "ergodic_capacity", "outage", "relay", "sensor"]
