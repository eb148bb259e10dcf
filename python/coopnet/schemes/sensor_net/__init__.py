# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole sensor network: sensors relay for each other, adapt their rates and retransmit."""

from .scheme import SensorNet

SCHEME = SensorNet

__all__ = ["SensorNet"]
