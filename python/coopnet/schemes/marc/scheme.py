# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings of `marc`, and its wiring."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..._native import packetiser
from ...base import values
from ...codes.algebraic_codes import BchCode, ReedSolomon
from ...codes.code import Code
from ...codes.conv_code import octal_generators
from ...codes.rsc_code import BCJRS
from ...modulation.modulation import Modulation
from ...network import Fading, Flow, Network, Scheme, Transmission, modulation_setting, setting
from .alone import codes_alone
from .code import BALANCED, INTERLEAVERS, LOOPS, NETWORK_CODES, USERS, MarcCode, read_pattern
from .nodes import MASK, base_station, relay, user

WORD_CODES: dict[str, type[ReedSolomon] | type[BchCode]] = {"rs": ReedSolomon, "bch": BchCode}


def _read_sizes(name: str, given: object) -> str:
    if isinstance(given, str):
        given = re.split(r"[\s,]+", given.strip("()[] \t"))
    sizes = list(given) if isinstance(given, Iterable) else [given]
    if len(sizes) != 2:
        shown = ",".join(map(str, sizes))
        raise ValueError(f"{name} must be two numbers N,K, such as 15,11; not {shown!r}")
    return ",".join(str(values.whole_number(name, size)) for size in sizes)


@dataclass(frozen=True)
class Marc(Scheme):
    """Two users, a relay that sends parity on both, and a base station that iterates."""

    name = "marc"
    air_format = 1
    links = {
        "ub": "both users to base station",
        "ub1": "user 1 to base station",
        "ub2": "user 2 to base station",
        "ur": "both users to relay",
        "ur1": "user 1 to relay",
        "ur2": "user 2 to relay",
        "rb": "relay to base station",
    }
    perfect_in_sweeps = ("ur",)
    run_snr_db = 14.0  # the relay has only the short word code against multipath

    rs: str = setting(
        "15,11",
        "Symbols in a word, up to 255, and those of data. In a sweep, ';' separates a list.",
        read=_read_sizes,
        placeholder="N,K",
    )
    user_code: str = setting(
        "rs", "Reed-Solomon, or the binary BCH code whose bits --rs gives.", tuple(WORD_CODES)
    )
    words: int | None = setting(
        None,
        "Per user and frame, up to 50,000 and 1,000,000 sent bits; 32 unless given, or 42 and 39 "
        "for BCH network codes. A file needs 96 information bits.",
        whole=True,
    )
    network_code: str = setting("convolutional", "The code on each column.", NETWORK_CODES)
    generators: str = setting(
        "5,7",
        "Of the convolutional network code: two octal numbers of constraint length 2 to 7. The "
        "last is the feedback.",
        read=octal_generators,
        placeholder="G,G",
    )
    interleaver: str = setting(
        "spread",
        "'spread' puts a word's symbols in different packets; 'random' need not.",
        INTERLEAVERS,
    )
    code_seed: int = setting(0, "Chooses the interleavers.")
    modulation: str = modulation_setting("bpsk", "Of all three senders.")
    fading: str = setting("packet", "How long a Rayleigh fade lasts.", ("packet", "frame"))
    loop: str = setting("tuned", "'one-shot' is Viterbi, then Berlekamp-Massey.", LOOPS)
    iterations: int = setting(10, "Most decoder iterations per frame, up to 1000.")
    damping: float | None = setting(
        None, "Of ABP, above 0 and at most 1; 0.2 unless given, or 0.3 as published."
    )
    bcjr: str = setting("log-map", "The column decoder's arithmetic.", BCJRS)
    puncturing: str = setting(
        "01",
        "A pattern that repeats, with a 1 for each row whose convolutional parity is sent. The "
        f"paper's 01 favours one user; 'balanced' is {BALANCED}, and treats both alike.",
        read=read_pattern,
        placeholder="BITS|balanced",
        separator=",",
    )
    words2: int | None = setting(
        None, "User 2's words, if not as many as user 1's. 'xor' needs equal numbers.", whole=True
    )
    relay: bool = setting(True, "Without it, each user has only its own words.")

    @cached_property
    def code(self) -> MarcCode:
        """The codes of both users and of the relay."""
        n, k = map(int, self.rs.split(","))
        try:
            word_code = WORD_CODES[self.user_code](n, k)
        except ValueError as error:
            raise ValueError(f"rs {self.rs}: {error}") from None
        return MarcCode(
            word_code,
            self.words,
            self.network_code,
            self.generators,
            self.interleaver,
            self.code_seed,
            self.puncturing,
            self.words2,
        )

    def codes_alone(self, k: int, n: int) -> dict[str, Code]:
        return codes_alone(self.code, self.generators, k, n)

    def _sizes(self, bits: int) -> tuple[int, Fading]:
        """The symbols and the fades of a transmission."""
        packets = bits // self.code.packet_bits
        symbols = Modulation.named(self.modulation).symbols_for(self.code.packet_bits)
        return packets * symbols, Fading(packets if self.fading == "packet" else 1)

    def network(self) -> Network:
        code, modulation = self.code, self.modulation
        decoding = self.iterations, self.loop, self.damping, self.bcjr
        nodes: dict[str, Any] = {f"user{n}": user(code, n, modulation) for n in USERS}
        flows, slots = [], []
        for number in USERS:
            sender, own = f"user{number}", code.user_code(number)
            listeners = {"base": f"ub{number}"} | ({"relay": f"ur{number}"} if self.relay else {})
            symbols, fading = self._sizes(own.n)
            flows.append(Flow(sender, f"base.{sender}", own.k))
            slots.append(Transmission(sender, symbols, listeners, fading=fading))
        if self.relay:
            # A sweep's frames may be too short to be packets.
            check_crc = min(flow.k for flow in flows) >= packetiser.min_k
            nodes["relay"] = relay(code, modulation, check_crc)
            symbols, fading = self._sizes(code.relay_n)
            slots.append(Transmission("relay", symbols, {"base": "rb"}, [MASK], fading=fading))
        nodes["base"] = base_station(code, modulation, *decoding, relayed=self.relay)
        return Network(nodes, flows, slots)
