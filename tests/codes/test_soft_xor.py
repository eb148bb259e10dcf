# SPDX-License-Identifier: GPL-3.0-or-later
from decimal import Decimal, localcontext

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.bench.viterbi import gr_fec_decoder
from numpy.testing import assert_allclose, assert_array_equal
from support import models
from support.flowgraphs import through


def by_definition(a, b):
    with localcontext(prec=80, Emax=10**9, Emin=-(10**9)):
        a, b = Decimal(float(a)).exp(), Decimal(float(b)).exp()
        return float(((a + b) / (1 + a * b)).ln())


def test_the_exact_rule_is_right_at_any_magnitude(rng):
    exponents = np.hstack([rng.uniform(-15, 7, (2, 1000)), rng.uniform(-2, 1.5, (2, 2000))])
    a, b = (rng.choice([-1, 1], exponents.shape) * 10**exponents).astype(np.float32)
    assert_allclose(coopnet.soft_xor(a, b), list(map(by_definition, a, b)), rtol=5e-5)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("exact", [-2, np.inf, -3e38, 0, 0]),
        ("min", [-2, np.inf, -3e38, 0, 0]),
        ("hard", [-1, 1, -1, 0, 0]),
    ],
)
def test_certainty_and_erasures(rule, expected):
    a, b = [2, np.inf, 3e38, np.nan, 0], [np.inf, -np.inf, 3e38, 5, np.inf]
    assert_array_equal(coopnet.soft_xor(a, b, rule), np.float32(expected))


def test_shapes_broadcast_or_are_refused():
    assert (
        coopnet.soft_xor(np.ones((2, 3, 4))[:, ::-1], -3, "min").tolist()
        == np.ones((2, 3, 4)).tolist()
    )
    with pytest.raises(ValueError, match="differ"):
        coopnet.soft_xor([1, 2], [1, 2, 3])


def test_the_block_combines_any_number_of_inputs(rng):
    llr = rng.normal(0, 2, (5, 1001)).astype(np.float32)
    expected = -2 * np.arctanh(np.prod(np.tanh(-llr.astype(float) / 2), axis=0))
    assert_allclose(through(coopnet.soft_combiner(5), *llr)[0], expected, rtol=1e-4)


@pytest.mark.parametrize("rule", ["exact", "min", "hard"])
@pytest.mark.parametrize("decoder", ["ra", "gr-fec", "fused"])
def test_one_decoder_of_any_linear_code_gives_the_xor(rule, decoder, rng):
    code = coopnet.RaCode(500, rate=1 / 3) if decoder == "ra" else coopnet.ConvCode(500, "133,171")
    bits = rng.integers(0, 2, (2, 10, code.k), dtype=np.uint8)
    llrs = [models.bpsk_llr(code.encode(each), 5, rng).astype(np.float32) for each in bits]
    combined = through(coopnet.soft_combiner(2, rule), *llrs)[0].reshape(10, -1)
    assert ((combined > 0) != code.encode(bits[0] ^ bits[1])).any()
    decoders = {
        "ra": lambda: code.decode(combined * (4 if rule == "hard" else 1)),
        "gr-fec": lambda: gr_fec_decoder(code, combined)(),
        "fused": lambda: code.decode_xor(*llrs, rule),
    }
    assert_array_equal(decoders[decoder](), bits[0] ^ bits[1])
