# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole sweeps in CPU time, start-up included, against another build such as the last release's.

    python3 benchmarks/sweeps.py OTHER/build/install/bin/coopnet [SCHEME]...

The builds take turns. Both must count the same errors.
"""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path

OURS = Path(__file__).resolve().parents[1] / "build/install/bin/coopnet"
TURNS = 5
SWEEPS = {
    "ra-relay --snr -8 --link sr=5 --link rd=3": 30_000,
    "pnc --channel rayleigh --snr 6": 8_000,
    "marc --channel rayleigh --ebn0 5": 10_000,
    "soft-nc --snr 0": 500_000,
    "multi-source --sources 4 --channel rayleigh --snr 20": 150_000,
}
"""With their frames."""


def cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def timed(command: Path, sweep: str, frames: int) -> tuple[float, tuple[int, int]]:
    """The seconds, and the bits with their errors."""
    limits = f"--max-frames {frames} --frame-errors {frames} --workers 1 --json"
    # Each command finds its own library.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    before, words = cpu_seconds(), [command, "sweep", *f"{sweep} {limits}".split()]
    (point,) = json.loads(
        subprocess.check_output(words, env=environment, stderr=subprocess.DEVNULL)
    )["points"]
    return cpu_seconds() - before, (point["bits"], point["bit_errors"])


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for sweep, frames in SWEEPS.items():
        if sweep.split()[0] not in (sys.argv[2:] or sweep):
            continue
        runs = [[timed(c, sweep, frames) for c in (OURS, Path(sys.argv[1]))] for _ in range(TURNS)]
        (ours, theirs), counts = zip(*runs, strict=True), {c for run in runs for _, c in run}
        rates = [
            sum(c[0] for _, c in each) / sum(s for s, _ in each) / 1e6 for each in (ours, theirs)
        ]
        verdict = "" if len(counts) == 1 else f"; THE COUNTS DIFFER: {counts}"
        print(
            f"{sweep}: {rates[0]:.3g} Mb per CPU second against {rates[1]:.3g}, "
            f"{rates[0] / rates[1]:.2f} times{verdict}",
            flush=True,
        )


if __name__ == "__main__":
    main()
