# SPDX-License-Identifier: GPL-3.0-or-later
import pickle

import numpy as np
import pytest
from gnuradio import blocks, coopnet, fec, gr
from gnuradio.coopnet import ConvCode, _itpp_peers
from gnuradio.coopnet.bench.viterbi import gr_fec_decoder, gr_trellis_decoder
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import models, outside_vectors


def noisy(code, snr_db, frames, rng):
    bits = rng.integers(0, 2, (frames, code.k), dtype=np.uint8)
    return bits, models.bpsk_llr(code.encode(bits), snr_db, rng).astype(np.float32)


def test_an_impulse_gives_the_generators():
    assert "".join(map(str, ConvCode(1).encode([1]))) == "1101011011"


@pytest.mark.parametrize(("rate", "n"), [(1 / 2, 408), (3 / 4, 272), (7 / 8, 234)])
def test_the_named_rates_puncture_through_the_tail(rate, n):
    assert pickle.loads(pickle.dumps(ConvCode(200, rate=rate))).n == n


@given(st.data(), st.integers(3, 9), st.integers(2, 4), st.integers(1, 9), st.booleans())
def test_any_code_encodes_by_convolution_and_decodes_like_a_search(
    data, length, count, k, terminated
):
    taps = st.integers(1, 2**length - 1)
    generators = [data.draw(taps) | 1 << length - 1, *(data.draw(taps) for _ in range(count - 1))]
    rng = np.random.default_rng(generators)
    sent = rng.random((count, rng.integers(1, 5))) < 0.85
    pattern = "/".join("".join(map(str, row.astype(int))) for row in sent)
    try:
        code = ConvCode(k, generators, ("truncated", "terminated")[terminated], puncturing=sent)
    except ValueError:
        assume(False)
    messages = models.all_messages(k)
    words = models.conv_encode(messages, generators, terminated, pattern)
    assert_array_equal(code.encode(messages), words)
    llr = rng.normal(size=(37, code.n))
    found = models.conv_encode(code.decode(llr), generators, terminated, pattern)
    assert_array_equal(found, words[np.argmax(llr @ words.T, axis=1)])


@pytest.mark.parametrize("generators", ["5,7", "23,35", "133,171", "561,753", "25,33,37"])
def test_it_agrees_with_itpp_even_where_both_are_wrong(generators, rng):
    code = ConvCode(200, generators)
    bits, llr = noisy(code, -3.5, 100, rng)
    assert_array_equal(code.decode(llr), _itpp_peers.viterbi(code, llr))
    assert (code.decode(llr) != bits).any()


def test_it_agrees_with_gr_trellis(rng):
    code = ConvCode()
    _, llr = noisy(code, -2, 100, rng)
    assert_array_equal(code.decode(llr), gr_trellis_decoder(code, llr)())


def test_it_agrees_with_gr_fec_up_to_that_decoders_coarse_metrics(rng):
    code = ConvCode(200, "133,171")
    bits, llr = noisy(code, -1, 1000, rng)
    ours, theirs = code.decode(llr), gr_fec_decoder(code, llr)()
    assert np.mean((ours == theirs).all(axis=1)) > 0.9
    assert 0 < (ours != bits).any(axis=1).sum() <= (theirs != bits).any(axis=1).sum()


@pytest.mark.parametrize("name", ["conv_5_7.npz", "conv_5_7_7.npz"])
def test_it_agrees_with_sionnas_vectors(name):
    data = outside_vectors(name)
    code = ConvCode(500, data["generators"], "truncated")
    assert_array_equal(code.encode(data["bits"]), data["code"])
    assert_array_equal(code.decode(data["soft"]), data["decoded"])


def test_it_decodes_a_satellite_but_for_the_one_bit_that_was_received_wrong():
    data = outside_vectors("trisat.npz")
    decoded = ConvCode(2104, (0o171, 0o133), "truncated").decode(data["soft"])
    assert np.argwhere(decoded[:, 32:2072] != data["bits"]).tolist() == [[4, 2039]]


def test_neither_the_scale_nor_the_batch_matters(rng):
    code = ConvCode(333, rate=3 / 4)
    _, llr = noisy(code, 0, 21, rng)
    expected = [code.decode(frame) for frame in llr]
    for power in (-60, 0, 60):
        assert_array_equal(code.decode(llr * np.float32(2.0**power)), expected)


def test_known_bits_do_not_drown_the_rest(rng):
    code = ConvCode()
    bits, llr = noisy(code, -2, 50, rng)
    known = 2.0 * code.encode(bits)[:, ::20] - 1
    llr[:, ::20] = 1000 * known
    expected = _itpp_peers.viterbi(code, llr)
    llr[:, ::20] = np.inf * known
    assert_array_equal(code.decode(llr), expected)


def test_gr_fecs_blocks_take_a_constraint_length_of_nine(rng):
    code = ConvCode(100, "561,753")
    bits, graph, sink = rng.integers(0, 2, 1000).tolist(), gr.top_block(), blocks.vector_sink_b()
    to_soft = [blocks.char_to_float(), blocks.add_const_ff(-0.5)]
    decoder = fec.decoder(code.fec_decoder(), gr.sizeof_float, 1)
    graph.connect(
        blocks.vector_source_b(bits), fec.encoder(code.fec_encoder(), 1, 1), *to_soft, decoder, sink
    )
    graph.run()
    assert list(sink.data()) == bits


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"generators": (0o6, 0o5)}, "catastrophic"),  # both have the factor 1 + D
        ({"generators": (0o5, 0o7), "puncturing": "1/0"}, "puncturing makes the code catastrophic"),
        ({"generators": (0o5, 0o7), "puncturing": "100/100"}, "catastrophic"),
        ({"generators": (3, 2)}, "constraint length must be from 3 to 9, not 2"),
        ({"generators": (2**62, 1)}, "constraint length must be from 3 to 9, not 63"),
        ({"generators": (7,)}, "number of generators must be from 2 to 8"),
        ({"generators": "23,39"}, "must be octal"),
        ({"puncturing": "101/11"}, "2 rows of 0s and 1s of equal length"),
        ({"puncturing": "1" * 300 + "/" + "1" * 300}, "from 1 to 256"),
        ({"rate": 2 / 3}, "no pattern built in"),
        ({"rate": 3 / 4, "puncturing": "1/1"}, "not both"),
    ],
)
def test_a_bad_code_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        coopnet.ConvCode(**arguments)


@pytest.mark.parametrize("make", [coopnet.ConvCode, coopnet.soft_nc.SoftNc])
def test_a_famous_codes_digits_without_their_0o_get_a_warning(make):
    with pytest.warns(UserWarning, match="read as decimal; .* write '133,171'"):
        make(generators=(133, 171))
