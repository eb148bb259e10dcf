# SPDX-License-Identifier: GPL-3.0-or-later
import math
import pickle
import re

import numpy as np
import pytest
from gnuradio import coopnet
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import marc_models, models, outside_vectors
from support.bounds import assert_rate_near

PRIMITIVE = [0xB, 0xD, 0x13, 0x19, 0x25, 0x3D, 0x43, 0x67, 0x89, 0x83, 0x11D, 0x187]


@st.composite
def parameters(draw):
    poly = draw(st.sampled_from(PRIMITIVE))
    order = (1 << poly.bit_length() - 1) - 1
    n = draw(st.integers(2, order) | st.just(order))
    steps = [step for step in range(1, order) if math.gcd(step, order) == 1]
    k, first_root = draw(st.integers(1, n - 1)), draw(st.integers(0, order - 1))
    return n, k, poly, first_root, draw(st.sampled_from(steps))


def damaged(code, errors, erasures, rng):
    """Data, its words with so many errors and erasures in each, and where the erasures are."""
    size = 1 << code.symbol_bits
    data = rng.integers(0, size, (len(errors), code.k), dtype=np.uint8)
    words = code.encode(data)
    ranks = rng.random(words.shape).argsort(axis=1)
    erased = ranks < erasures[:, None]
    wrong = ~erased & (ranks < (errors + erasures)[:, None])
    words ^= wrong * rng.integers(1, size, words.shape, dtype=np.uint8)
    words ^= erased * rng.integers(0, size, words.shape, dtype=np.uint8)
    return data, words, erased


def test_a_known_word():
    assert coopnet.ReedSolomon(15, 11).encode(range(1, 12)).tolist()[11:] == [11, 10, 14, 6]


@given(parameters())
def test_the_parity_is_the_remainder_modulo_the_generator(arguments):
    n, k, *field = arguments
    code = coopnet.ReedSolomon(*arguments)
    data = np.random.default_rng(n).integers(0, 1 << code.symbol_bits, (3, k))
    assert_array_equal(code.encode(data), marc_models.rs_encode(data, n, *field))


