# SPDX-License-Identifier: GPL-3.0-or-later
"""Cooperative relaying and network coding for GNU Radio.

Schemes, each a module with its settings and its nodes:
    the textbook's `relay` and `two_way`; `ra_relay`, `pnc`, `soft_nc`, `marc`, `multi_source`;
    and `sensor_net`, which adapts and retransmits

Your own work, which `load` takes from a file:
    subclass `Code`, `ChannelModel` or `Scheme`, or give `Modulation` its points. `network` has what
    a scheme is written in, with `make_code` and `crc_holds`. The built-in models are `Awgn`,
    `Rayleigh`, `Rician` and `Nakagami`.

Experiments, which take any scheme under `Conditions`:
    `run` sends files. `sweep` measures error rates, as a `Sweep` for `plot_sweep` or, once saved,
    for `load_sweep`. `compare` sets schemes side by side, as a `Comparison` of each `Contender` for
    `plot_comparison`. `figure` regenerates a scheme's figures, and `theory` has the formulas.
    `plan` routes the sensors of a `Field` from `read_positions`, for `plot_plan`.

Radios:
    `load_testbed` reads a `Testbed`, `Node` runs one of its nodes, and `rehearse` runs them all on
    the virtual air. A `Survey` measures a node's host and links. `example_file` finds the examples.

Codes, which work on NumPy arrays and tell blocks what to do:
    `RaCode`, `ConvCode`, `RscCode`, `BchCode`, and `ReedSolomon`, whose bits are an
    `AlgebraicCode`. Each binary one is a `Code`, as is `FecCode` for gr-fec's.
    Also on arrays: `soft_xor`, `detect_pairs`, `acnc_decode`. `simd_target` names the instructions.

Blocks:
    packets   `packetiser`, `depacketiser`, `xor_frames`, `error_meter`
    messages  `message_packetiser`, `message_depacketiser`; `message_node` on a radio;
              `live_network`, a simulated sensor-net, and `network_view` to watch one
    codes     `encoder`, `ra_decoder`, `viterbi_decoder`, `bcjr_decoder`, `abp_decoder`,
              or whichever `decoder_for` picks
    schemes   `scheme_node`, `simulated_network`, `function_block`
    channels  `link`, `mimo_channel`, `mimo_link`, and `snr_at` for path loss
    symbols   `mapper`, `demapper`, `bpsk_demapper`, `qpsk_mapper`, `qpsk_demapper`,
              `mimo_demapper`, and `llr_calibrator` for other people's soft values
    ra-relay  `relay_slicer`, `ra_relay_decoder`
    pnc       `pnc_precoder`, `pnc_beamformer`, `pair_detector`, `acnc_decoder`, `pnc_decoder`
    soft-nc   `soft_combiner`, `xor_forwarder`, `xor_demapper`
    marc      `marc_combiner`, `marc_decoder`
    multi-source  `parity_former`, `network_decoder`
    radios    `radio_node`, which joins `radio_receiver`, `radio_pacer` and `radio_transmitter`;
              `adaptive_node`, for a sensor or the sink of sensor-net;
              `transmit_monitor`; `set_up_usrp` checks and sets the USRP blocks around them

A bit is one uint8, and 1 is sent as +1. A soft value (LLR) is a float32 ln P(1)/P(0).
"""

import sys
from importlib.util import find_spec

if find_spec("gnuradio.gr") is None:
    raise ModuleNotFoundError(
        f"{sys.executable} cannot see GNU Radio; on Debian, use /usr/bin/python3", name="gnuradio"
    )

