# SPDX-License-Identifier: GPL-3.0-or-later
"""The textbook's one-way protocols: amplify or decode and forward, with one relay or several."""

from .scheme import Relay

SCHEME = Relay

__all__ = ["Relay"]
