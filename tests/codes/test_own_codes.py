# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes in Python, and gr-fec's."""

import gc
import inspect

import numpy as np
import pytest
from gnuradio import coopnet, fec
from numpy.testing import assert_array_equal
from scipy.special import erfc
from support import OWN_WORK
from support.bounds import assert_rate_below, assert_rate_near
from support.flowgraphs import through

ALIST = "/usr/share/gnuradio/fec/ldpc/n_0300_k_0152_gap_03.alist"


def own(name, k):
    return coopnet.make_code(coopnet.load(f"{OWN_WORK}/parts.py:{name}"), k)


def convolutional(mode, decoded_bits=200):
    shape = (7, 2, [109, 79], 0)
    encoder = fec.cc_encoder_make(200, *shape, mode, False)
    return coopnet.FecCode(encoder, fec.cc_decoder.make(decoded_bits, *shape, -1, mode, False))


def wrong_bits(code, snr_db, rng):
    bits, snr = rng.integers(0, 2, (100, code.k)), 10 ** (snr_db / 10)
    llr = 4 * snr * (2.0 * code.encode(bits) - 1) + rng.normal(0, (8 * snr) ** 0.5, (100, code.n))
    return through(coopnet.decoder_for(code), llr.astype("f4"))[0].reshape(bits.shape) != bits


def test_the_examples_repetition_code_is_bpsk_with_three_times_the_energy(rng):
    wrong = wrong_bits(own("Repeat3", 300), -3, rng)
    assert_rate_near(wrong.sum(), wrong.size, erfc((3 * 10**-0.3) ** 0.5) / 2)


@pytest.mark.parametrize(
    "make",
    [
        lambda: coopnet.FecCode.ldpc(ALIST),
        lambda: own("polar_code", 128),
        lambda: convolutional(fec.CC_TERMINATED),
    ],
    ids=["ldpc", "polar", "convolutional"],
)
def test_gr_fecs_codes_get_soft_values_that_they_can_use(make, rng):
    # At 1 dB one bit in 18 is wrong, so hard or badly scaled values would lose most frames.
    assert_rate_below(wrong_bits(make(), 1, rng).any(axis=1).sum(), 100, 0.15)


def test_a_gr_fec_pair_must_be_one():
    with pytest.raises(ValueError, match="do not stand alone"):
        convolutional(fec.CC_STREAMING)
    with pytest.raises(ValueError, match="412 bits of 200, but the decoder 100 of 212"):
        convolutional(fec.CC_TERMINATED, 100)
    with pytest.raises(ValueError, match="encoder object and then its decoder"):
        coopnet.FecCode(None, None)


def test_a_code_need_not_take_an_empty_batch():
    class Natural(coopnet.Code):
        def encode(self, bits):
            return bits.reshape(len(bits), -1)

    assert Natural(4, 7).encode(np.zeros((0, 4))).shape == (0, 7)


def test_a_block_keeps_its_code_alive():
    block = coopnet.encoder(own("Repeat3", 2))
    gc.collect()
    assert_array_equal(through(block, np.uint8([0, 1]))[0], [0, 0, 0, 1, 1, 1])


def test_a_subclass_can_replace_a_built_in_codes_decoder(rng):
    class Contrary(coopnet.RaCode):
        def decode(self, llr):
            return 1 - super().decode(llr)

    assert wrong_bits(Contrary(50), 10, rng).all()


def test_an_exception_ends_the_flowgraph_and_is_logged_with_its_line(capfd):
    class Broken(coopnet.Code):
        def encode(self, bits):
            return 1 // 0

    block = coopnet.encoder(Broken(1, 1))
    assert (len(through(block, np.zeros(9, np.uint8))[0]), block.faults()) == (0, {"stopped": 1})
    line = inspect.getsourcelines(Broken.encode)[1] + 1
    assert f"{__file__}:{line}: ZeroDivisionError" in capfd.readouterr().out
