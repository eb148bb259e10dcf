# SPDX-License-Identifier: GPL-3.0-or-later
import math

import numpy as np
import pytest
from gnuradio import coopnet, fec
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import binom, norm
from support import marc_models, models
from support.bounds import assert_rate_below, interval
from support.flowgraphs import through

CODES = {
    str(code): code
    for code in (
        coopnet.BchCode(7, 4),
        coopnet.BchCode(63, 39),
        *(coopnet.ReedSolomon(*sizes).binary for sizes in ((7, 4), (15, 11), (15, 7), (40, 28))),
    )
}


def noisy(code, ebn0_db, words, rng):
    bits = rng.integers(0, 2, (words, code.k), dtype=np.uint8)
    return bits, models.bpsk_llr(code.encode(bits), ebn0_db + 10 * math.log10(code.rate), rng)


def hard_error_rate(code, ebn0_db):
    """Exact, for a decoder that corrects up to half the distance."""
    bit_error = norm.sf(math.sqrt(2 * code.rate * 10 ** (ebn0_db / 10)))
    return binom.sf((code.n - code.k) // 2, code.n, 1 - (1 - bit_error) ** code.symbol_bits)


@pytest.mark.parametrize(
    ("n", "k", "generator", "corrects"),
    [(7, 4, 0o13, 1), (15, 7, 0o721, 2), (31, 21, 0o3551, 2), (63, 39, 0o166623567, 4)],
)
def test_bch_codes_have_the_tabulated_generators_and_distances(n, k, generator, corrects, rng):
    code, bits = coopnet.BchCode(n, k), rng.integers(0, 2, (200, k), dtype=np.uint8)
    words = marc_models.cyclic_encode(bits, generator)
    assert_array_equal(code.encode(bits), words)
    words ^= rng.random(words.shape).argsort(axis=1) < corrects
    assert_array_equal(code.decode(2.0 * words - 1, passes=0), bits)


@pytest.mark.parametrize(("n", "k"), [(7, 4), (31, 27), (255, 223)])
def test_the_binary_image_is_the_symbols_bits(n, k, rng):
    code = coopnet.ReedSolomon(n, k)
    bits = rng.integers(0, 2, (5, code.binary.k), dtype=np.uint8)
    assert_array_equal(
        code.binary.encode(bits), marc_models.rs_encode_bits(bits, n, code.field_poly)
    )


@pytest.mark.parametrize("code", CODES.values(), ids=CODES)
def test_a_pass_agrees_with_sorting_and_double_precision(code, rng):
    # Magnitudes that differ clearly, since nearly equal ones may be sorted either way.
    sizes = rng.permuted(np.tile(np.linspace(0.3, 9, code.n), (37, 1)), axis=1)
    llr = sizes * rng.choice([-1, 1], sizes.shape)
    expected = code.extrinsics(llr, reference=True)
    assert np.abs(expected).max() > 1
    assert_allclose(code.extrinsics(llr), expected, atol=0.01, rtol=0.002)


@pytest.mark.parametrize("reference", [False, True])
def test_a_pass_gives_erased_bits_their_exact_marginals(reference, rng):
    """Erasing the parity leaves each erased bit alone in its check."""
    code, messages = coopnet.BchCode(15, 7), models.all_messages(7)
    words, llr = marc_models.cyclic_encode(messages, 0o721), np.pad(rng.normal(2, 1, 7), (0, 8))
    exact = models.marginals(words, words @ llr)
    assert_allclose(code.extrinsics(llr, reference)[7:], exact[7:], atol=2e-3)


def test_a_short_code_is_within_a_decibel_of_the_most_likely_word(rng):
    code, messages = coopnet.ReedSolomon(7, 3).binary, models.all_messages(9)
    bits, llr = noisy(code, 2, 8000, rng)
    best = messages[np.argmax(llr @ marc_models.rs_encode_bits(messages, 7, 0xB).T, axis=1)]
    least = interval(np.any(best != bits, axis=1).sum(), 8000).low
    bits, llr = noisy(code, 3, 8000, rng)
    assert_rate_below(np.any(code.decode(llr) != bits, axis=1).sum(), 8000, least)


def test_soft_decoding_of_rs_31_27_gains_a_decibel_and_a_half(rng):
    code, ebn0_db = coopnet.ReedSolomon(31, 27), 5.6
    assert hard_error_rate(code, ebn0_db + 1.5) > 1e-3
    bits, llr = noisy(code.binary, ebn0_db, 40_000, rng)
    assert_rate_below(np.any(code.binary.decode(llr) != bits, axis=1).sum(), 40_000, 1e-3)


def test_soft_decoding_of_rs_255_223_beats_hard(rng):
    code = coopnet.ReedSolomon(255, 223)
    bits, llr = noisy(code.binary, 5.2, 96, rng)
    errors = np.any(code.binary.decode(llr, passes=8) != bits, axis=1).sum()
    assert_rate_below(errors, 96, hard_error_rate(code, 5.2) / 2)


def test_evidence_tells_right_words_from_wrong(rng):
    code = CODES["RS(15, 11) bits"]
    bits, llr = noisy(code, 2.5, 5000, rng)
    decoded, evidence = code.decode_with_evidence(llr)
    wrong = np.any(decoded != bits, axis=1)
    assert wrong.sum() > 200
    assert_rate_below(wrong[evidence > 4].sum(), np.sum(evidence > 4), 1 / (1 + math.exp(4)))
    assert code.decode_with_evidence(np.zeros(60))[1] < 0


@given(st.sampled_from(list(CODES)), st.integers(1, 40), st.integers(0, 39))
def test_a_word_does_not_depend_on_its_batch(name, count, chosen):
    code = CODES[name]
    _, llr = noisy(code, 2, count, np.random.default_rng(count))
    for decode in (lambda words: code.decode(words, passes=3), code.extrinsics):
        assert_array_equal(decode(llr)[chosen % count], decode(llr[chosen % count]))


@given(st.lists(st.floats(width=32), min_size=60, max_size=60))
def test_any_input_gives_finite_extrinsics(llr):
    assert np.isfinite(CODES["RS(15, 11) bits"].extrinsics(llr)).all()


def test_the_blocks_give_what_the_arrays_do(rng):
    code = CODES["RS(15, 11) bits"]
    _, llr = noisy(code, 2, 700, rng)
    expected = (*code.decode_with_evidence(llr), code.extrinsics(llr))
    for output, values in zip(through(coopnet.abp_decoder(code), llr), expected, strict=True):
        assert_array_equal(output, values.ravel())
    assert_array_equal(through(fec.decoder(code.fec_decoder(), 4, 1), llr)[0], expected[0].ravel())
