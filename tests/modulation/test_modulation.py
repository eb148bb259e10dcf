# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import coopnet, digital
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erfc, logsumexp
from support import OWN_WORK, models
from support.bounds import assert_rate_near
from support.flowgraphs import through


def by_enumeration(points, y, h, bits, total=logsumexp):
    """One symbol's LLRs, if it holds so many bits and then repeats the last."""
    width = len(points).bit_length() - 1
    words = [f"{label:0{bits}b}" for label in range(2**bits)]
    logs = np.array([-(abs(y - h * points[int(w.ljust(width, w[-1]), 2)]) ** 2) for w in words])
    ones = np.array([[bit == "1" for bit in word] for word in words])
    return [total(logs[each]) - total(logs[~each]) for each in ones.T]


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


NAMES = ("8psk", "16qam", "64qam")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("max_log", "total"), [(False, logsumexp), (True, np.max)])
def test_built_in_soft_values_from_faint_symbols_to_strong_ones(name, max_log, total, rng):
    modulation, h = (
        coopnet.Modulation.named(name),
        np.geomspace(0.1, 100, 77) * np.exp(1j * np.arange(77)),
    )
    y = h * rng.choice(modulation.points, 77) + rng.normal(size=154).view(complex)
    width, points = modulation.bits_per_symbol, modulation.points.astype(complex)
    expected = [by_enumeration(points, *each, width, total) for each in zip(y, h, strict=True)]
    llr = modulation.demap(y, h, max_log=max_log)
    assert_allclose(llr, np.concatenate(expected), rtol=1e-4, atol=2e-3)
    assert_array_equal(modulation.demap(y[3:], h[3:], max_log=max_log), llr[3 * width :])


@pytest.mark.parametrize("name", NAMES)
def test_nearest_points_differ_in_one_bit(name):
    points = coopnet.Modulation.named(name).points
    distances = abs(points[:, None] - points) + 9 * np.eye(len(points))
    pairs = np.argwhere(distances < 1.001 * distances.min()).tolist()
    assert {(a ^ b).bit_count() for a, b in pairs} == {1}
    assert len(pairs) == {"8psk": 16, "16qam": 48, "64qam": 224}[name]


@pytest.mark.parametrize("parts", [1, 3])
def test_the_scrambler_is_as_documented_and_the_blocks_undo_it(parts, rng):
    qam, bits = coopnet.Modulation.named("64qam"), rng.integers(0, 2, (5, 300), np.uint8)
    places, flips = (models.draws(0x736372616D626C65, stream) for stream in (0, 1))
    order = [
        i for part in np.arange(300).reshape(parts, -1) for i in models.shuffled(list(part), places)
    ]
    sent = bits[:, order] ^ np.array([next(flips) % 2 for _ in range(300)], np.uint8)
    expected = qam.map(sent.reshape(5 * parts, -1)).ravel()
    (symbols,) = through(coopnet.mapper(qam, 300, scramble=True, parts=parts), bits)
    assert_array_equal(symbols, expected)
    gains = np.full(symbols.shape, 30, np.complex64)
    (llr,) = through(coopnet.demapper(qam, 300, scramble=True, parts=parts), 30 * symbols, gains)
    assert_array_equal(llr > 0, bits.ravel())
    if parts == 1:
        assert_array_equal(qam.map(bits, scramble=True).ravel(), expected)
        assert_array_equal(qam.demap(30 * symbols.reshape(5, -1), 30, 300, True).ravel(), llr)


def test_scrambled_zeros_have_unit_power_and_only_bpsk_and_qpsk_need_none():
    qam, zeros = coopnet.Modulation.named("16qam"), np.zeros(40_000, np.uint8)
    powers = [np.mean(abs(qam.map(zeros, scramble)) ** 2) for scramble in (False, True)]
    assert powers == pytest.approx([1.8, 1], abs=0.02)
    needs = [coopnet.Modulation.named(name).needs_scrambling for name in ("bpsk", "qpsk", *NAMES)]
    assert needs == [False, False, True, True, True]


@pytest.mark.parametrize("length", [6, 7, 2])
def test_a_soft_symbol_is_the_mean_over_all_words(length, rng):
    psk, llr, words = (
        coopnet.Modulation.named("8psk"),
        rng.normal(size=length),
        models.all_messages(length),
    )
    chances = np.exp(words @ llr) / np.exp(words @ llr).sum()
    mean, variance = psk.soft_map(llr, scramble=True)
    assert_allclose(mean, chances @ psk.map(words, scramble=True), atol=1e-5)
    assert_allclose(variance, 1 - abs(mean) ** 2, atol=1e-5)


@pytest.mark.parametrize("make", [digital.constellation_16qam, digital.constellation_8psk])
def test_a_stock_constellation_keeps_its_labels(make):
    stock = make()
    labels = np.arange(stock.arity(), dtype=np.uint8)
    (sent,) = through(digital.constellation_encoder_bc(stock.base()), labels)
    points = coopnet.Modulation(stock).points
    assert_allclose(points, sent / np.mean(abs(sent) ** 2) ** 0.5, atol=1e-6)
    scheme = coopnet.relay.Relay(k=200, modulation=stock)
    assert coopnet.sweep(scheme, 25, max_frames=9).frame_errors == [0]


def test_five_points_are_refused():
    with pytest.raises(ValueError, match=r"2, 4, 8 and so on .* not 5"):
        coopnet.Modulation(range(5))
