# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio's blocks, set up from a testbed, for flowgraphs that hold their own USRP blocks."""

from ..radio import monitor, receiver, transmitter
from .testbed import Testbed


def radio_receiver(testbed: Testbed, node: str) -> receiver.radio_receiver:
    """From a USRP Source to ticks, and to symbols and gains for each link that `node` hears."""
    return receiver.radio_receiver(testbed.schedule, node)


def radio_transmitter(testbed: Testbed, node: str) -> transmitter.radio_transmitter:
    """From ticks and `node`'s symbols to timed bursts, for a USRP Sink with tag "packet_len"."""
    return transmitter.radio_transmitter(testbed.schedule, node)


def transmit_monitor(testbed: Testbed) -> monitor.transmit_monitor:
    """Reports the late bursts and underflows on a USRP Sink's async_msgs port."""
    return monitor.transmit_monitor(testbed.schedule)
