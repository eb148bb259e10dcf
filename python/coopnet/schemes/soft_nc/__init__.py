# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft network coding: a two-way relay combines first, then decodes once or not at all."""

from .capacity import xor_capacity
from .nodes import end, relay
from .scheme import SoftNc

SCHEME = SoftNc

__all__ = ["SoftNc", "end", "relay", "xor_capacity"]
