# SPDX-License-Identifier: GPL-3.0-or-later
"""The loss of `pnc` from sender to receiver through gr-uhd, against the same nodes in simulation.

Every link is flat Rayleigh, anew for each burst. The loss is the Es/N0 by which the simulation,
whose nodes know their channels and need no beacon, could go lower for the same FER. A simulated
fade is the same both ways, so each way is simulated alone.

Run it as `unshare -n python3 benchmarks/pnc_end_to_end.py`; UHD must not reach a network.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import yaml
from gnuradio import coopnet
from scipy.stats import binomtest

K, ROUNDS, SNR_DB = 500, 3000, 8


def on_air(sensors: int, hardware: str, folder: Path) -> tuple[int, int]:
    """The frames lost and sent, over all flows."""
    flat = {"snr": SNR_DB, "paths": [{"delay": 0}]}
    names = ["relay", "destination", *(f"sensor{n + 1}" for n in range(sensors))]
    testbed = {
        "scheme": "pnc",
        "settings": {"sensors": sensors, "k": K},
        "frequency": "2.4 GHz",
        "sample_rate": "1 MS/s",
        "nodes": {name: {"device": "virtual"} for name in names},
        "virtual_air": {
            "links": {link: dict(flat) for link in coopnet.pnc.Pnc.links},
            "channel": "rayleigh",
            "hardware": hardware,
            "speed": 0,
            "start_together": True,
        },
    }
    file, data = folder / "testbed.yaml", folder / "data"
    file.write_text(yaml.safe_dump(testbed))
    size = coopnet.packetiser(K).payload_bytes
    data.write_bytes(np.random.default_rng(0).bytes(ROUNDS * size - 1))
    nodes = [
        subprocess.Popen(
            ["coopnet", "node", file, name, "--json", "--timeout=2"]
            + ["--input", data] * (name != "relay"),
            stdout=subprocess.PIPE,
        )
        for name in names
    ]
    receipts = [each for node in nodes for each in json.loads(node.communicate()[0])["received"]]
    sent = ROUNDS * len(receipts)
    return sent - sum(-(-each["bytes_delivered"] // size) for each in receipts), sent


def simulated(sensors: int, grid: np.ndarray, perfect: tuple[str, str]) -> np.ndarray:
    """The FERs with two `perfect` links."""
    scheme = coopnet.pnc.Pnc(sensors, k=K, protocol="radio")
    conditions = coopnet.Conditions(links=dict.fromkeys(perfect, np.inf), channel="rayleigh")
    return coopnet.sweep(scheme, grid, conditions, 5000, 200_000).fer


if __name__ == "__main__":
    grid = np.arange(SNR_DB - 2.0, SNR_DB + 1.5)
    for sensors in (1, 2):
        up, down = (simulated(sensors, grid, each) for each in (("rs", "rd"), ("sr", "dr")))
        fers = 1 - (1 - up) * (1 - down)
        snr_at = np.polynomial.Polynomial.fit(np.log(fers), grid, 1)
        print(f"{sensors} sensors, simulated: FER {fers[2]:.4f} at {SNR_DB} dB")
        for hardware in ("ideal", "b200"):
            with tempfile.TemporaryDirectory() as folder:
                lost, sent = on_air(sensors, hardware, Path(folder))
            rates = np.array([lost / sent, *binomtest(lost, sent).proportion_ci()])
            loss, low, high = SNR_DB - snr_at(np.log(rates))
            print(
                f"  {hardware}: FER {lost / sent:.4f}, {loss:.2f} dB ({low:.2f} to {high:.2f})",
                flush=True,
            )
