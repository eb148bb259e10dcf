# SPDX-License-Identifier: GPL-3.0-or-later
"""Other people's ways of writing our codes."""

import pickle

import numpy as np
import pytest
from gnuradio import coopnet, fec
from numpy.testing import assert_array_equal
from support.flowgraphs import through
from support.models import bpsk_llr

from_gr_fec = coopnet.ConvCode.from_gr_fec


@pytest.mark.parametrize("mode", [fec.CC_TERMINATED, fec.CC_TRUNCATED])
@pytest.mark.parametrize(
    ("polys", "length"),
    [
        ([109, 79], 7),
        ([79, -109], 7),
        ([-109, -79, 87], 7),
        ([5, -7], 3),
        ([431, 285], 9),
        ([5, 7], 5),
    ],
)
def test_gr_fecs_words_are_ours(polys, length, mode, rng):
    code, bits = from_gr_fec(120, polys, length, mode), rng.integers(0, 2, (70, 120), np.uint8)
    theirs = fec.cc_encoder_make(120, length, len(polys), polys, 0, mode)
    words = through(fec.encoder(theirs, 1, 1), bits)[0].reshape(70, -1)
    assert_array_equal(code.encode(bits), words)
    llr = bpsk_llr(words, 10, rng)
    assert_array_equal(pickle.loads(pickle.dumps(code)).decode(llr), bits)
    assert_array_equal(through(coopnet.viterbi_decoder(code), llr)[0], bits.ravel())
    assert_array_equal(code.decode_xor(llr[:35], llr[35:]), bits[:35] ^ bits[35:])


def test_gr_fecs_default_is_the_well_known_code():
    assert from_gr_fec(8).generators == (0o133, 0o171)


def test_gr_fecs_polynomials_as_generators_point_to_the_right_constructor():
    with pytest.warns(UserWarning, match="from_gr_fec"):
        coopnet.ConvCode(100, [109, 79])
    for given in ("109,79", "[79, -109]", [79, -109]):
        with pytest.raises(ValueError, match="from_gr_fec"):
            coopnet.ConvCode(100, given)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mode": fec.CC_STREAMING}, "streaming and tail-biting"),
        ({"mode": fec.CC_TAILBITING}, "streaming and tail-biting"),
        ({"mode": "flushed"}, "mode must be 'terminated' or 'truncated'"),
        ({"polys": [133, 171]}, "polys must be of 1 to 7 bits"),
        ({"polys": [6, 4]}, "one of them odd"),
        ({"polys": 109}, "several numbers"),
        ({"constraint_length": 10**6}, "from 3 to 9"),
    ],
)
def test_what_we_do_not_do_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        from_gr_fec(100, **arguments)


def test_network_coding_refuses_an_inverted_code():
    code = from_gr_fec(200, [79, -109])
    network_code = coopnet.multi_source.NetworkCode()
    for make in (coopnet.soft_nc.end, coopnet.soft_nc.relay):
        with pytest.raises(ValueError, match="inverts"):
            make(code)
    with pytest.raises(ValueError, match="inverts"):
        coopnet.multi_source.destination(network_code, code)


@pytest.mark.parametrize(("k", "first_root"), [(223, 112), (239, 120)])
def test_the_ccsds_codes_have_the_standards_symmetric_generators(k, first_root):
    # The word of the lowest data symbol is the generator.
    word = coopnet.ReedSolomon(255, k, 0x187, first_root, 11).encode(bytes(k - 1) + b"\1")
    assert_array_equal(word[k - 1 :], word[k - 1 :][::-1])


@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview])
def test_reed_solomon_takes_bytes(kind):
    code, text = coopnet.ReedSolomon(21, 11, 0x11D), b"hello world"
    word = code.encode(kind(text))
    assert_array_equal(word, code.encode(list(text)))
    data, changed = code.decode(kind(b"JELLO" + word[5:].tobytes()))
    assert (data.tobytes(), changed) == (text, 5)


@pytest.mark.parametrize("passes", [0, 20])
@pytest.mark.parametrize("magnitude", [4, np.inf])
@pytest.mark.parametrize(
    ("code", "distance"),
    [
        (coopnet.ReedSolomon(47, 31).binary, 17),
        (coopnet.ReedSolomon(15, 9).binary, 7),
        (coopnet.BchCode(63, 36), 11),
    ],
    ids=str,
)
def test_soft_decoding_gets_all_that_errors_and_erasures_decoding_must(
    code, distance, passes, magnitude, rng
):
    bits = rng.integers(0, 2, (60, code.k))
    llr = (magnitude * (2.0 * code.encode(bits) - 1)).reshape(60, -1, code.symbol_bits)
    for number, word in enumerate(llr):
        places, wrong = rng.permutation(len(word)), number % (distance // 2 + 1)
        word[places[:wrong], 0] *= -1
        word[places[wrong : distance - 1 - wrong], number % 2 * (code.symbol_bits // 2) :] = np.nan
    assert_array_equal(code.decode_with_evidence(llr.reshape(60, -1), passes)[0], bits)


@pytest.mark.parametrize(("n", "k"), [(7, 3), (15, 11), (20, 12), (31, 21)])
def test_hard_decisions_are_corrected_however_many_bits_of_a_symbol_are_wrong(n, k, rng):
    code = coopnet.ReedSolomon(n, k).binary
    bits = rng.integers(0, 2, (200, code.k))
    llr = (8.0 * code.encode(bits) - 4).reshape(200, n, -1)
    for number, word in enumerate(llr):
        places, wrong = rng.permutation(n), number % ((n - k) // 2 + 1)
        word[places[:wrong], number % 3 :] *= -1
        word[places[wrong : n - k - wrong]] = 0
    assert_array_equal(code.decode(llr.reshape(200, -1)), bits)
