# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays of any type and layout give what a plain one does, or are refused."""

import numpy as np
import pytest
from gnuradio import coopnet
from numpy.testing import assert_array_equal

RA, CONV = coopnet.RaCode(16, rate=0.5), coopnet.ConvCode(12)
FUNCTIONS = {
    "RaCode.decode": RA.decode,
    "ConvCode.encode": lambda values: coopnet.ConvCode(32).encode(values),
    "ConvCode.decode": CONV.decode,
    "ConvCode.decode_xor": lambda values: CONV.decode_xor(values, values[::-1]),
    "soft_xor": lambda values: coopnet.soft_xor(values, -2),
    "acnc_decode": lambda values: coopnet.acnc_decode(
        coopnet.RaCode(4, rate=0.5), values.reshape(-1, 8, 4)
    ),
    "ReedSolomon.encode": lambda values: coopnet.ReedSolomon(40, 32).encode(values),
}
LAYOUTS = [
    np.asfortranarray,
    lambda array: np.repeat(array, 2, axis=1)[:, ::2],
    lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
    lambda array: np.frombuffer(b"-" + array.tobytes(), array.dtype, offset=1).reshape(array.shape),
]


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_every_type_and_layout(function, rng):
    plain = rng.integers(0, 2, (6, 32))
    expected = function(plain)
    for layout in LAYOUTS:
        for dtype in ("i1", ">i4", "f2", "f4", ">f8", "g"):
            try:
                assert_array_equal(function(layout(plain.astype(dtype))), expected)
            except ValueError:
                assert np.dtype(dtype).kind == "f"  # symbols are whole numbers
    for dtype in ("c8", "U1", "O", "m8[s]"):
        with pytest.raises(ValueError, match=r"type|whole|integer"):
            function(plain.astype(dtype))
