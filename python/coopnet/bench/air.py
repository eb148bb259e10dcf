# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole networks through gr-uhd and the virtual air, each node in a process of its own."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from .._native import packetiser
from ..network.scheme import Scheme
from ..radio.virtual_air import has_driver, uhd_has_soapy
from ..schemes.ra_relay import RaRelay
from ..schemes.relay import Relay
from ..simulation.conditions import Conditions
from ..testbed.rehearsal import Rehearsal, rehearse
from .timing import Comparison, Progress, Timing

FRAMES_PER_ROUND = 64
RELAYED = Conditions(10, links={"sd": -4})
"""The sink needs its relay."""
LOADS: dict[str, tuple[str, dict[str, Any]]] = {
    "stepped": ("stepped, 1 MS/s", {}),
    "wall": ("wall clock, 2 MS/s", {"clock": "wall", "sample_rate": 2e6}),
    "wall_b200": ("the same with b200", {"clock": "wall", "sample_rate": 2e6, "hardware": "b200"}),
}
DENSE: dict[str, Any] = {"code": "ra", "k": 24_000, "rate": 0.75, "modulation": "64qam"}
DENSE_FRAMES = 100
DENSE_SNR_DB = 28


def _send(scheme: Scheme, k: int, frames: int, conditions: Conditions, **air: Any) -> Rehearsal:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "data"
        file.write_bytes(np.random.default_rng(0).bytes(frames * packetiser(k).payload_bytes - 1))
        return rehearse(scheme, file, conditions=conditions, **air)


def _load(name: str, frames: int, air: dict[str, Any]) -> Timing:
    scheme = RaRelay()
    done = _send(scheme, scheme.k, frames, RELAYED, **air)
    # Nodes start and end at different times, so each counts over its own.
    cores = sum(node["cpu_seconds"] / node["radio_seconds"] for node in done.nodes.values())
    (delivery,) = done.deliveries
    return Timing(name, done.sample_rate / 1e6 / cores, delivery.frames, delivery.frames_lost)


def compare(rounds: int, progress: Progress) -> Comparison:
    timings, figures = [], {}
    for done, (key, (name, air)) in enumerate(LOADS.items()):
        progress(done, len(LOADS) + 1)
        timings.append(_load(name, FRAMES_PER_ROUND * rounds, air))
        figures[f"{key}_cores_per_msps"] = 1 / timings[-1].rate
    progress(len(LOADS), len(LOADS) + 1)
    dense = {
        protocol: _send(
            Relay(protocol, **DENSE),
            DENSE["k"],
            DENSE_FRAMES,
            Conditions(DENSE_SNR_DB),
            hardware="b200",
        ).bits_per_sample
        for protocol in ("direct", "multi-hop")
    }
    notes = [
        "Cores per MS/s: " + ", ".join(f"{each:.2f}" for each in figures.values()) + ".",
        f"Payload bits per sample, in 64-QAM at rate 0.75 and {DENSE_SNR_DB} dB on b200 hardware: "
        + ", ".join(f"{bits:.2f} {protocol}" for protocol, bits in dense.items())
        + ".",
    ]
    figures |= {f"{p.replace('-', '_')}_bits_per_sample": bits for p, bits in dense.items()}
    return Comparison(
        "The three ra-relay nodes and the virtual air", "MS/s", timings, notes, figures
    )


BENCHMARKS = {"air": compare} if has_driver() and uhd_has_soapy() else {}
