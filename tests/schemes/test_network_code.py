# SPDX-License-Identifier: GPL-3.0-or-later
"""The network code, its decoders and its search, against plain enumeration."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest
from gnuradio.coopnet import _native
from gnuradio.coopnet.schemes.multi_source import NetworkCode, search_code
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support.bounds import assert_rate_below
from support.models import all_messages

# Distance and slow diversity. Up to 8 sources, they are those of an independent search.
DIVERSITY = {2: (2, 2), 3: (3, 2), 4: (4, 2), 5: (4, 3), 6: (4, 3), 7: (4, 3), 8: (5, 4)}


def all_words(matrix):
    messages = all_messages(len(matrix)).astype(np.int16)
    return np.hstack([messages, messages @ matrix % 2])


def span(vectors):
    sums = {0}
    for vector in vectors:
        sums |= {each ^ vector for each in sums}
    return sums


def feasible(parities, first):
    """By the paper's rule. Sources count from 0 here."""
    second = [each for each in range(len(parities)) if each not in first]
    knows = {each: [1 << peer for peer in second] for each in first}
    knows |= {each: [v for peer in first for v in (1 << peer, parities[peer])] for each in second}
    return all(0 != parities[each] in span([1 << each, *knows[each]]) for each in knows)


def diversity(matrix):
    own, parity = np.hsplit(all_words(matrix)[1:], 2)
    return (own + parity).sum(axis=1).min(), (own | parity).sum(axis=1).min()


def faded(code, words, snr_db, rng):
    bits = rng.integers(0, 2, (words, code.sources))
    power = 10 ** (snr_db / 10) / 2 * rng.exponential(size=(words, 2 * code.sources))
    return bits, rng.normal(4 * power * (2.0 * code.encode(bits) - 1), np.sqrt(8 * power))


@pytest.mark.parametrize("sources", range(2, 17))
def test_built_in_codes_are_feasible_and_have_their_distance(sources):
    code = NetworkCode(sources)
    assert feasible(code.parities, [number - 1 for number in code.first_group])
    assert (code.distance, code.slow_diversity) == diversity(code.matrix)
    distance, slow = DIVERSITY[min(sources, 8)]
    assert code.distance >= distance
    assert code.slow_diversity >= slow
    assert_array_equal(code.encode(all_messages(sources)), all_words(code.matrix))


@pytest.mark.parametrize("sources", [3, 4])
def test_three_and_four_sources_use_the_papers_codes(sources):
    assert NetworkCode(sources) == NetworkCode(matrix=1 - np.eye(sources), first_group=[1])


@pytest.mark.parametrize("first", [(0,), (2,), (0, 2)])
def test_exactly_the_feasible_codes_of_three_sources_are_accepted(first):
    for parities in itertools.product(range(8), repeat=3):
        matrix, group = np.array(parities) >> np.arange(3)[:, None] & 1, np.add(first, 1)
        if feasible(parities, first):
            assert NetworkCode(3, matrix, group).parities == parities
        else:
            with pytest.raises(ValueError, match=r"^source \d(.*is empty| cannot know bit b\d)"):
                NetworkCode(3, matrix, group)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ("011/101/110@1+2", r"source 1 cannot know bit b2 of its parity b2 \+ b3: source 2 is in"),
        ("011/101/010@1", r"source 2 cannot know bit b3 of its parity b1 \+ b3: .* no sum of"),
        ("011/101/110@4", "sources from 1 to 3, not 4"),
        ("011/101/110@1+2+3", "each group needs a source"),
        ("011/101", "this is 2 by 3"),
        ("0101/1011", "must be the identity"),
        ([[0, 2], [1, 1]], "only 0s and 1s"),
        (np.ones((17, 17)), "sources must be from 2 to 16, not 17"),
    ],
)
def test_a_refusal_names_its_cause(matrix, message):
    with pytest.raises(ValueError, match=message):
        NetworkCode(matrix=matrix)


