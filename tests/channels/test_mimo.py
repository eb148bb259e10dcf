import numpy as np
import pytest
from gnuradio import blocks, coopnet, gr
from gnuradio.coopnet.schemes.pnc import Shape
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support.bounds import CHANCE
from support.flowgraphs import through

shapes = st.lists(st.integers(1, 8), min_size=3, max_size=3).map(sorted)


def states(block, frames, rows, columns):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(block, blocks.head(8, frames * rows * columns), sink)
    graph.run()
    return np.array(sink.data(), np.complex64).reshape(frames, rows, columns)


def fades(frames, rows, columns):
    return states(coopnet.mimo_channel(rows, [0] * columns, "rayleigh"), frames, rows, columns)


def bpsk(*shape):
    return np.random.default_rng(0).choice([-1, 1], shape).astype(np.complex64)


def test_fades_are_independent_and_each_column_has_its_snr():
    drawn = states(coopnet.mimo_channel(2, [0, 10, -3], "rayleigh"), 5000, 2, 3)
    unit = (drawn / 10 ** (np.array([0, 10, -3]) / 20)).reshape(5000, -1)
    assert stats.kstest(np.abs(unit.ravel()) ** 2, "expon").pvalue > CHANCE
    assert_allclose(unit.T @ unit.conj() / 5000, np.eye(6), atol=0.06)


def test_the_fixed_matrix_is_well_conditioned_or_the_one_given():
    (matrix,) = states(coopnet.mimo_channel(4, [0] * 10), 1, 4, 10)
    assert_allclose(np.abs(matrix), 1, atol=1e-6)
    assert max(np.linalg.cond(matrix[:, :4]), np.linalg.cond(matrix[:, 4:])) < 1.5
    (given,) = states(coopnet.mimo_channel(1, [0, 20], matrix=[2, 1j]), 1, 1, 2)
    assert_allclose(given, [[2, 10j]])
    with pytest.raises(ValueError, match="1 rows of 2 entries"):
        coopnet.mimo_channel(1, [0, 0], matrix=[1])


def test_a_link_adds_its_own_noise_on_each_antenna_and_runs_back_through_the_transpose():
    state, x = 100 * fades(50, 2, 3), bpsk(3, 50, 400)
    noise = through(coopnet.mimo_link(400, 2, 3), *x, state) - np.einsum(
        "frc,cfs->rfs", state, x
    ).reshape(2, -1)
    assert_allclose(noise @ noise.conj().T / 20_000, np.eye(2), atol=0.03)

    back = through(coopnet.mimo_link(200, 2, 3, slots=[1, 0, 1]), *x[:2], state)
    clean = np.einsum("frc,rfs->cfs", state, x[:2]).reshape(3, 50, 2, 200)[[0, 1, 2], :, [1, 0, 1]]
    assert np.std(back - clean.reshape(3, -1)) == pytest.approx(1, abs=0.03)


@settings(max_examples=25)
@given(shapes, st.sampled_from([0, 0.5]), st.integers(1, 3))
def test_without_noise_the_relay_hears_aligned_pairs(counts, alpha, runs):
    (k, q, n), length = counts, 6
    state = fades(5 * runs, q, k + n)
    m, s = np.split(bpsk(2 * k, 5 * runs, length // runs), 2)
    *x, seen = through(
        coopnet.pnc_precoder(length, Shape(k, q, n), "align", alpha, runs), *m, state
    )
    x, seen = np.reshape(x, (n, 5 * runs, -1)), seen.reshape(-1, q, 2 * k)
    for frame, matrix in enumerate(state.astype(complex)):
        sensors, destination = matrix[:, :k], matrix[:, k:]
        power = np.linalg.norm(np.linalg.pinv(destination) @ sensors) ** 2
        root = np.sqrt(alpha or n / power)  # the limit is met on every block
        heard = destination @ x[:, frame] + sensors @ s[:, frame]
        tolerance = 1e-5 * max(1, root * np.sqrt(power))
        assert_allclose(heard, sensors @ (root * m[:, frame] + s[:, frame]), atol=tolerance)
        assert_allclose(seen[frame], np.hstack([sensors, root * sensors]), atol=tolerance)


@pytest.mark.parametrize(("antennas", "median"), [(4, 0.15), (6, 0.95)])
def test_the_power_ratio_is_as_an_independent_program_found(antennas, median):
    block = coopnet.pnc_precoder(1, Shape(4, 4, antennas))
    seen = through(block, *bpsk(4, 5000), fades(5000, 4, 4 + antennas))[-1].reshape(-1, 4, 8)
    assert np.median(np.abs(seen[:, 0, 4] / seen[:, 0, 0]) ** 2) == pytest.approx(median, rel=0.08)


def test_without_a_precoder_each_stream_has_an_antenna():
    state, m = fades(1, 2, 5), bpsk(2, 9)
    *x, seen = through(coopnet.pnc_precoder(9, Shape(2, 2, 3), "none"), *m, state)
    assert_array_equal(x, [*m, np.zeros(9)])
    assert_array_equal(seen, state[0, :, :4].ravel())


@pytest.mark.parametrize("entry", [0, 1, np.nan, np.inf])
@pytest.mark.parametrize("alpha", [0, 1])
def test_a_singular_channel_sends_nothing_for_that_frame(entry, alpha):
    state = fades(3, 2, 4)
    state[1, :, 2:] = entry
    outputs = through(coopnet.pnc_precoder(5, Shape(2, 2, 2), alpha=alpha), *bpsk(2, 15), state)
    assert_array_equal(np.reshape(outputs[0], (3, 5)).any(axis=1), [True, False, True])
    outputs += through(coopnet.pnc_beamformer(5, Shape(2, 2, 2), "published"), *bpsk(2, 15), state)
    assert all(np.isfinite(output).all() for output in outputs)


@settings(max_examples=25)
@given(shapes, st.sampled_from(["matched", "published"]))
def test_the_return_slots_arrive_as_announced_at_one_power(counts, downlink):
    k, q, n = counts
    (state,), t = fades(1, q, k + n), bpsk(k, 4000)
    outputs = through(coopnet.pnc_beamformer(4000, Shape(k, q, n), downlink), *t, state)
    x, gains, at_destination = np.reshape(outputs[:q], (q, -1, 4000)), outputs[q:-1], outputs[-1]
    heard = np.einsum("rc,rts->cts", state, x)
    assert x.shape[1] == (k + 1 if k > 1 else 1)
    for j in range(k):
        best = np.linalg.norm(state[:, j]) if downlink == "matched" else state[j, j]
        assert_allclose([gains[j][0], np.sum(np.abs(x[:, j, 0]) ** 2)], [best, 1], rtol=1e-5)
        assert_allclose(heard[j, j], best * t[j], atol=1e-5)
    assert_allclose(heard[k:, -1], at_destination.reshape(n, k) @ t, atol=1e-4)
    assert np.mean(np.sum(np.abs(x[:, -1]) ** 2, axis=0)) == pytest.approx(k, rel=0.1)
    if downlink == "published" and k > 1:  # G H F is a multiple of the identity
        undone = (state[:, k:].conj() @ at_destination.reshape(n, k))[:k]
        assert_allclose(undone / undone[0, 0], np.eye(k), atol=1e-2)
