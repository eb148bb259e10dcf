# SPDX-License-Identifier: GPL-3.0-or-later
import heapq

import numpy as np
import pytest
from gnuradio.coopnet.codes.families import BEST_GENERATORS, codes_like
from hypothesis import given
from hypothesis import strategies as st

# Of the best codes of rates 1/2, 1/3 and 1/4, in Proakis's tables.
FREE_DISTANCES = {
    3: [5, 8, 10],
    4: [6, 10, 13],
    5: [7, 12, 16],
    6: [8, 13, 18],
    7: [10, 15, 20],
    8: [10, 16, 22],
    9: [12, 18, 24],
}


def free_distance(text, length):
    def weight(register):
        return sum((register & int(each, 8)).bit_count() % 2 for each in text.split(","))

    paths, done = [(weight(1 << length - 1), 1 << length - 2)], set()
    while (best := heapq.heappop(paths))[1]:
        if best[1] not in done:
            done.add(best[1])
            for register in (best[1], best[1] | 1 << length - 1):
                heapq.heappush(paths, (best[0] + weight(register), register >> 1))
    return best[0]


@pytest.mark.parametrize("length", FREE_DISTANCES)
def test_the_generators_have_the_best_free_distance(length):
    assert [free_distance(each, length) for each in BEST_GENERATORS[length]] == FREE_DISTANCES[
        length
    ]


@given(st.sampled_from(["none", "ra", "conv"]), st.integers(100, 300), st.floats(1.3, 12))
def test_a_family_has_a_code_that_fits_and_decodes(family, k, ratio):
    n, bits = int(k * ratio), np.random.default_rng(k).integers(0, 2, (2, k), np.uint8)
    codes = codes_like(family, k, n).values()
    assert max(code.n for code in codes) >= (k if family == "none" else 0.75 * min(n, 4 * k))
    for code in codes:
        assert code.n <= n
        assert (code.decode(8.0 * code.encode(bits) - 4) == bits).all()
