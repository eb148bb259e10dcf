# SPDX-License-Identifier: GPL-3.0-or-later
import os
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes.marc import MarcCode
from gnuradio.coopnet.schemes.marc.faded_frames import FadedFrames
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import LEAST_SIMD, marc_models, models
from support.bounds import assert_rate_above, assert_rate_below
from support.flowgraphs import through

NETWORK_CODES = ["convolutional", "xor", "bch-31-21", "bch-63-39"]


def bch_parity(k, generator):
    def encode(columns):
        groups = np.pad(columns, ((0, 0), (0, -columns.shape[1] % k))).reshape(-1, k)
        return marc_models.cyclic_encode(groups, generator)[:, k:].reshape(len(columns), -1)

    return encode


COLUMN_PARITY = {
    "convolutional": lambda columns: marc_models.rsc_steps(columns, (5, 7))[1][:, 1::2],
    "xor": lambda columns: columns[:, ::2] ^ columns[:, 1::2],
    "bch-31-21": bch_parity(21, 0o3551),
    "bch-63-39": bch_parity(39, 0o166623567),
}


@given(
    st.integers(1, 45),
    st.sampled_from(NETWORK_CODES),
    st.sampled_from(["spread", "random"]),
    st.integers(0, 2**40),
)
def test_the_frame_is_as_documented(words, network_code, interleaver, seed):
    code = MarcCode(None, words, network_code, interleaver=interleaver, seed=seed)
    bits = np.random.default_rng(seed).integers(0, 2, (2, 2, code.k), dtype=np.uint8)
    first, second = (
        marc_models.user_frames(bits[user - 1], user, interleaver=interleaver, seed=seed)
        for user in (1, 2)
    )
    expected = first, second, marc_models.relay_frames(first, second, COLUMN_PARITY[network_code])
    for sent, model in zip(pickle.loads(pickle.dumps(code)).encode(*bits), expected, strict=True):
        assert_array_equal(sent, model)


def test_the_documented_interleaver_example():
    assert marc_models.symbol_places(32, 15, user=1)[:4] == [435, 406, 467, 33]


@given(
    st.sampled_from(
        [coopnet.ReedSolomon(7, 4), coopnet.ReedSolomon(15, 7), coopnet.BchCode(15, 7)]
    ),
    st.integers(1, 25),
    st.sampled_from(NETWORK_CODES),
    st.sampled_from(["tuned", "published", "one-shot"]),
    st.sets(st.sampled_from([1, 2])),
)
def test_clean_frames_decode_whoever_was_relayed(word_code, words, network_code, loop, relayed):
    code = MarcCode(word_code, words, network_code)
    bits = np.random.default_rng(words).integers(0, 2, (2, 3, code.k), dtype=np.uint8)
    llr = [12.0 * sent - 6 for sent in code.encode(*bits, relayed)]
    assert_array_equal(code.decode(*llr, relayed, loop=loop), bits)


@pytest.mark.parametrize("bcjr", ["log-map", "max-log"])
@pytest.mark.parametrize("word_code", [coopnet.ReedSolomon(), coopnet.BchCode(7, 4)], ids=str)
def test_each_column_gets_its_exact_extrinsics(word_code, bcjr, rng):
    code, messages = MarcCode(word_code, words=4), models.all_messages(8)
    rows, parities = (rng.normal(0, 2, (count, code.packet_bits)) for count in (8, 4))
    weights = messages @ rows + COLUMN_PARITY["convolutional"](messages) @ parities
    exact = np.array([models.marginals(messages, each) for each in weights.T]).T
    if bcjr == "max-log":
        exact = np.array([weights[b == 1].max(0) - weights[b == 0].max(0) for b in messages.T])
    for reference in (False, True):
        found = code.column_extrinsics(
            rows.ravel(), parities.ravel(), bcjr=bcjr, reference=reference
        )
        assert_allclose(found.reshape(8, -1), exact - rows, atol=2e-3)


def test_the_fast_decoder_follows_the_double_precision_one(rng):
    code = MarcCode()
    noisy = FadedFrames(code, 4.5, 12, rng)
    fast, plain = (np.array(code.decode(*noisy.llr, iterations=3, reference=r)) for r in (0, 1))
    assert np.sum(fast != plain) < np.sum(plain != noisy.bits) / 5


def test_the_relay_alone_restores_a_user_whom_the_base_station_cannot_hear(rng):
    code = MarcCode(network_code="xor")
    bits = rng.integers(0, 2, (2, 5, code.k), dtype=np.uint8)
    first, _, relayed = (models.bpsk_llr(sent, 8, rng) for sent in code.encode(*bits))
    assert_array_equal(code.decode(first, np.full_like(first, np.nan), relayed), bits)


@pytest.mark.parametrize("check_crc", [True, False])
def test_the_relay_covers_only_the_users_that_it_decoded(check_crc, rng):
    code = MarcCode()
    sent = [marc_models.user_frames(models.data_packets(code.k, 4, rng), user) for user in (1, 2)]
    heard = [[8, 8], [8, -3], [-99, 8], [-3, -3]]
    llr = [
        np.array([models.bpsk_llr(sent[user][i], heard[i][user], rng) for i in range(4)])
        for user in (0, 1)
    ]
    parity, mask = through(coopnet.marc_combiner(code, check_crc), *llr)
    assert mask.tolist() == [3, 1, 2, 0]
    covered = [sent[user] * (np.array(heard)[:, user, None] == 8) for user in (0, 1)]
    assert_array_equal(parity, marc_models.relay_frames(*covered).ravel())


