import os
import platform
import subprocess
import sys
from pathlib import Path

from support import LEAST_SIMD, ROOT

EVERY_KERNEL = """
import hashlib
import numpy as np
from gnuradio import coopnet
from support.flowgraphs import through

code, relay_code = coopnet.RaCode(203, rate=0.5), coopnet.RaCode(101, rate=0.5)
y, h = through(coopnet.link(code.n, -2, "rayleigh"), np.ones(40 * code.n, np.complex64))
(llr,) = through(coopnet.bpsk_demapper(), y, h)
results = [y, llr, code.decode_soft(llr.reshape(40, -1))]
for name in ("serial", "parallel"):
    block = coopnet.ra_relay_decoder(code, relay_code, name)
    results += through(block, llr, llr[: 40 * relay_code.n], np.abs(llr[:40]))
state = y[:32].reshape(4, 8)
for name in ("sphere", "ml", "wl-mmse"):
    logs = coopnet.detect_pairs(y[: 4 * code.n].reshape(4, -1), state, name)
    results += [logs, coopnet.detect_pairs(y[: 4 * code.n].reshape(4, -1), state, name, logs)]
results += [coopnet.acnc_decode(code, logs, decoder=name) for name in ("acnc", "cnc1", "cnc2")]
results += through(coopnet.mimo_link(code.n, 1, 2), y, h, y[:80])
for generators in ("23,35", "133,171", "25,32,17"):
    conv = coopnet.ConvCode(100, generators, "truncated")
    results.append(conv.decode(llr[: 21 * conv.n].reshape(21, -1)))
    results.append(conv.decode(llr[: 21 * conv.n].reshape(21, -1), precision=16))
results += [code.decode_soft(llr.reshape(40, -1)[:count], precision=8) for count in (1, 9, 40)]
results.append(coopnet.RscCode(203, "15,17").decode_soft(llr.reshape(40, -1), "max-log", 16))
words = coopnet.ReedSolomon(255, 223).encode(np.resize(llr.view(np.uint8), (9, 223)))
words[:, ::17] ^= 99
results += coopnet.ReedSolomon(255, 223).decode(words)
results += [coopnet.soft_xor(llr, llr[::-1], rule) for rule in ("exact", "min")]
results.append(coopnet.detect_pairs(y[:200].reshape(2, -1), y[:800].reshape(100, 2, 4)))
for name in ("qpsk", "8psk", "64qam"):
    for max_log in (False, True):
        results.append(coopnet.Modulation.named(name).demap(5 * y, 5 * h, max_log=max_log))
results += through(coopnet.link(99, 3, coopnet.Nakagami(3, 1e-3), pilots=2), y[:990])
print(coopnet.simd_target(), hashlib.sha256(b"".join(map(bytes, results))).hexdigest())
"""


def best_of_processor(cap):
    """By the kernel's account, so that a build which lost its SIMD code cannot pass."""
    if platform.machine() != "x86_64":
        return "neon"
    flags = set(Path("/proc/cpuinfo").read_text().split())
    if cap == "avx512" and {"avx512f", "avx512vl", "avx512dq", "avx512bw"} <= flags:
        return "avx512"
    return "avx2" if {"avx2", "bmi2", "fma", "f16c"} <= flags else "sse4"


def test_every_instruction_set_gives_the_same_bits():
    used, digests = {}, set()
    for cap in ("scalar", "avx2", "avx512"):
        output = subprocess.check_output(
            [sys.executable, "-c", EVERY_KERNEL],
            env=os.environ | {"COOPNET_SIMD": cap},
            cwd=ROOT / "tests",
            text=True,
        )
        used[cap], digest = output.split()
        digests.add(digest)
    assert used["scalar"] in LEAST_SIMD
    assert (used["avx2"], used["avx512"]) == (
        best_of_processor("avx2"),
        best_of_processor("avx512"),
    )
    assert len(digests) == 1
