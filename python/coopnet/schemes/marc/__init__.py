# SPDX-License-Identifier: GPL-3.0-or-later
"""Two users and a relay: Reed-Solomon rows, convolutional columns, and an iterative decoder."""

from .code import MarcCode
from .nodes import base_station, relay, user
from .scheme import Marc

SCHEME = Marc

__all__ = ["Marc", "MarcCode", "base_station", "relay", "user"]