from . import network, theory
from ._native import (
    __version__,
    abp_decoder,
    acnc_decoder,
    bcjr_decoder,
    bpsk_demapper,
    demapper,
    depacketiser,
    encoder,
    error_meter,
    link,
    llr_calibrator,
    mapper,
    marc_combiner,
    marc_decoder,
    mimo_channel,
    mimo_demapper,
    mimo_link,
    network_decoder,
    packetiser,
    pair_detector,
    pnc_beamformer,
    pnc_decoder,
    pnc_precoder,
    qpsk_demapper,
    qpsk_mapper,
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
from .base.examples import example_file
from .base.functions import function_block
from .base.references import load
from .channels.geometry.path_loss import snr_at
from .channels.geometry.positions import read_positions
from .channels.model import Awgn, ChannelModel, Nakagami, Rayleigh, Rician
from .codes.algebraic_codes import AlgebraicCode, BchCode, ReedSolomon
from .codes.choice import make_code
from .codes.code import Code, decoder_for
from .codes.combining import soft_xor
from .codes.conv_code import ConvCode
from .codes.fec_code import FecCode
from .codes.ra_code import RaCode
from .codes.rsc_code import RscCode
from .experiments.compare.comparisons import compare
from .experiments.compare.results import Comparison, Contender
from .experiments.planning.maps import plot_plan
from .experiments.planning.plans import Field, plan
from .experiments.plotting.comparisons import plot_comparison
from .experiments.plotting.curves import plot_sweep
from .experiments.plotting.figures import figure
from .experiments.sweep.results import Sweep
from .experiments.sweep.store import load_sweep
from .experiments.sweep.sweeps import sweep
from .experiments.transfer.transfer import run
from .modulation.modulation import Modulation
from .modulation.pairs import acnc_decode, detect_pairs
from .network.scheme import Scheme
from .network.scheme_node import scheme_node
from .packets.crc import crc_holds
from .packets.message_blocks import message_depacketiser, message_packetiser
from .schemes import marc, multi_source, pnc, ra_relay, relay, sensor_net, soft_nc, two_way
from .schemes.multi_source.nodes import parity_former
from .simulation.conditions import Conditions
from .simulation.live_network import live_network
from .simulation.simulation import simulated_network
from .testbed.blocks import (
    adaptive_node,
    radio_node,
    radio_pacer,
    radio_receiver,
    radio_transmitter,
    transmit_monitor,
)
from .testbed.devices import set_up_usrp
from .testbed.message_node import message_node
from .testbed.network_view import network_view
from .testbed.node import Node
from .testbed.rehearsal import rehearse
from .testbed.survey.survey import Survey
from .testbed.testbed import Testbed
from .testbed.testbed_file import load_testbed

# isort: split
from . import released  # noqa: F401 (it provides the modules of earlier releases)

__all__ = [
    "live_network",
    "network_view",
    "message_depacketiser",
    "message_node",
    "message_packetiser",
    "compare",
    "Comparison",
    "Contender",
    "plot_comparison",
    "network",
    "function_block",
    "load",
    "Awgn",
    "ChannelModel",
    "Rayleigh",
    "Rician",
    "snr_at",
    "Nakagami",
    "relay",
    "sensor_net",
    "adaptive_node",
    "two_way",
    "scheme_node",
    "make_code",
    "FecCode",
    "Modulation",
    "Scheme",
    "crc_holds",
    "simulated_network",
    "mapper",
    "demapper",
    "AlgebraicCode",
    "BchCode",
    "Code",
    "Conditions",
    "ConvCode",
    "Field",
    "Node",
    "RaCode",
    "ReedSolomon",
    "RscCode",
    "Survey",
    "Sweep",
    "Testbed",
    "__version__",
    "abp_decoder",
    "acnc_decode",
    "acnc_decoder",
    "bcjr_decoder",
    "bpsk_demapper",
    "decoder_for",
    "depacketiser",
    "detect_pairs",
    "encoder",
    "error_meter",
    "example_file",
    "figure",
    "link",
    "llr_calibrator",
    "load_sweep",
    "load_testbed",
    "marc",
    "marc_combiner",
    "marc_decoder",
    "mimo_channel",
    "mimo_demapper",
    "mimo_link",
    "multi_source",
    "network_decoder",
    "packetiser",
    "pair_detector",
    "parity_former",
    "plan",
    "plot_plan",
    "plot_sweep",
    "pnc",
    "pnc_beamformer",
    "pnc_decoder",
    "pnc_precoder",
    "qpsk_demapper",
    "qpsk_mapper",
    "ra_decoder",
    "ra_relay",
    "ra_relay_decoder",
    "radio_node",
    "radio_pacer",
    "radio_receiver",
    "radio_transmitter",
    "read_positions",
    "rehearse",
    "set_up_usrp",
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
