# SPDX-License-Identifier: GPL-3.0-or-later
import math
import pickle
import re

import numpy as np
import pytest
from gnuradio import coopnet, fec
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import marc_models, models
from support.flowgraphs import through

GENERATORS = [
    (3, 2),
    (2, 3),
    (5, 7),
    (7, 5),
    (0o15, 0o17),
    (0o23, 0o35),
    (0o53, 0o75),
    (0o171, 0o133),
]
both_algorithms = pytest.mark.parametrize("bcjr", ["log-map", "max-log"])


@given(
    st.integers(1, 9),
    st.sampled_from(GENERATORS),
    st.sampled_from(["1", "01", "10", "001", "1101"]),
    st.booleans(),
)
def test_posteriors_equal_the_marginals_over_every_message(k, generators, puncturing, terminated):
    code = coopnet.RscCode(k, generators, puncturing, "terminated" if terminated else "truncated")
    messages = models.all_messages(k)
    words = marc_models.rsc_encode(messages, generators, puncturing, terminated)
    assert_array_equal(code.encode(messages), words)

    llr = np.random.default_rng(k).normal(0, 2, (3, code.n))
    weights = llr @ words.T
    exact = [models.marginals(messages, each) for each in weights]
    assert_allclose(code.decode_soft(llr), exact, atol=2e-3)
    best = [[w[bit == 1].max() - w[bit == 0].max() for bit in messages.T] for w in weights]
    assert_allclose(code.decode_soft(llr, "max-log"), best, atol=1e-4)


@both_algorithms
@pytest.mark.parametrize("generators", ["5,7", "23,35", "171,133"])
def test_long_frames_agree_with_itpp(generators, bcjr, rng):
    peers = pytest.importorskip("gnuradio.coopnet._itpp_bcjr_peers")
    code = coopnet.RscCode(3500, generators, termination="terminated")
    llr = models.bpsk_llr(code.encode(rng.integers(0, 2, (2, code.k))), -3, rng)
    # Log-MAP saturates on bits that are beyond doubt.
    expected = np.clip(peers.BcjrPeer(code, bcjr).decode_soft(llr), -15, 15)
    assert_allclose(np.clip(code.decode_soft(llr, bcjr), -15, 15), expected, atol=0.01)


@pytest.mark.parametrize(("ebn0_db", "ber"), [(2, 1.07e-2), (3, 1.75e-3), (4, 2.44e-4)])
def test_max_log_has_the_published_error_rates(ebn0_db, ber, rng):
    """AFF3CT's reference curve. Its points rest on about 100 bad frames, which sets the margin."""
    code = coopnet.RscCode(1024, (0o33, 0o23), termination="terminated")
    bits = rng.integers(0, 2, (1500, code.k), dtype=np.uint8)
    llr = models.bpsk_llr(code.encode(bits), ebn0_db + 10 * math.log10(code.rate), rng)
    rates = np.mean(code.decode(llr, "max-log") != bits, axis=1)
    spread = rates.std() * math.sqrt(1 / len(rates) + np.mean(rates > 0) / 100)
    assert abs(rates.mean() - ber) < 3.3 * spread


@both_algorithms
def test_a_frame_does_not_depend_on_its_batch(bcjr, rng):
    code = coopnet.RscCode(101, "15,17", "01")
    llr = rng.normal(0, 3, (37, code.n))
    assert_array_equal(code.decode_soft(llr, bcjr), [code.decode_soft(one, bcjr) for one in llr])


@both_algorithms
@given(llr=st.lists(st.floats(width=32), min_size=40, max_size=40))
def test_any_input_gives_finite_posteriors(bcjr, llr):
    assert np.isfinite(coopnet.RscCode(20).decode_soft(llr, bcjr)).all()


def test_the_blocks_give_what_the_arrays_do(rng):
    code = pickle.loads(pickle.dumps(coopnet.RscCode(100, puncturing="01")))
    llr = rng.normal(0, 2, (40, 150)).astype(np.float32)
    bits, soft = through(coopnet.bcjr_decoder(code), llr)
    assert_array_equal(soft, code.decode_soft(llr).ravel())
    assert_array_equal(bits, soft > 0)
    assert_array_equal(through(fec.decoder(code.fec_decoder(), 4, 1), llr)[0], bits)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"k": 10**9}, "k must be from 1 to 250000"),
        ({"generators": "5,7,7"}, "generators must be two"),
        ({"generators": "5,377"}, "generators must be at most 177 in octal"),
        ({"generators": (-5, 7)}, "the first at least 1"),
        ({"generators": "15,7"}, "the feedback, and needs as many bits as the first"),
        ({"generators": "7,7"}, "the generators must differ"),
        ({"puncturing": "00"}, "puncturing must be 0s and at least one 1"),
        ({"puncturing": "1" * 300}, "the period of puncturing must be from 1 to 256"),
    ],
)
def test_a_bad_code_is_explained(settings, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        coopnet.RscCode(**settings)
