# SPDX-License-Identifier: GPL-3.0-or-later
"""Cooperative relaying and network coding for GNU Radio.

Codes work on NumPy arrays and name what a block does: `RaCode`.

Blocks: `packetiser`, `depacketiser`, `encoder`, `ra_decoder`, `link`, `bpsk_demapper`,
`relay_slicer`, `ra_relay_decoder`, `xor_frames` and `error_meter`. For several antennas:
`mimo_channel`, `mimo_link`, `mimo_demapper`, `pnc_precoder`, `pnc_beamformer`, `pair_detector`,
`acnc_decoder` and `pnc_decoder`; on arrays, `detect_pairs` and `acnc_decode`.

Each scheme has its nodes and its settings in one module: `ra_relay`, `pnc`.

Experiments take any scheme, under `Conditions`: `run` sends files, `sweep` measures error rates.
`load_sweep` and `plot_sweep` take those further, and `figure` regenerates a scheme's figures.
`plan` chooses each sensor's route, from `read_positions`. `theory` has the capacities.

Radios: `load_testbed` reads a testbed file, `Node` runs one of its nodes, and `rehearse` runs all
on the virtual air. Blocks: `radio_receiver`, `radio_transmitter` and `transmit_monitor`.

A bit is one uint8, and 1 is sent as +1. A soft value (LLR) is a float32 ln P(1)/P(0).
"""

from ._native import (
    Code,
    __version__,
    acnc_decoder,
    bpsk_demapper,
    depacketiser,
    encoder,
    error_meter,
    link,
    mimo_channel,
    mimo_demapper,
    mimo_link,
    packetiser,
    pair_detector,
    pnc_beamformer,
    pnc_decoder,
    pnc_precoder,
    ra_decoder,
    ra_relay_decoder,
    relay_slicer,
    simd_target,
    soft_combiner,
    viterbi_decoder,
    xor_demapper,
    xor_forwarder,
    xor_frames,
)
from .combining import soft_xor
from .conv_code import ConvCode
from .examples import example_file
from .experiments.conditions import Conditions
from .experiments.curves import plot_sweep
from .experiments.figures import figure
from .experiments.maps import plot_plan
from .experiments.plans import Field, plan
from .experiments.positions import read_positions
from .experiments.results import Sweep
from .experiments.store import load_sweep
from .experiments.sweeps import sweep
from .experiments.transfer import run
from .pairs import acnc_decode, detect_pairs
from .ra_code import RaCode
from .schemes import pnc, ra_relay, soft_nc
from .streams import decoder_for
from .testbed.blocks import (
    radio_node,
    radio_pacer,
    radio_receiver,
    radio_transmitter,
    transmit_monitor,
)
from .testbed.node import Node
from .testbed.rehearsal import rehearse
from .testbed.testbed import Testbed
from .testbed.testbed_file import load_testbed

# isort: split
from . import theory  # after _native, so that a missing GNU Radio is the first thing reported

__all__ = [
    "Code",
    "Conditions",
    "ConvCode",
    "Field",
    "Node",
    "RaCode",
    "Sweep",
    "Testbed",
    "__version__",
    "acnc_decode",
    "acnc_decoder",
    "bpsk_demapper",
    "decoder_for",
    "depacketiser",
    "detect_pairs",
    "encoder",
    "error_meter",
    "example_file",
    "figure",
    "link",
    "load_sweep",
    "load_testbed",
    "mimo_channel",
    "mimo_demapper",
    "mimo_link",
    "packetiser",
    "pair_detector",
    "plan",
    "plot_plan",
    "plot_sweep",
    "pnc",
    "pnc_beamformer",
    "pnc_decoder",
    "pnc_precoder",
    "ra_decoder",
    "ra_relay",
    "ra_relay_decoder",
    "radio_node",
    "radio_pacer",
    "radio_receiver",
    "radio_transmitter",
    "read_positions",
    "rehearse",
    "relay_slicer",
    "run",
    "simd_target",
    "soft_combiner",
    "soft_nc",
    "soft_xor",
    "sweep",
    "theory",
    "transmit_monitor",
    "viterbi_decoder",
    "xor_demapper",
    "xor_forwarder",
    "xor_frames",
]