@given(st.integers(0, 255), st.lists(st.integers(0, 255), max_size=10))
def test_the_nearest_sum_is_the_nearest(wanted, known):
    def badness(sources):
        return (sources ^ wanted).bit_count(), -sources.bit_count()

    found = _native.nearest_sum(wanted, known)
    assert found in span(known)
    assert badness(found) == min(map(badness, span(known)))


@pytest.mark.parametrize("sources", [2, 3, 4, 7, 12])
def test_ml_gives_the_max_log_posteriors(sources, rng):
    code = NetworkCode(sources)
    llr, words = rng.normal(0, 3, (37, 2 * sources)), all_words(code.matrix)
    scores = llr @ words.T
    best = [[scores[:, bit == value].max(axis=1) for bit in words.T[:sources]] for value in (0, 1)]
    assert_allclose(code.decode_soft(llr, "ml"), np.subtract(best[1], best[0]).T, atol=1e-4)


@pytest.mark.parametrize("sources", [2, 5, 11])
def test_osd_searches_two_flips_from_the_most_reliable_basis(sources, rng):
    code = NetworkCode(sources)
    words = all_words(code.matrix)
    columns = [*(1 << np.arange(sources)).tolist(), *code.parities]
    for llr in rng.normal(0, 3, (20, 2 * sources)):
        basis = []
        for position in np.argsort(-np.abs(llr)):
            if columns[position] not in span(columns[each] for each in basis):
                basis.append(position)
        listed = words[(words[:, basis] != (llr[basis] > 0)).sum(axis=1) <= 2]
        scores = listed @ llr
        expected = [scores[bit == 1].max() - scores[bit == 0].max() for bit in listed.T[:sources]]
        assert_allclose(code.decode_soft(llr, "osd"), expected, atol=1e-4)


def test_osd_seldom_differs_from_ml(rng):
    code = NetworkCode(16)
    _, llr = faded(code, 10_000, 2, rng)
    differs = np.any(code.decode(llr, "osd") != code.decode(llr, "ml"), axis=1)
    assert_rate_below(differs.sum(), len(llr), 2e-3)


@pytest.mark.parametrize("decoder", ["ml", "osd"])
def test_a_certain_bit_does_not_swamp_the_faint_ones(decoder, rng):
    code = NetworkCode(5)
    bits = rng.integers(0, 2, (50, 5))
    llr = 1e-3 * (2.0 * code.encode(bits) - 1)
    llr[:, 0] *= np.inf
    llr[:, 1] = np.nan
    assert_array_equal(code.decode(llr, decoder), bits)


EVERY_DECODER = """
import hashlib
import numpy as np
from gnuradio.coopnet.schemes.multi_source import NetworkCode

digest = hashlib.sha256()
for sources in (3, 8, 13):
    llr = np.random.default_rng(0).normal(0, 3, (53, 2 * sources))
    llr[::2] = llr[::2].round()  # ties
    for decoder in ("ml", "osd"):
        whole = NetworkCode(sources).decode_soft(llr, decoder)
        assert (whole[7:9] == NetworkCode(sources).decode_soft(llr[7:9], decoder)).all()
        digest.update((whole + 0).tobytes())
print(digest.hexdigest())
"""


def test_every_instruction_set_and_batch_gives_the_same_values():
    command = [sys.executable, "-c", EVERY_DECODER]
    digests = {
        subprocess.check_output(command, env=os.environ | {"COOPNET_SIMD": cap})
        for cap in ("scalar", "avx2", "avx512")
    }
    assert len(digests) == 1


@pytest.mark.parametrize("sources", DIVERSITY)
def test_the_search_matches_an_independent_one(sources):
    code = search_code(sources, rounds=100)
    assert feasible(code.parities, [number - 1 for number in code.first_group])
    assert diversity(code.matrix) >= DIVERSITY[sources]


def test_the_search_keeps_to_a_given_grouping_and_seed():
    code = search_code(6, first_group_size=5, rounds=5, seed=3)
    assert code.first_group == (1, 2, 3, 4, 5)
    assert code == search_code(6, first_group_size=5, rounds=5, seed=3)
