# SPDX-License-Identifier: GPL-3.0-or-later
"""Goodput of `pnc` on the virtual air, beside store-and-forward on the same waveform."""

import tempfile
from pathlib import Path

import numpy as np
from gnuradio import coopnet

FRAMES = 40
SNR_DB = 20


def goodput(sensors: int, k: int, network_coding: bool) -> float:
    scheme = coopnet.pnc.Pnc(sensors, k=k, network_coding=network_coding)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "data"
        size = FRAMES * coopnet.packetiser(k).payload_bytes - 1
        file.write_bytes(np.random.default_rng(0).bytes(size))
        rehearsal = coopnet.rehearse(scheme, file, conditions=coopnet.Conditions(SNR_DB))
    if not all(delivery.intact for delivery in rehearsal.deliveries):
        raise RuntimeError("frames were lost")
    return rehearsal.goodput / 1e3


if __name__ == "__main__":
    for k in (2000, 16_000):
        for sensors in (1, 2):
            coded, plain = goodput(sensors, k, True), goodput(sensors, k, False)
            rates = f"{coded:.1f} against {plain:.1f} kb/s: {coded / plain:.2f} x"
            print(f"{sensors} sensors, {3 * k} symbols: {rates}", flush=True)
