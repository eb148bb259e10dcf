# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import dataclass

import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet.network import Flow, Network, Transmission, code_setting, setting


@dataclass(frozen=True)
class TanhRelay(coopnet.Scheme):
    """A relay that forwards the expected value of each BPSK symbol."""

    k: int = setting(1000, "Information bits per frame.")
    code: str = code_setting("ra")

    def network(self) -> Network:
        code, bpsk = coopnet.make_code(self.code, self.k), coopnet.Modulation.named("bpsk")

        def source(packets):
            return bpsk.map(code.encode(packets))

        def relay(source):
            soft = np.tanh(bpsk.demap(source.symbols, source.gains) / 2)
            return soft / np.sqrt(np.mean(soft**2, axis=1, keepdims=True) + 1e-12)

        def sink(source, relay):
            # The relay's errors are not Gaussian, so its word is trusted only so far.
            relayed = np.clip(bpsk.demap(relay.symbols, relay.gains), -3, 3)
            return code.decode(bpsk.demap(source.symbols, source.gains) + relayed)

        slots = [
            Transmission("source", code.n, {"relay": "sr", "sink": "sd"}),
            Transmission("relay", code.n, {"sink": "rd"}),
        ]
        nodes = {"source": source, "relay": relay, "sink": sink}
        return Network(nodes, [Flow("source", "sink", self.k)], slots)


SCHEME = TanhRelay
