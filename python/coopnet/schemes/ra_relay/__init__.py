# SPDX-License-Identifier: GPL-3.0-or-later
"""Punctured repeat-accumulate codes, with a relay that forwards a fraction without decoding."""

from .nodes import relay, sensor, sink
from .scheme import RaRelay

SCHEME = RaRelay

__all__ = ["RaRelay", "relay", "sensor", "sink"]
