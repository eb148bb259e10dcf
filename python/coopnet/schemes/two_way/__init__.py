# SPDX-License-Identifier: GPL-3.0-or-later
"""The textbook's two-way relay: routing, XOR network coding and analog network coding."""

from .scheme import TwoWay

SCHEME = TwoWay

__all__ = ["TwoWay"]
