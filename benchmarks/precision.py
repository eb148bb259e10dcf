# SPDX-License-Identifier: GPL-3.0-or-later
"""What the decoders lose in fewer bits, on the same noisy frames.

    python3 benchmarks/precision.py [ra] [viterbi] [bcjr]

The loss is by how much Eb/N0 must rise for as few frame errors as the usual arithmetic has.
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from gnuradio import coopnet

BATCH = 2048
Decode = Callable[..., np.ndarray]


def frame_errors(code: coopnet.Code, decode: Decode, ebn0_db: float, frames: int) -> list[int]:
    """In the code's own arithmetic, and in half the bits at that Eb/N0 and 0.1 dB higher."""
    rng, errors = np.random.default_rng(0), np.zeros(3, int)
    for _ in range(frames // BATCH):
        bits = rng.integers(0, 2, (BATCH, code.k), np.uint8)
        signs = 2 * code.encode(bits).astype(np.float32) - 1
        noise = rng.standard_normal(signs.shape, np.float32)
        for case, (more_db, share) in enumerate([(0, 1), (0, 2), (0.1, 2)]):
            mean = 4 * code.rate * 10 ** ((ebn0_db + more_db) / 10)
            llr = mean * signs + (2 * mean) ** 0.5 * noise
            decided = decode(llr, precision=code.precision // share)
            errors[case] += (decided != bits).any(axis=1).sum()
    return errors.tolist()


def show(code: coopnet.Code, decode: Decode, points: dict[float, int]) -> None:
    print(repr(code))
    for ebn0_db, frames in points.items():
        usual, fast, stronger = frame_errors(code, decode, ebn0_db, frames)
        loss = 0.1 * np.log(fast / usual) / np.log(fast / stronger) if stronger else np.nan
        print(
            f"  {ebn0_db} dB: FER {usual / frames:.2g}; errors {usual} against {fast}, "
            f"and {stronger} at 0.1 dB more; loss {loss:.3f} dB",
            flush=True,
        )


def main() -> None:
    chosen = sys.argv[1:] or ["ra", "viterbi", "bcjr"]
    if "viterbi" in chosen:
        for generators in ("23,35", "133,171"):
            code = coopnet.ConvCode(200, generators)
            show(code, code.decode, {2: 2**17, 4: 2**20})
    if "bcjr" in chosen:
        rsc = coopnet.RscCode(1024, "15,17", termination="terminated")
        show(rsc, partial(rsc.decode, bcjr="max-log"), {4: 2**15, 5.5: 2**17})
    if "ra" in chosen:
        ra = coopnet.RaCode(2000, rate=1 / 2)
        show(ra, ra.decode, {1.4: 2**13, 1.7: 2**15, 2.0: 2**18, 2.2: 2**20})


if __name__ == "__main__":
    main()
