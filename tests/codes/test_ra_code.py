import pickle
import re

import numpy as np
import pytest
from gnuradio.coopnet import RaCode
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import models

sizes = st.integers(1, 300)
repeats = st.integers(2, 9)
seeds = st.integers(0, 2**63 - 1)
puncturings = st.sampled_from(["even", "random"])


def test_the_model_generator_gives_the_published_threefry_vectors():
    assert models.threefry(0, 0) == 0x99BA4EFE_6B200159
    assert models.threefry(2**64 - 1, 2**64 - 1) == 0xBB002BE7_1CB996FC
    assert models.threefry(0x03707344_13198A2E, 0x85A308D3_243F6A88) == 0x483DF7A0_C4923A9C


@pytest.mark.parametrize("interleaver", ["spread", "random"])
@pytest.mark.parametrize(
    ("k", "repeat", "seed"), [(1, 2, 0), (8, 3, 0), (300, 3, 2**62 + 5), (90, 5, 1)]
)
def test_the_interleaver_is_the_one_in_the_docs(k, repeat, seed, interleaver):
    code = RaCode(k, repeat, seed=seed, interleaver=interleaver)
    assert list(code.step_bits) == models.interleaver(k, repeat, seed, interleaver == "spread")


@given(sizes, repeats, seeds, st.floats(0, 1))
def test_puncturing_is_the_one_in_the_docs(k, repeat, seed, share):
    count = round(share * k * repeat)
    rankings = {
        "even": models.even_ranking(k, repeat),
        "random": models.shuffled(range(k * repeat), models.draws(seed, 1)),
    }
    for puncturing, ranking in rankings.items():
        code = RaCode(k, repeat, rate=k / (k + count), seed=seed, puncturing=puncturing)
        assert list(code.sent_steps) == sorted(ranking[:count])


@given(sizes, repeats, st.floats(0, 1))
def test_periodic_puncturing_is_as_even_as_can_be_and_sends_the_last_sum(k, repeat, share):
    count = max(round(share * k * repeat), 1)
    steps = RaCode(k, repeat, rate=k / (k + count), puncturing="periodic").sent_steps.astype(int)
    assert list(steps) == [(j + 1) * k * repeat // count - 1 for j in range(count)]
    assert np.ptp(np.diff(steps, prepend=-1)) <= 1


@given(sizes, repeats, st.booleans(), seeds)
def test_encoding_repeats_interleaves_and_accumulates(k, repeat, systematic, seed):
    code = RaCode(k, repeat, systematic, rate=0.5 if systematic else None, seed=seed)
    bits = np.random.default_rng(seed).integers(0, 2, (1 + k % 19, k))
    assert_array_equal(np.bincount(code.step_bits), np.full(k, repeat))
    assert_array_equal(code.encode(bits), models.ra_encode(code, bits))


@given(sizes, repeats, puncturings, st.floats(1 / 3, 1), st.floats(1 / 3, 1))
def test_a_lower_rate_sends_a_superset(k, repeat, puncturing, a, b):
    low, high = (RaCode(k, repeat, rate=rate, puncturing=puncturing) for rate in sorted([a, b]))
    assert_array_equal(low.step_bits, high.step_bits)
    assert set(low.sent_steps) >= set(high.sent_steps)


@pytest.mark.parametrize(
    ("rate", "n"), [(None, 8000), (1 / 4, 8000), (1 / 3, 6000), (0.75, 2667), (1, 2000)]
)
def test_the_rate_sets_the_length(rate, n):
    assert RaCode(2000, rate=rate).n == n


@pytest.mark.parametrize(("rate", "period"), [(1 / 2, 3), (2 / 3, 6), (4 / 5, 12)])
def test_even_puncturing_is_periodic_and_ends_the_word(rate, period):
    assert_array_equal(RaCode(2000, rate=rate).sent_steps, np.arange(period - 1, 6000, period))


def test_the_spread_interleaver_keeps_copies_apart():
    def closest(code):
        return np.diff(np.argsort(code.step_bits, kind="stable").reshape(-1, 3)).min()

    assert closest(RaCode(2000)) >= 250
    assert closest(RaCode(2000, interleaver="random")) < 30


def test_a_code_survives_pickling_and_its_repr():
    code = RaCode(50, 4, rate=0.6, seed=3, puncturing="random")
    for copy in (pickle.loads(pickle.dumps(code)), eval(repr(code))):
        assert_array_equal(copy.encode(np.eye(50)), code.encode(np.eye(50)))


def test_any_layout_of_an_array_gives_the_same_result(rng):
    code = RaCode(40)
    bits = rng.integers(0, 2, (6, 40))
    words = code.encode(bits)
    for variant in (bits.astype(bool), bits.astype(">f8"), np.asfortranarray(bits), bits.tolist()):
        assert_array_equal(code.encode(variant), words)
    assert_array_equal(code.encode(bits[2]), words[2])
    assert_array_equal(code.decode((words * 1e300 - 5e299)[::-2]), bits[::-2])
    assert code.decode(np.zeros((0, code.n))).shape == (0, 40)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda code: code.encode(np.zeros(9)), "shape (8,) or (frames, 8), not (9,)"),
        (lambda code: code.encode(np.full(8, 255)), "bits must be 0 or 1, not 255"),
        (lambda code: code.decode(np.zeros((2, 2, 32))), "not (2, 2, 32)"),
        (lambda code: code.decode(np.zeros(32, complex)), "cannot be of type complex128"),
        (lambda code: code.decode(np.zeros(32, np.uint8)), "cannot be of type uint8"),
        (lambda code: code.decode(np.zeros(32), iterations=0), "iterations must be from 1"),
    ],
)
def test_a_wrong_array_is_refused(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call(RaCode(8))
