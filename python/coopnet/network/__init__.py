# SPDX-License-Identifier: GPL-3.0-or-later
"""The one description of a network, which the simulator and the radios both read.

A `Scheme` has settings, and makes a `Network` of them: nodes, each `Flow` of packets, and a round
in which each `Slot` holds a `Transmission` or several. A node is a NumPy function that takes
`Heard` and gives `Sent`, or a `NodeBlock`.

An `AdaptiveNetwork` has no fixed slots. Each `AdaptiveNode` is made for a `Timing`, and steps
from each `Arrival` that it hears to each `Burst` that it sends. It takes each `Packet` in an
`Outbox`, such as a `PacketQueue`, and gives it out as `Delivered` or `Lost`.
"""

from ..packets.messages import Delivered, Lost, Packet
from .adaptive import AdaptiveNetwork, AdaptiveNode, Arrival, Timing
from .bursts import Burst
from .description import Fading, Flow, HeaderField, Port, Slot, Transmission, Wire
from .functions import NodeFunction
from .network import Network
from .nodes import NodeBlock, heard_port, packet_mapper, packet_port, sent_port, wire_port
from .outboxes import Outbox, PacketQueue
from .records import Heard, Sent
from .scheme import Scheme
from .settings import code_setting, modulation_setting, setting

__all__ = [
    "AdaptiveNetwork",
    "AdaptiveNode",
    "Arrival",
    "Burst",
    "Timing",
    "Outbox",
    "PacketQueue",
    "Packet",
    "Delivered",
    "Lost",
    "Fading",
    "Flow",
    "HeaderField",
    "Heard",
    "Network",
    "NodeBlock",
    "NodeFunction",
    "Port",
    "Scheme",
    "Sent",
    "Slot",
    "Transmission",
    "Wire",
    "code_setting",
    "heard_port",
    "modulation_setting",
    "packet_mapper",
    "packet_port",
    "sent_port",
    "setting",
    "wire_port",
]