def test_the_relay_leaves_out_codewords_that_are_not_a_packet(rng):
    code = MarcCode()
    bits = models.data_packets(code.k, 2, rng)
    bits[0, 100] ^= 1
    llr = [16 * np.float32(marc_models.user_frames(bits, user)) - 8 for user in (1, 2)]
    assert through(coopnet.marc_combiner(code), *llr)[1].tolist() == [0, 3]


def test_a_user_gains_from_the_relay_when_the_other_is_silent(rng):
    code, frames = MarcCode(), 60
    bits = rng.integers(0, 2, (2, frames, code.k), dtype=np.uint8)
    _, second, relayed = (models.bpsk_llr(sent, -1, rng) for sent in code.encode(*bits, [2]))
    helped, alone = (code.decode(0 * second, second, relayed, users) for users in ([2], []))
    assert not helped[0].any()  # an empty slot
    assert_rate_below(np.any(helped[1] != bits[1], axis=1).sum(), frames, 0.2)
    assert_rate_above(np.any(alone[1] != bits[1], axis=1).sum(), frames, 0.8)


def test_the_block_gives_each_frames_own_bits_and_progress(rng):
    code = MarcCode()
    llr = FadedFrames(code, 4, 20, rng).llr
    outputs = through(coopnet.marc_decoder(code, 6), *llr, np.full(20, 3, np.float32))
    alone = [code.decode(*(each[i] for each in llr), iterations=6) for i in range(20)]
    assert_array_equal(outputs[:2], np.swapaxes(alone, 0, 1).reshape(2, -1))
    progress = outputs[2].reshape(20, 6)
    assert_array_equal(progress, code.trace(*llr, iterations=6).accepted)
    assert progress[:, 0].mean() < 0.7 < 0.9 < progress[:, -1].mean() <= 1


EVERY_KERNEL = """
import hashlib
import numpy as np
from gnuradio import coopnet

rng = np.random.default_rng(0)
results = []
for code in (coopnet.ReedSolomon(40, 28).binary, coopnet.BchCode(31, 21)):
    llr = rng.normal(-4, 3, (21, code.n))
    results += [*code.decode_with_evidence(llr, 3), code.extrinsics(llr)]
code = coopnet.RscCode(501, "23,35", "01")
llr = rng.normal(0, 3, (21, code.n))
for bcjr in ("log-map", "max-log"):
    results += [code.decode(llr, bcjr), code.decode_soft(llr, bcjr)]
code = coopnet.marc.MarcCode()
results += code.trace(*rng.normal(-2.6, 2.3, (3, 2, code.n)))
print(coopnet.simd_target(), hashlib.sha256(b"".join(r.tobytes() for r in results)).hexdigest())
"""


def test_every_instruction_set_gives_the_same_bits():
    outputs = [
        subprocess.check_output(
            [sys.executable, "-c", EVERY_KERNEL], env=os.environ | {"COOPNET_SIMD": cap}, text=True
        ).split()
        for cap in ("scalar", "avx2", "avx512")
    ]
    assert outputs[0][0] in LEAST_SIMD
    assert len({digest for _, digest in outputs}) == 1


@given(st.integers(2, 12), st.integers(2, 12), st.text("01", max_size=6).map("1{}".format))
def test_unequal_users_and_any_puncturing_are_as_documented(words, words2, pattern):
    code = MarcCode(words=words, words2=words2, puncturing=pattern)
    generator = np.random.default_rng(words)
    bits = [generator.integers(0, 2, (2, 44 * count), np.uint8) for count in (words, words2)]
    *users, relayed = pickle.loads(pickle.dumps(code)).encode(*bits)
    rows = []
    for user, count in enumerate((words, words2)):
        assert_array_equal(users[user], marc_models.user_frames(bits[user], user + 1))
        packets = users[user].reshape(2, count, 60)
        rows += [(Fraction(2 * p + 1, count), user, packets[:, p]) for p in range(count)]
    matrix = np.stack([row for *_, row in sorted(rows, key=lambda row: row[:2])], axis=1)
    assert_array_equal(code.matrix(*users), matrix.reshape(2, -1))
    parity = marc_models.rsc_steps(matrix.transpose(0, 2, 1).reshape(120, -1), (5, 7))[1]
    sent = np.resize([each == "1" for each in pattern], words + words2)
    assert_array_equal(
        relayed, parity[:, sent].reshape(2, 60, -1).transpose(0, 2, 1).reshape(2, -1)
    )
    for loop in ("tuned", "one-shot"):
        found = code.decode(*(12.0 * each - 6 for each in (*users, relayed)), loop=loop)
        assert all(map(np.array_equal, found, bits))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"puncturing": 110}, "must be 'balanced', or text"),
        ({"puncturing": "000"}, "with a 1 in it"),
        ({"words": 1, "puncturing": "001"}, "sends no parity of 2 rows"),
        ({"words2": 0}, "words2 must be from 1"),
        ({"words2": 5, "network_code": "xor"}, "same number of words"),
    ],
)
def test_a_frame_that_makes_no_sense_is_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        MarcCode(**settings)
