"""The detectors and the ACNC decoder, against sums over every possibility."""

import itertools

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet import _native
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import log_softmax, logsumexp, softmax
from support import models

DETECTORS = ["ml", "sphere", "wl-mmse", "wl-zf", "zf"]
LEVELS = np.array([[-1, 1, -1, 1], [-1, -1, 1, 1]])


def gaussian(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def shared_slot(rng, pairs, antennas, symbols, snr_db, alpha=None):
    """Received samples, their state and the pairs sent. With `alpha` the pairs are aligned."""
    state = gaussian(rng, antennas, 2 * pairs) * 10 ** (snr_db / 20)
    if alpha:
        state[:, pairs:] = np.sqrt(alpha) * state[:, :pairs]
    sent = rng.integers(0, 4, (pairs, symbols))
    return state @ np.vstack(LEVELS[:, sent]) + gaussian(rng, antennas, symbols), state, sent


def by_enumeration(received, state, priors):
    pairs = state.shape[1] // 2
    vectors = np.array(list(itertools.product(range(4), repeat=pairs))).T
    clean = state @ np.vstack(LEVELS[:, vectors])
    logs = -np.sum(np.abs(received[:, :, None] - clean[:, None]) ** 2, axis=0)
    logs += sum(priors[pair][:, vectors[pair]] for pair in range(pairs))
    marginals = [
        [logsumexp(logs[:, row == value], axis=1) for value in range(4)] for row in vectors
    ]
    return np.swapaxes(marginals, 1, 2) - priors


def information(logs, sent):
    """Bits per symbol that the likelihoods carry, if taken at their word."""
    return 2 + np.take_along_axis(log_softmax(logs, -1), sent[..., None], -1).mean() / np.log(2)


@given(st.integers(1, 4), st.integers(1, 5), st.sampled_from([None, 1, 0.3]), st.booleans())
def test_ml_is_the_sum_over_all_vectors_and_so_is_a_list_with_room(
    pairs, antennas, alpha, informed
):
    rng = np.random.default_rng(pairs * antennas)
    received, state, _ = shared_slot(rng, pairs, antennas, 37, 0, alpha)
    priors = rng.normal(0, 2, (pairs, 37, 4)) * informed
    exact = softmax(by_enumeration(received, state, priors), -1)
    for detector in ["ml", "sphere"][: 1 + (pairs <= 2)]:
        logs = coopnet.detect_pairs(received, state, detector, priors if informed else None)
        assert_allclose(softmax(logs, -1), exact, atol=1e-3)


@pytest.mark.parametrize(
    ("pairs", "alpha", "snr_db"), [(4, 1, -2), (4, None, -2), (6, 0.5, -4), (5, 1, 10)]
)
def test_the_list_keeps_nearly_all_that_ml_knows(pairs, alpha, snr_db, rng):
    received, state, sent = shared_slot(rng, pairs, pairs, 3000, snr_db, alpha)
    ml, sphere = (
        information(coopnet.detect_pairs(received, state, d), sent) for d in DETECTORS[:2]
    )
    assert ml - 0.015 < sphere < ml + 0.005


@pytest.mark.parametrize("pairs", [10, 16])
def test_the_list_beats_a_linear_detector_at_any_size(pairs, rng):
    received, state, sent = shared_slot(rng, pairs, pairs, 1000, -6, 1)
    sphere, linear = (
        information(coopnet.detect_pairs(received, state, d), sent) for d in DETECTORS[1:3]
    )
    assert sphere > linear + 0.03


@pytest.mark.parametrize("detector", ["zf", "wl-zf"])
def test_zero_forcing_is_the_textbook_one(detector, rng):
    received, state, _ = shared_slot(rng, 3, 4, 50, 3, 0.5)
    matrix, y = state[:, :3], received
    if detector == "wl-zf":
        matrix, y = np.vstack([matrix.real, matrix.imag]), np.vstack([y.real, y.imag])
    inverse = np.linalg.pinv(matrix)
    noise = np.sum(np.abs(inverse) ** 2, axis=1)[:, None, None]
    logs = -(((inverse @ y).real[..., None] - [1, 0.5**0.5] @ LEVELS) ** 2) / noise
    assert_allclose(
        softmax(coopnet.detect_pairs(received, state, detector), -1), softmax(logs, -1), atol=1e-3
    )


def test_mmse_takes_the_other_pairs_for_gaussian_noise_and_cancels_known_ones(rng):
    received, state, sent = shared_slot(rng, 3, 2, 50, 3)
    real, y = np.vstack([state.real, state.imag]), np.vstack([received.real, received.imag])
    own, others = real[:, [0, 3]], real[:, [1, 2, 4, 5]]
    error = y[..., None] - (own @ LEVELS)[:, None]
    whitener = np.linalg.inv(np.eye(4) / 2 + others @ others.T)
    logs = -np.einsum("isv,ij,jsv->sv", error, whitener, error) / 2
    assert_allclose(
        softmax(coopnet.detect_pairs(received, state, "wl-mmse")[0], -1),
        softmax(logs, -1),
        atol=1e-3,
    )

    known = 30.0 * np.eye(4)[sent]
    cancelled = coopnet.detect_pairs(received, state, "wl-mmse", known)
    assert_allclose(
        softmax(cancelled, -1), softmax(by_enumeration(received, state, known), -1), atol=0.01
    )


@pytest.mark.parametrize("detector", DETECTORS)
def test_a_phase_between_a_pairs_streams_and_a_state_per_run_do_no_harm(detector, rng):
    sent = rng.integers(0, 4, (2, 100))
    columns = 30 * gaussian(rng, 7, 3, 2)
    states = np.concatenate([columns, columns * np.exp(1j * rng.uniform(1, 2, (7, 1, 2)))], axis=2)
    per_symbol = states[np.arange(100) * 7 // 100]
    received = np.einsum("sac,cs->as", per_symbol, np.vstack(LEVELS[:, sent]))
    assert_array_equal(coopnet.detect_pairs(received, states, detector).argmax(-1), sent)


@pytest.mark.parametrize("detector", DETECTORS)
@pytest.mark.parametrize("entry", [0, np.nan, 1e30, 1])
def test_a_useless_state_gives_numbers(detector, entry, rng):
    assert np.isfinite(
        coopnet.detect_pairs(gaussian(rng, 4, 20), np.full((4, 8), entry), detector)
    ).all()


def test_the_check_node_is_a_sum_over_all_pairs_of_pairs(rng):
    # With its last step alone in play, the one bit's other steps see erased sums on both sides.
    # That leaves a chain, on which one pass is exact.
    code = coopnet.RaCode(20, 2, systematic=True, interleaver="random", seed=3)
    first = next(i for i, bit in enumerate(code.step_bits) if bit in code.step_bits[:i])
    steps = min(first, 4)
    logs = np.zeros((code.n, 4), np.float32)
    bits, sums = code.step_bits[:steps], code.k + np.arange(steps)
    logs[[*bits, *sums]] = rng.normal(0, 1.5, (2 * steps, 4))
    inputs = np.array(list(itertools.product(range(4), repeat=steps)))
    outputs = np.bitwise_xor.accumulate(inputs, axis=1)
    weights = logs[bits, inputs].sum(axis=1) + logs[sums, outputs].sum(axis=1)

    found = _native.xor_extrinsic(code, logs.reshape(1, -1), _native.Iterations(3, False))
    assert steps >= 3
    for places, values in ((bits, inputs), (sums, outputs)):
        for place, column in zip(places, values.T, strict=True):
            exact = [logsumexp(weights[column == value]) for value in range(4)] - logs[place]
            assert_allclose(softmax(found.reshape(-1, 4)[place]), softmax(exact), atol=1e-3)


@given(
    st.integers(1, 150),
    st.integers(2, 12),
    st.sampled_from([None, 0.5]),
    st.sampled_from([1, 0.3, 4]),
)
def test_clean_pairs_give_their_xor_under_any_ra_code(k, repeat, rate, alpha):
    code = coopnet.RaCode(k, repeat, systematic=rate is not None, rate=rate)
    sensor, destination = np.random.default_rng(k).integers(0, 2, (2, 5, k))
    levels = np.array([1, np.sqrt(alpha)]) @ LEVELS
    received = levels[models.ra_encode(code, sensor) + 2 * models.ra_encode(code, destination)]
    logs = -50 * (received[..., None] - levels) ** 2
    assert_array_equal(coopnet.acnc_decode(code, logs, 20, False), sensor ^ destination)
    assert_array_equal(
        coopnet.acnc_decode(code, logs[0], decoder="acnc3"), (sensor ^ destination)[0]
    )


def test_a_frames_xor_does_not_depend_on_its_batch(rng):
    code = coopnet.RaCode(100, systematic=False)
    logs = rng.normal(0, 2, (50, code.n, 4))
    assert_array_equal(
        coopnet.acnc_decode(code, logs), [coopnet.acnc_decode(code, x) for x in logs]
    )


def test_wrong_shapes_are_refused():
    with pytest.raises(ValueError, match=r"\(frames, 30, 4\), not \(30, 3\)"):
        coopnet.acnc_decode(coopnet.RaCode(10, systematic=False), np.zeros((30, 3)))
    with pytest.raises(ValueError, match="state"):
        coopnet.detect_pairs(np.zeros((2, 9)), np.zeros((3, 4)))
    with pytest.raises(ValueError, match="at most 6 sensors"):
        coopnet.detect_pairs(np.zeros((7, 9)), np.zeros((7, 14)), "ml")
