# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `ra-relay`, and its wiring."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...codes.ra_code import INTERLEAVERS, PUNCTURINGS, RaCode
from ...modulation.modulation import Modulation
from ...network import Flow, Network, Scheme, Transmission, modulation_setting, setting
from .limits import information_bound
from .nodes import DECODERS, RELIABILITY, relay, sensor, sink


@dataclass(frozen=True)
class RaRelay(Scheme):
    """A sensor, a relay that forwards a fraction without decoding, and a sink."""

    name = "ra-relay"
    air_format = 1
    links = {"sd": "sensor to sink", "sr": "sensor to relay", "rd": "relay to sink"}

    k: int = setting(2000, "Information bits per frame, up to 1,000,000. A file needs 96 or more.")
    repeat: int = setting(
        3,
        "Copies of each bit, 2 to 64, in both codes unless the relay has its own. Times k, it is "
        "at most 8,000,000.",
    )
    systematic: bool = setting(
        True, "Whether the sensor sends its information bits, or only the sums."
    )
    rate: float | None = setting(
        None,
        "Of the sensor's code, from 1/(repeat + 1) to 1; 1/2 unless given, or 1/repeat if not "
        "systematic.",
    )
    puncturing: str = setting(
        "even", "Which sums are sent. Only 'periodic' is not incremental.", PUNCTURINGS
    )
    interleaver: str = setting("spread", "'random' has a higher error floor.", INTERLEAVERS)
    code_seed: int = setting(0, "Chooses the interleavers and random puncturing.")
    fraction: float = setting(0.5, "Share of the sensor's symbols to relay; 0 means no relay.")
    relay_rate: float = setting(0.5, "Rate of the relay's code.")
    decoder: str = setting("parallel", "Decode both codes together, or in turn.", DECODERS)
    iterations: int = setting(50, "Most decoder iterations per frame, up to 10,000.")
    relay_repeat: int | None = setting(
        None, "Copies of each bit in the relay's code, if not as in the sensor's.", whole=True
    )
    modulation: str = modulation_setting(
        "bpsk", "Of the sensor and the relay. The theory and the planner are for BPSK."
    )
    precision: int = setting(16, "Bits of a decoder's message: 16, or 8, which is faster.")

    def _code(self, k: int, repeat: int, systematic: bool, rate: float | None, seed: int) -> RaCode:
        return RaCode(
            k, repeat, systematic, rate, seed, self.puncturing, self.interleaver, self.precision
        )

    @cached_property
    def source_code(self) -> RaCode:
        """The sensor's code."""
        rate = 1 / 2 if self.rate is None and self.systematic else self.rate
        return self._code(self.k, self.repeat, self.systematic, rate, self.code_seed)

    @cached_property
    def relay_code(self) -> RaCode | None:
        """The relay's code, whose k is its decisions per frame; None without a relay."""
        if not 0 <= self.fraction <= 1:
            raise ValueError(f"fraction must be from 0 to 1, not {self.fraction:g}")
        if self.fraction == 0:
            return None
        kept = max(1, round(self.fraction * self.source_code.n))
        repeat = self.repeat if self.relay_repeat is None else self.relay_repeat
        try:
            return self._code(kept, repeat, True, self.relay_rate, self.code_seed ^ 1)
        except ValueError as error:
            raise ValueError(f"the relay's code, for {kept} decisions: {error}") from None

    def within_capacity(self, links_db: Mapping[str, ArrayLike]) -> NDArray[np.bool_] | None:
        if self.modulation != "bpsk":
            return None
        code, relay_code = self.source_code, self.relay_code
        fraction, relay_rate = (relay_code.k / code.n, relay_code.rate) if relay_code else (0, 1)
        sd, sr, rd = (links_db[name] for name in self.links)
        return information_bound(sd, sr, rd, fraction, relay_rate) > code.rate

    def network(self) -> Network:
        code, relay_code = self.source_code, self.relay_code
        modulation = Modulation.named(self.modulation)
        symbols = modulation.symbols_for
        nodes = {
            "sensor": sensor(code, modulation),
            "sink": sink(code, relay_code, self.decoder, self.iterations, modulation),
        }
        flows = [Flow("sensor", "sink", code.k)]
        if relay_code is None:
            return Network(nodes, flows, [Transmission("sensor", symbols(code.n), {"sink": "sd"})])
        slots = [
            Transmission("sensor", symbols(code.n), {"sink": "sd", "relay": "sr"}),
            Transmission("relay", symbols(relay_code.n), {"sink": "rd"}, [RELIABILITY]),
        ]
        return Network({**nodes, "relay": relay(code, relay_code, modulation)}, flows, slots)
