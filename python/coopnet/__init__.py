# SPDX-License-Identifier: GPL-3.0-or-later
"""Cooperative relaying and network coding for GNU Radio.

Codes work on NumPy arrays and name what a block does: `RaCode`.

Blocks: `packetiser`, `depacketiser`, `encoder`, `ra_decoder`, `link`, `bpsk_demapper`,
`relay_slicer`, `ra_relay_decoder` and `error_meter`.

Each scheme has its nodes and its settings in one module: `ra_relay`.

Experiments take any scheme, under `Conditions`: `run` sends files, `sweep` measures error rates.

Radios: `load_testbed` reads a testbed file, `Node` runs one of its nodes, and `rehearse` runs all
on the virtual air. Blocks: `radio_receiver`, `radio_transmitter` and `transmit_monitor`.

A bit is one uint8, and 1 is sent as +1. A soft value (LLR) is a float32 ln P(1)/P(0).
"""

from ._native import (
    Code,
    __version__,
    bpsk_demapper,
    depacketiser,
    encoder,
    error_meter,
    link,
    packetiser,
    ra_decoder,
    ra_relay_decoder,
    relay_slicer,
    simd_target,
)
from .examples import example_file
from .experiments.conditions import Conditions
from .experiments.sweeps import sweep
from .experiments.transfer import run
from .ra_code import RaCode
from .schemes import ra_relay
from .testbed.blocks import radio_receiver, radio_transmitter, transmit_monitor
from .testbed.node import Node
from .testbed.rehearsal import rehearse
from .testbed.testbed import Testbed
from .testbed.testbed_file import load_testbed

__all__ = [
    "Code",
    "Conditions",
    "Node",
    "RaCode",
    "Testbed",
    "__version__",
    "bpsk_demapper",
    "depacketiser",
    "encoder",
    "error_meter",
    "example_file",
    "link",
    "load_testbed",
    "packetiser",
    "ra_decoder",
    "ra_relay",
    "ra_relay_decoder",
    "radio_receiver",
    "radio_transmitter",
    "rehearse",
    "relay_slicer",
    "run",
    "simd_target",
    "sweep",
    "transmit_monitor",
]
