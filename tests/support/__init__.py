"""What several test files share."""

from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
# What COOPNET_SIMD=scalar gives. Newer Highways build nothing below SSE2, which every x86-64 has.
LEAST_SIMD = ("scalar", "sse2")


def outside_vectors(name):
    """Test vectors from other projects, which are not ours to ship."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        pytest.skip(f"{name} is absent")
    return np.load(path)


OWN_WORK = ROOT / "examples/own-work"
