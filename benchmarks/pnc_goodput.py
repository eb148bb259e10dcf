# SPDX-License-Identifier: GPL-3.0-or-later
"""Goodput of `pnc` on the virtual air, beside XOR and routing on the same waveform and antennas."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import coopnet

FRAMES = 40
K = 2000
SNRS_DB = (-2, 2, 6, 20)


def goodput(scheme: coopnet.Scheme, snr_db: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "data"
        size = FRAMES * coopnet.packetiser(K).payload_bytes - 1
        file.write_bytes(np.random.default_rng(0).bytes(size))
        return coopnet.rehearse(scheme, file, conditions=coopnet.Conditions(snr_db)).goodput / 1e3


if __name__ == "__main__":
    print("kb/s at", *SNRS_DB, "dB")
    for n in (1, 2):
        plain = partial(coopnet.two_way.TwoWay, k=K, rate=1 / 3, relay_antennas=n, b_antennas=n)
        schemes = {
            "pnc": coopnet.pnc.Pnc(n, k=K),
            "xor": plain("xor"),
            "routing": plain("routing"),
            "xor, QPSK": plain("xor", modulation="qpsk"),
        }
        for name, scheme in schemes.items():
            rates = [f"{goodput(scheme, snr_db):.0f}" for snr_db in SNRS_DB]
            print(f"{n} antennas, {name}:", *rates, flush=True)
