import numpy as np
import pytest
from gnuradio.coopnet import RaCode
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import models
from support.bounds import assert_rate_below, interval


def noisy(code, frames, ebn0_db, rng):
    bits = rng.integers(0, 2, (frames, code.k), dtype=np.uint8)
    return bits, models.bpsk_llr(code.encode(bits), ebn0_db + 10 * np.log10(code.rate), rng)


def frame_errors(decoded, bits):
    return np.any(decoded != bits, axis=1).sum()


def test_soft_output_is_exact_where_the_graph_has_no_cycle(rng):
    # With one bit in doubt at one step, and all others certain, sum-product is exact. Erasing
    # the sums on either side of that bit's other steps cuts its cycles.
    code = RaCode(8, repeat=2, interleaver="random", seed=1)
    messages = models.all_messages(8)
    words = models.ra_encode(code, messages)
    for bit in range(8):
        llr = 40.0 * (2.0 * words[77] - 1)
        first, second = np.flatnonzero(code.step_bits == bit)
        llr[[bit, *range(8 + first, 8 + second)]] = rng.normal(0, 1.5, 1 + second - first)
        llr[8 + second :] = 0
        exact = models.marginals(messages, words @ llr)[bit]
        assert_allclose(code.decode_reference(llr)[bit], exact, atol=1e-4)
        assert_allclose(code.decode_soft(llr, early_stop=False)[bit], exact, atol=0.15)


@pytest.mark.parametrize("systematic", [True, False])
def test_fixed_point_messages_follow_floating_point(systematic, rng):
    code = RaCode(40, systematic=systematic)  # one window, so that both have the same schedule
    _, llr = noisy(code, 500, 0, rng)
    error = code.decode_soft(llr, 2, early_stop=False) - code.decode_reference(llr, 2)
    assert np.sqrt(np.mean(error**2)) < 0.1


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(
    ("repeat", "rate", "ebn0_db"), [(3, 1 / 2, 1.4), (8, None, 0.5), (3, 3 / 4, 2.6), (4, 0.95, 5)]
)
def test_fixed_point_costs_under_a_tenth_of_a_db(repeat, rate, ebn0_db):
    code = RaCode(1000, repeat, rate=rate)
    bits, llr = noisy(code, 1000, ebn0_db, np.random.default_rng(1))
    _, better = noisy(code, 1000, ebn0_db + 0.1, np.random.default_rng(1))
    exact = code.decode_reference(llr, 30) > 0
    ours_wrong = np.any(code.decode(better, 30) != bits, axis=1)
    exact_wrong = np.any(exact != bits, axis=1)
    # On the same noise, count the frames that only one of them loses.
    assert_rate_below(np.sum(ours_wrong & ~exact_wrong), np.sum(ours_wrong != exact_wrong), 0.5)


@given(st.integers(1, 200), st.integers(2, 64), st.booleans(), st.sampled_from([3, 1e6, np.inf]))
def test_clean_words_decode_at_any_scale_and_stay_decoded(k, repeat, systematic, scale):
    code = RaCode(k, repeat, systematic)
    bits = np.random.default_rng(k).integers(0, 2, (9, k))
    llr = scale * (2.0 * code.encode(bits) - 1)
    assert_array_equal(code.decode(llr, 40, early_stop=False), bits)


@pytest.mark.filterwarnings("ignore:the soft values are not LLRs")
@pytest.mark.parametrize("repeat", [2, 3, 7, 64])
def test_contradictory_certainties_do_not_wrap(repeat, rng):
    # A code is linear, so adding a codeword to the input must add its message to the output.
    code = RaCode(100, repeat)
    bits = rng.integers(0, 2, (20, 100))
    llr = np.where(rng.random((20, code.n)) < 0.1, 1e9, -1e9)
    moved = code.decode_soft(llr * (1 - 2.0 * code.encode(bits)), 60, early_stop=False)
    assert_array_equal(moved, code.decode_soft(llr, 60, early_stop=False) * (1 - 2.0 * bits))
    assert np.mean(moved * (2.0 * bits - 1) > 0) > 0.85


def test_a_frames_result_does_not_depend_on_its_batch(rng):
    code = RaCode(300, rate=1 / 2)
    _, llr = noisy(code, 150, 1.5, rng)
    together = code.decode_soft(llr)
    assert_array_equal(together, [code.decode_soft(frame) for frame in llr])
    assert_array_equal(together[::-1], code.decode_soft(llr[::-1]))
    assert_array_equal(together > 0, code.decode(llr))


@pytest.mark.parametrize("k", [42, 43, 86, 171, 301])  # uncut, and each length of padding
@pytest.mark.parametrize("early_stop", [True, False])
def test_every_width_of_vector_gives_the_same_result(k, early_stop, rng):
    # In so short a random interleaver, windows often meet the same bit at once.
    code = RaCode(k, rate=1 / 2, interleaver="random")
    _, llr = noisy(code, 70, 1.5, rng)
    together = code.decode_soft(llr, 15, early_stop)
    for batch in (1, 2, 7, 35):
        parts = [code.decode_soft(part, 15, early_stop) for part in llr.reshape(-1, batch, code.n)]
        assert_array_equal(np.concatenate(parts), together)


def test_early_stopping_stops_and_costs_no_frames(rng):
    code = RaCode(1000, rate=1 / 2)
    bits, llr = noisy(code, 1000, 1.7, rng)
    early, late = code.decode_soft(llr), code.decode_soft(llr, early_stop=False)
    assert np.median(np.abs(early)) < np.median(np.abs(late)) / 2
    assert frame_errors(early > 0, bits) <= interval(frame_errors(late > 0, bits), 1000).high * 1000


def test_it_beats_the_published_min_sum_curve(rng):
    code = RaCode(1024, repeat=4, systematic=False)
    bits, llr = noisy(code, 2000, 1.3, rng)
    assert_rate_below(frame_errors(code.decode(llr, 20), bits), 2000, 6.4e-2)  # AFF3CT's


@pytest.mark.slow
def test_the_spread_interleaver_lowers_the_floor(rng):
    errors = {}
    for interleaver in ("spread", "random"):
        errors[interleaver] = 0
        for seed in range(50):
            code = RaCode(2000, rate=1 / 2, seed=seed, interleaver=interleaver)
            bits, llr = noisy(code, 3000, 3, rng)
            errors[interleaver] += frame_errors(code.decode(llr), bits)
    assert_rate_below(errors["spread"], 150_000, interval(errors["random"], 150_000).low / 2)
    assert_rate_below(errors["spread"], 150_000, 4e-4)
