# SPDX-License-Identifier: GPL-3.0-or-later
"""The device of one of a testbed's nodes."""

from dataclasses import replace
from typing import Any

from ..radio.device import Device
from ..radio.virtual_air import uhd_has_soapy
from .testbed import VIRTUAL, Testbed


def open_device(testbed: Testbed, node: str) -> Device:
    """Opens the radio of `node` in `testbed`, and sets it up."""
    schedule, address = testbed.schedule, testbed.device(node)
    if testbed.nodes[node].device == VIRTUAL and not uhd_has_soapy():
        raise ValueError("the virtual air needs UHD's SoapySDR bridge: install uhd-soapysdr")
    settings = replace(testbed.nodes[node], device=address)
    device = Device.open(settings, schedule.antennas(node), schedule.transmits(node))
    device.set_up(settings, schedule.settings)
    return device


def set_up_usrp(testbed: Testbed, node: str, source: Any, sink: Any = None) -> None:
    """Sets up a flowgraph's own USRP blocks as `coopnet node` would. Call it before starting.

    It applies the rate, frequency, gains, antennas, `lo_offset` and `clock`, and tries the streams.
    A ValueError names whatever the device cannot do.

    Args:
        testbed: The scheme and its radios.
        node: Which of its nodes the flowgraph is.
        source: The USRP Source, with a channel for each of the node's antennas.
        sink: The USRP Sink, unless the node only listens.
    """
    schedule = testbed.schedule
    schedule.require_node(node)
    if schedule.transmits(node):
        testbed.nodes[node].require_timed_sending()
    Device(source, sink, schedule.antennas(node)).set_up(testbed.nodes[node], schedule.settings)
