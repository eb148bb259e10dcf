# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values of another scale are calibrated, or warned of."""

import warnings

import numpy as np
import pytest
from gnuradio import coopnet, digital, fec
from numpy.testing import assert_allclose, assert_array_equal
from support.flowgraphs import Rig, through
from support.models import bpsk_llr

RA = coopnet.RaCode(2000, rate=1 / 2)
CODES = [RA, coopnet.RscCode(500), coopnet.ReedSolomon(31, 25).binary]


def words_of(code, rng, values=20_000):
    return code.encode(rng.integers(0, 2, (values // code.n, code.k)))


def calibrated(values, **options):
    block = coopnet.llr_calibrator(values.shape[1], **options)
    return through(block, values.astype(np.float32))[0].reshape(values.shape)


@pytest.mark.parametrize("snr_db", [-1, 2, 5])
@pytest.mark.parametrize("scale", [1e-9, 0.3, 4e5])
def test_any_scale_becomes_that_of_true_llrs(snr_db, scale, rng):
    llr = bpsk_llr(rng.integers(0, 2, (3, 50_000)), snr_db, rng)
    assert_allclose(calibrated(scale * llr, window=100_000)[-1], llr[-1], rtol=0.12)


@pytest.mark.parametrize("snr_db", [-2, 1])
@pytest.mark.parametrize("bits", [3, 4, 6])
@pytest.mark.parametrize("offset", [0, 0.5], ids=["mid-tread", "mid-rise"])
def test_quantised_values_get_the_scale_that_they_had(snr_db, bits, offset, rng):
    llr = bpsk_llr(rng.integers(0, 2, (2, 100_000)), snr_db, rng)
    step = 4 * 10 ** (snr_db / 10) * 4 / 2**bits  # over twice the signal's amplitude, each way
    top = 2**bits / 2 - 1 + offset
    levels = np.clip(np.round(llr / step - offset) + offset, -top, top)
    assert_allclose(calibrated(levels, window=200_000)[-1], step * levels[-1], rtol=0.2)


def test_a_known_snr_serves_where_the_shape_says_little(rng):
    llr = bpsk_llr(rng.integers(0, 2, (2, 10_000)), -10, rng)
    assert_allclose(calibrated(7 * llr, snr_db=-10)[-1], llr[-1], rtol=0.04)


def test_the_window_follows_a_change_of_scale(rng):
    llr = bpsk_llr(rng.integers(0, 2, (400, 100)), 4, rng)
    changed = llr * np.repeat([1, 50], 200)[:, None]
    assert_allclose(calibrated(changed, window=10_000)[[199, 399]], llr[[199, 399]], rtol=0.15)


def test_erasures_and_certainties_pass_and_leave_the_scale_alone(rng):
    llr = bpsk_llr(rng.integers(0, 2, (1, 20_000)), 3, rng)
    special = np.tile([[0, np.nan, np.inf, -np.inf]], 5000)
    out = calibrated(np.c_[llr / 9, special])
    assert_array_equal(out[:, :20_000], calibrated(llr / 9))
    assert_array_equal(out[:, 20_000:], np.where(np.isnan(special), 0, special))
    assert not calibrated(np.zeros((2, 50))).any()


def test_the_stock_soft_decoder_serves_the_ra_decoder_once_calibrated(rng):
    bits = rng.integers(0, 2, (40, RA.k))
    noise = rng.normal(size=(40, RA.n, 2)) @ [1, 1j] * (10**0.1 / 2) ** 0.5  # Es/N0 -1 dB
    # At half the amplitude, as behind an AGC, no release of GNU Radio gives LLRs.
    heard = ((2.0 * RA.encode(bits) - 1 + noise) / 2).astype(np.complex64)
    stock = digital.constellation_soft_decoder_cf(digital.constellation_bpsk().base())
    soft = through(stock, heard)[0].reshape(40, -1) / np.float32(2)

    def lost_and_faults(llr):
        rig = Rig(coopnet.ra_decoder(RA), [llr]).run()
        return (rig.outputs()[0].reshape(40, -1) != bits).any(axis=1).sum(), rig.block.faults()

    assert lost_and_faults(soft) == (40, {"not LLRs": 1})
    lost, faults = lost_and_faults(calibrated(soft))
    assert (lost <= 4, faults) == (True, {})


@pytest.mark.parametrize("code", CODES, ids=str)
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda llr: llr / 4, "too small"),
        (np.sign, "too small"),
        (lambda llr: 100 * llr, "claim to be certain"),
    ],
    ids=["small", "hard", "large"],
)
def test_a_sum_product_decoder_warns_once_of_what_are_not_llrs(code, spoil, cause, rng, capfd):
    values = spoil(bpsk_llr(words_of(code, rng), -0.5, rng))
    block, in_gr_fec = coopnet.decoder_for(code), code.fec_decoder()
    through(block, values)
    through(fec.decoder(in_gr_fec, 4, 1), values)
    assert block.faults()["not LLRs"] == in_gr_fec.faults()["not LLRs"] == 1
    assert capfd.readouterr().out.count(cause) == 2
    with pytest.warns(UserWarning, match=cause):
        code.decode(values)


@pytest.mark.parametrize("code", [*CODES, coopnet.RaCode(100, rate=0.9)], ids=str)
@pytest.mark.parametrize("fading", ["none", "by frame", "by symbol", "erasures"])
def test_true_llrs_are_never_doubted(code, fading, rng):
    for snr_db in range(-18, 25, 3):
        words = words_of(code, rng, 8200)
        gain = {
            "none": 1,
            "by frame": rng.exponential(size=(len(words), 1)),
            "by symbol": rng.exponential(size=words.shape),
            "erasures": rng.random(words.shape) < 0.7,
        }[fading]
        mean = 4 * gain * 10 ** (snr_db / 10)
        llr = mean * (2.0 * words - 1) + np.sqrt(2 * mean) * rng.normal(size=words.shape)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            code.decode(llr, 2) if isinstance(code, coopnet.AlgebraicCode) else code.decode(llr)


def test_a_decoder_that_takes_any_scale_says_nothing(rng):
    code = CODES[1]
    block = coopnet.bcjr_decoder(code, "max-log")
    through(block, bpsk_llr(words_of(code, rng), 0, rng) / 10)
    assert block.faults() == {}