@given(parameters())
def test_every_mix_of_errors_and_erasures_within_the_distance_is_corrected(arguments):
    code, rng = coopnet.ReedSolomon(*arguments), np.random.default_rng(1)
    erasures = rng.integers(0, code.n - code.k + 1, 20)
    data, words, erased = damaged(code, (code.n - code.k - erasures) // 2, erasures, rng)
    decoded, corrected = code.decode(words, erased)
    assert_array_equal(decoded, data)
    assert_array_equal(corrected, np.sum(words != code.encode(data), axis=1))


@given(parameters())
def test_a_success_is_always_a_codeword_within_the_distance(arguments):
    code, rng = coopnet.ReedSolomon(*arguments), np.random.default_rng(2)
    words = rng.integers(0, 1 << code.symbol_bits, (50, code.n), dtype=np.uint8)
    erased = rng.random(words.shape) < rng.random((50, 1)) * (1.2 - code.rate)
    decoded, corrected = code.decode(words, erased)
    errors = np.sum((code.encode(decoded) != words) & ~erased, axis=1)
    assert np.all((2 * errors + erased.sum(axis=1) <= code.n - code.k)[corrected >= 0])
    assert_array_equal(decoded[corrected < 0], words[corrected < 0, : code.k])


@pytest.mark.parametrize(
    "arguments",
    [
        (7, 4, 0xB, 1, 1),
        (15, 11, 0x13, 1, 1),
        (31, 27, 0x25, 1, 1),
        (40, 30, 0x43, 5, 2),
        (204, 188, 0x11D, 0, 1),
        (255, 223, 0x187, 112, 11),
    ],
)
def test_libfec_agrees_within_the_distance_and_beyond(arguments, rng):
    peers = pytest.importorskip("gnuradio.coopnet._libfec_peers")
    n, k, *field = arguments
    code = coopnet.ReedSolomon(*arguments)
    peer = peers.RsPeer(n, k, code.symbol_bits, *field)
    erasures = rng.integers(0, n - k + 1, 2000)
    errors = np.maximum((n - k - erasures) // 2 + rng.integers(-1, 3, 2000), 0)
    data, words, erased = damaged(code, errors, erasures, rng)
    assert_array_equal(code.encode(data), peer.encode(data))

    theirs, results = peer.decode(words, erased.astype(np.uint8))
    # libfec also returns some words that are not codewords, or lie beyond the distance.
    changed = np.sum((theirs != words) & ~erased, axis=1)
    sound = np.all(peer.encode(theirs[:, :k].copy()) == theirs, axis=1)
    succeeded = (results >= 0) & sound & (2 * changed + erasures <= n - k)
    ours, corrected = code.decode(words, erased)
    assert 200 < succeeded.sum() < 1900
    assert_array_equal(corrected >= 0, succeeded)
    assert_array_equal(ours[succeeded], theirs[succeeded, :k])


@pytest.mark.parametrize(
    ("n", "k", "ebn0_db", "fer", "words"),
    [
        (15, 11, 5, 6.0e-2, 2000),
        (15, 11, 6, 9.9e-3, 10_000),
        (15, 11, 7, 9.8e-4, 100_000),
        (31, 27, 5, 0.178, 600),
        (31, 27, 6, 2.6e-2, 4000),
        (31, 27, 7, 1.8e-3, 50_000),
        (255, 223, 5, 0.685, 150),
        (255, 223, 6, 5.0e-3, 4000),
    ],
)
def test_hard_decoding_has_the_published_error_rates(n, k, ebn0_db, fer, words, rng):
    """AFF3CT's reference curves, whose points rest on about 100 errors each, as do these."""
    code = coopnet.ReedSolomon(n, k).binary
    bits = rng.integers(0, 2, (words, code.k), dtype=np.uint8)
    llr = models.bpsk_llr(code.encode(bits), ebn0_db + 10 * math.log10(code.rate), rng)
    assert_rate_near(np.any(code.decode(llr, passes=0) != bits, axis=1).sum(), words, fer)


def test_a_satellites_frames(rng):
    frames = outside_vectors("trisat.npz")
    code, words = coopnet.ReedSolomon(255, 223, 0x187, 112, 11), frames["rs_codewords"]
    assert_array_equal(code.encode(words[:, :223]), words)

    inner = coopnet.ConvCode(2104, (0o171, 0o133), "truncated")
    bits = inner.decode(frames["soft"])[:, 32:2072]
    heard = frames["to_conventional"][np.packbits(bits, axis=1) ^ frames["scrambler"]]
    data, corrected = code.decode(heard)
    assert_array_equal(data, words[:, :223])
    assert corrected.tolist() == [0, 0, 0, 0, 1]


def test_a_truncated_word_is_a_failure(rng):
    code = coopnet.ReedSolomon(255, 223)
    word = code.encode(rng.integers(1, 256, 223))
    word[128:] = 0
    assert code.decode(word)[1] == -1
    assert code.decode(word, np.arange(255) >= 128)[1] == -1


def test_any_type_and_layout_of_array_gives_the_same(rng):
    code, data = coopnet.ReedSolomon(), rng.integers(0, 16, (6, 11))
    words = marc_models.rs_encode(data, 15, 0x13)
    for layout in (data.astype(">f8"), np.asfortranarray(data), np.repeat(data, 2, 1)[:, ::2]):
        assert_array_equal(code.encode(layout), words)
    assert code.decode(words[:0])[0].shape == (0, 11)


def test_codes_survive_pickling(rng):
    code, bits = coopnet.ReedSolomon(20, 12, 0x3D, 3, 2), rng.integers(0, 2, 60)
    assert repr(pickle.loads(pickle.dumps(code))) == repr(code)
    copy = pickle.loads(pickle.dumps(code.binary))
    assert_array_equal(copy.encode(bits), code.binary.encode(bits))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: coopnet.ReedSolomon(256, 223), "n must be from 2 to 255, not 256"),
        (lambda: coopnet.ReedSolomon(15, 15), "k must be from 1 to 14, not 15"),
        (lambda: coopnet.ReedSolomon(31, 27, 0x13), "n must be from 2 to 15, not 31"),
        (lambda: coopnet.ReedSolomon(255, 223, 0x11B), "field_poly 0x11b is not primitive"),
        (lambda: coopnet.ReedSolomon(field_poly=0x10), "field_poly 0x10 is not primitive"),
        (lambda: coopnet.ReedSolomon(root_step=3), "root_step must share no factor with 15"),
        (lambda: coopnet.ReedSolomon().encode([16] * 11), "whole numbers from 0 to 15"),
        (lambda: coopnet.ReedSolomon().encode([0.5] * 11), "whole numbers from 0 to 15"),
        (lambda: coopnet.ReedSolomon().decode([0] * 14), "must have shape (15,)"),
        (lambda: coopnet.ReedSolomon().decode([0] * 15, [3, 4]), "erasures must be true or false"),
        (lambda: coopnet.BchCode(16, 7), "n must be 7, 15, 31, 63, 127 or 255, not 16"),
        (lambda: coopnet.BchCode(15, 8), "k must be one of 1, 5, 7, 11, not 8"),
        (lambda: coopnet.BchCode().decode([1] * 15, passes=1001), "passes must be from 0 to 1000"),
        (lambda: coopnet.BchCode().decode([1] * 15, damping=0), "damping must be above 0"),
    ],
)
def test_a_mistake_is_explained(mistake, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        mistake()
