# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import coopnet
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erfc, logsumexp
from support import OWN_WORK
from support.bounds import assert_rate_near


def by_enumeration(points, y, h, bits):
    """One symbol's LLRs, if it holds so many bits and then repeats the last."""
    width = len(points).bit_length() - 1
    words = [f"{label:0{bits}b}" for label in range(2**bits)]
    logs = np.array([-(abs(y - h * points[int(w.ljust(width, w[-1]), 2)]) ** 2) for w in words])
    ones = np.array([[bit == "1" for bit in word] for word in words])
    return [logsumexp(logs[each]) - logsumexp(logs[~each]) for each in ones.T]


@given(st.integers(0, 6), st.integers(1, 14), st.sampled_from([0.1, 1, 30]), st.integers(0, 99))
def test_soft_values_are_exact_for_any_points(width, length, scale, seed):
    rng = np.random.default_rng(seed)
    named = coopnet.Modulation.named(["bpsk", "qpsk"][seed % 2])
    modulation = coopnet.Modulation(rng.normal(size=2 << width).view(complex)) if width else named
    width, points = modulation.bits_per_symbol, modulation.points.astype(complex)
    assert np.mean(abs(points) ** 2) == pytest.approx(1)
    bits = rng.integers(0, 2, length)
    groups = ["".join(map(str, bits[i : i + width])) for i in range(0, length, width)]
    sent = modulation.map(bits)
    assert_array_equal(sent, points[[int(each.ljust(width, each[-1]), 2) for each in groups]])
    gains, noise = rng.normal(size=(2, 2 * len(sent))).view(complex)
    y, h = (each.astype(np.complex64) for each in (scale * gains * sent + noise, scale * gains))
    expected = [by_enumeration(points, *each) for each in zip(y, h, map(len, groups), strict=True)]
    assert_allclose(modulation.demap(y, h, length), np.concatenate(expected), rtol=1e-4, atol=1e-3)


def test_the_examples_pam4_has_its_textbook_error_rate(rng):
    pam4, bits = coopnet.load(f"{OWN_WORK}/parts.py:PAM4"), rng.integers(0, 2, (1, 100_000))
    heard = 10**0.5 * pam4.map(bits) + rng.normal(0, 0.5**0.5, 50_000)
    expected = sum(
        share * erfc(i * 2**0.5) / 2 for i, share in ((1, 3 / 4), (3, 1 / 2), (5, -1 / 4))
    )
    assert_rate_near(np.sum((pam4.demap(heard, 10**0.5) > 0) != bits), bits.size, expected)


def test_no_gain_and_no_number_are_erasures():
    pam4 = coopnet.Modulation([-3, -1, 3, 1])
    assert not pam4.demap([1, np.nan, np.inf, 1], [0, 1, 1, np.nan]).any()


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (range(5), "not 5"),
        (range(2048), "up to 1024"),
        ([1], "two or more"),
        ([1, 1], "no two the same"),
        ([1, np.nan], "finite"),
        ("qpsk", "finite numbers"),
    ],
)
def test_points_that_make_no_constellation(points, cause):
    with pytest.raises(ValueError, match=cause):
        coopnet.Modulation(points)


def test_points_that_differ_only_by_rounding_are_the_same():
    with pytest.raises(ValueError, match="no two the same"):
        coopnet.Modulation(np.exp(2j * np.pi * np.arange(8)))
