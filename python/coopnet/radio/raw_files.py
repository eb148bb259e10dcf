# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples without metadata, as a File Sink writes them."""

from pathlib import Path

import numpy as np

from .sample_types import half_type
from .sigmf_metadata import Metadata
from .stored_files import StoredFile

# What SDR tools call files of other types than GNU Radio's complex.
DATATYPES = {
    **dict.fromkeys([".cf64", ".fc64"], "cf64_le"),
    **dict.fromkeys([".ci16", ".cs16", ".sc16"], "ci16_le"),
    **dict.fromkeys([".ci8", ".cs8", ".sc8"], "ci8"),
    ".cu8": "cu8",
}
BYTES_EXAMINED = 1 << 16


def raw_metadata(stored: StoredFile) -> Metadata:
    """Describes `stored` by its name's ending, once its first samples seem to agree."""
    datatype = DATATYPES.get(Path(stored.name).suffix.lower(), "cf32_le")
    half = half_type(datatype)
    if half.kind == "f":
        with stored.open() as file:
            data = file.read(BYTES_EXAMINED)
        # Other bytes, read as floats, have exponents from all over the range.
        with np.errstate(invalid="ignore"):
            sizes = np.abs(np.frombuffer(data, half, len(data) // half.itemsize))
            absurd = ~((sizes == 0) | ((sizes > 1e-30) & (sizes < 1e12)))
        if absurd.sum() > len(sizes) / 10:
            raise ValueError(
                f"{stored.name} has no SigMF metadata, and does not hold complex floats "
                f"({datatype}); if it holds integers, end its name with .cs16, .cs8 or .cu8"
            )
    return Metadata(half)
