# SPDX-License-Identifier: GPL-3.0-or-later
"""Punctured repeat-accumulate codes, with a relay that forwards a fraction without decoding."""

from .nodes import relay, sensor, sink
from .planning import RaRelayPlanner
from .scheme import RaRelay
from .thresholds import threshold_db

SCHEME = RaRelay

__all__ = ["RaRelay", "RaRelayPlanner", "relay", "sensor", "sink", "threshold_db"]
