# SPDX-License-Identifier: GPL-3.0-or-later
"""The fading laws, Doppler and estimated gains, in the Link block."""

import numpy as np
import pytest
from gnuradio import coopnet
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats
from support.flowgraphs import Rig, through

LAWS = [
    (coopnet.Rayleigh, (), stats.rayleigh(scale=0.5**0.5)),
    (coopnet.Rician, (10 * np.log10(3),), stats.rice(6**0.5, scale=8**-0.5)),
    *((coopnet.Nakagami, (m,), stats.nakagami(m)) for m in (0.5, 2, 100)),
]


def gains_of(model, length, frames, seed=1):
    return through(coopnet.link(length, 0, model, seed), np.ones(length * frames, "c8"))[1]


@pytest.mark.parametrize(("kind", "settings", "envelope"), LAWS)
@pytest.mark.parametrize("doppler", [0, 0.37])
def test_each_law_has_its_envelope(kind, settings, envelope, doppler):
    gains = gains_of(kind(*settings, doppler), 7, 8000)[::7]
    assert stats.kstest(abs(gains), envelope.cdf).pvalue > 1e-3


@pytest.mark.parametrize("kind", [coopnet.Rician, coopnet.Nakagami])
def test_a_name_is_the_model_with_its_defaults(kind):
    assert_array_equal(gains_of(kind.name, 1, 99), gains_of(kind(), 1, 99))


@pytest.mark.parametrize(("doppler", "length"), [(0.02, 7), (1e-3, 130)])
def test_gains_have_clarkes_correlation_within_and_across_frames(doppler, length):
    lags = np.rint(np.array([0.1, 0.2, 0.38, 0.6, 1.1, 3]) / doppler).astype(int)
    runs = np.array([gains_of(coopnet.Rayleigh(doppler), length, 2000, seed) for seed in range(8)])
    measured = [np.mean(runs[:, lag:] * runs[:, :-lag].conj()) for lag in lags]
    assert_allclose(measured, special.j0(2 * np.pi * doppler * lags), atol=0.03)


def test_a_moving_gain_depends_on_neither_the_frames_nor_the_batches():
    model, sent = coopnet.Rician(0, 1e-3), np.ones(6000, np.complex64)
    trickled = Rig(coopnet.link(100, 0, model, 1), [sent]).run(max_noutput_items=100).outputs()[1]
    assert_array_equal(trickled, gains_of(model, 100, 60))
    assert_allclose(trickled, gains_of(model, 1500, 4), atol=1e-5)


def test_pilots_leave_the_symbols_alone_and_give_each_frames_gain_an_error():
    sent = np.ones(3 * 20_000, np.complex64)
    (y, h), (same, estimate) = (
        through(coopnet.link(3, 10, "rayleigh", 1, pilots=n), sent) for n in (0, 4)
    )
    assert_array_equal(y, same)
    errors = (estimate - h).reshape(-1, 3)
    assert_array_equal(errors[:, 0], errors[:, 2])
    others = np.cov([errors[:, 0], h[::3] / 10**0.5, (y - h)[::3]])[0]
    assert_allclose(others, [1 / 4, 0, 0], atol=0.012)


def test_a_doppler_shift_leaves_no_room_for_a_coherence():
    with pytest.raises(ValueError, match="fades and coherence must be 1"):
        coopnet.link(10, 0, coopnet.Rayleigh(0.01), coherence=2)
