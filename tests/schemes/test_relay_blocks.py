import numpy as np
import pytest
from gnuradio import coopnet
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erfc
from support import models
from support.flowgraphs import through


def test_the_slicer_takes_evenly_spaced_symbols():
    llr = np.where(np.isin(np.arange(10), [0, 2, 5, 7]), 3, -3).astype(np.float32)
    bits, reliability = through(coopnet.relay_slicer(10, 4), llr)
    assert_array_equal(bits, [1, 1, 1, 1])
    assert_allclose(reliability, [3], atol=1e-5)


@pytest.mark.parametrize("snr_db", [-5, 0, 5])
def test_the_reliability_is_that_of_the_binary_symmetric_channel(snr_db, rng):
    llr = models.bpsk_llr(rng.integers(0, 2, 400_000), snr_db, rng)
    _, (reliability,) = through(coopnet.relay_slicer(400_000, 400_000), llr)
    p = erfc(10 ** (snr_db / 20)) / 2
    assert_allclose(reliability, np.log((1 - p) / p), atol=0.04)


@pytest.mark.parametrize("decoder", ["serial", "parallel"])
def test_the_message_from_the_relay_is_the_exact_one(decoder, rng):
    # At rate 1 neither code adds anything, which leaves only the message between them.
    code = coopnet.RaCode(500, rate=1)
    direct, relayed = rng.normal(0, 3, (2, 500)).astype(np.float32)
    p = 0.03
    block = coopnet.ra_relay_decoder(code, code, decoder)
    _, soft = through(block, direct, relayed, np.float32([np.log((1 - p) / p)]))
    assert_allclose(soft, direct + 2 * np.arctanh((1 - 2 * p) * np.tanh(relayed / 2)), atol=0.15)


@pytest.mark.parametrize("decoder", ["serial", "parallel"])
@pytest.mark.parametrize("systematic", [True, False])
@pytest.mark.parametrize("silent", ["sensor", "relay"])
def test_either_link_alone_is_enough(decoder, systematic, silent, rng):
    code = coopnet.RaCode(300, systematic=systematic)
    relay_code = coopnet.RaCode(code.n, rate=1 / 2)
    bits = rng.integers(0, 2, (40, 300))
    words = code.encode(bits)
    direct = models.bpsk_llr(words, 0, rng) * (silent != "sensor")
    relayed = models.bpsk_llr(relay_code.encode(words), 2, rng) * (silent != "relay")
    block = coopnet.ra_relay_decoder(code, relay_code, decoder)
    decoded, _ = through(block, direct, relayed, np.full(40, 6, np.float32))
    assert_array_equal(decoded, bits.ravel())


def test_a_relay_cannot_take_more_than_was_sent():
    code, too_long = coopnet.RaCode(10, rate=1 / 2), coopnet.RaCode(21)
    for make in (coopnet.ra_relay_decoder, coopnet.ra_relay.relay, coopnet.ra_relay.sink):
        with pytest.raises(ValueError, match=r"k=21 decisions.*use k=20 or less"):
            make(code, too_long)
