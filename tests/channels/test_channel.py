import numpy as np
import pytest
from gnuradio import coopnet
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.special import erfc
from support import models
from support.bounds import CHANCE, assert_rate_near
from support.flowgraphs import through


def ones(count):
    return np.ones(count, np.complex64)


def test_noise_is_the_one_in_the_docs():
    (noise,) = through(coopnet.link(37, 0, seed=9), 0 * ones(74), outputs=1)
    words = [models.threefry(models.threefry(9, f), i) for f in range(2) for i in range(37)]
    low, high = np.array([(word & models.MASK, word >> 32) for word in words]).T
    expected = np.sqrt(-np.log((low // 2 + 0.5) / 2**31)) * np.exp(2j * np.pi * high / 2**32)
    assert_allclose(noise, expected, atol=1e-5)


def test_noise_is_white_gaussian_of_unit_power():
    (noise,) = through(coopnet.link(1001, 0), 0 * ones(1_001_000), outputs=1)
    parts = noise.view(np.float32) * np.sqrt(2)
    assert stats.kstest(parts, "norm").pvalue > CHANCE
    assert_rate_near(np.sum(np.abs(parts) > 4), len(parts), 2 * stats.norm.sf(4))
    for lag in (1, 2, 2002):
        assert abs(np.mean(parts[lag:] * parts[:-lag])) < 4 / np.sqrt(len(parts))


@pytest.mark.parametrize(
    ("channel", "snr_db", "ber"),
    [("awgn", 4, erfc(10**0.2) / 2), ("rayleigh", 10, (1 - np.sqrt(10 / 11)) / 2)],
)
def test_uncoded_bpsk_has_its_textbook_error_rate(channel, snr_db, ber):
    y, h = through(coopnet.link(1, snr_db, channel), ones(200_000))
    (llr,) = through(coopnet.bpsk_demapper(), y, h)
    assert_rate_near(np.sum(llr < 0), len(llr), ber)


def test_a_fade_lasts_one_frame_and_is_rayleigh():
    _, h = through(coopnet.link(5, 3, "rayleigh"), ones(50_000))
    fades = h.reshape(-1, 5)
    assert np.all(fades == fades[:, :1])
    assert stats.kstest(np.abs(fades[:, 0]) ** 2 / 10**0.3, "expon").pvalue > CHANCE


def test_links_with_other_seeds_are_independent():
    a, b = (through(coopnet.link(100, -100, seed=seed), ones(100_000))[0] for seed in (0, 1))
    assert abs(np.mean(a * b.conj())) < 4 / np.sqrt(len(a))


def test_the_snr_can_change_and_must_be_a_number():
    link = coopnet.link(4, 0)
    link.set_snr_db(20)
    assert_array_equal(through(link, ones(4))[1], 10 * ones(4))
    with pytest.raises(ValueError, match="snr_db must be a number"):
        link.set_snr_db(np.nan)


def test_the_demapper_gives_the_ratio_of_the_two_likelihoods(rng):
    y, h = (rng.normal(size=(2, 99, 2)) @ [1, 1j]).astype(np.complex64)
    (llr,) = through(coopnet.bpsk_demapper(noise_power=0.7), y, h)
    assert_allclose(llr, (np.abs(y + h) ** 2 - np.abs(y - h) ** 2) / 0.7, atol=1e-4)


def test_fades_can_be_shorter_or_longer_than_a_frame_and_can_be_met_early():
    silence = np.zeros(8 * 60, np.complex64)
    noise, gains = through(coopnet.link(60, 0, "rayleigh", 1, fades=3, coherence=4), silence)
    runs = gains.reshape(2, 4, 3, 20)
    assert (runs == runs[:, :1, :, :1]).all()
    assert (len(set(gains)), len(set(noise))) == (6, len(noise))
    early = through(coopnet.link(60, 0, "rayleigh", 1, fades=3, coherence=4, lead=1), silence)
    assert [each[:-60].tolist() for each in early] == [noise[60:].tolist(), gains[60:].tolist()]
