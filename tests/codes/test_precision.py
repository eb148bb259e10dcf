# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders in fewer bits, against the same decoders in their usual arithmetic."""

import pickle

import numpy as np
import pytest
from gnuradio import coopnet
from numpy.testing import assert_allclose, assert_array_equal
from support import models
from support.flowgraphs import through

RA, CONV, RSC = (
    coopnet.RaCode(300, rate=1 / 2),
    coopnet.ConvCode(101),
    coopnet.RscCode(101, "15,17"),
)
FAST = {
    "ra": (RA, lambda llr: RA.decode_soft(llr, precision=8)),
    "viterbi": (CONV, lambda llr: CONV.decode(llr, precision=16)),
    "bcjr": (RSC, lambda llr: RSC.decode_soft(llr, "max-log", 16)),
}


def noisy(code, frames, ebn0_db, rng):
    bits = rng.integers(0, 2, (frames, code.k), np.uint8)
    snr_db = ebn0_db + 10 * np.log10(code.rate)
    return bits, models.bpsk_llr(code.encode(bits), snr_db, rng).astype(np.float32)


def failures(decided, bits):
    return (decided != bits).any(axis=1)


def assert_no_worse(ours, theirs):
    """On the same frames: by the sign test, at three deviations."""
    only_ours, only_theirs = (ours & ~theirs).sum(), (theirs & ~ours).sum()
    assert theirs.sum() >= 10
    assert only_ours - only_theirs <= 3 * np.sqrt(only_ours + only_theirs)


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    ("settings", "ebn0_db"),
    [
        ({"rate": 1 / 2}, 1.9),
        ({"rate": 0.9}, 4.6),
        ({"repeat": 4}, 0.7),
        ({"repeat": 6, "rate": 1 / 3}, 0.8),
        ({"repeat": 2}, 3),
        ({"systematic": False}, 1.2),
    ],
)
def test_8_bits_lose_under_a_tenth_of_a_decibel(settings, ebn0_db):
    code = coopnet.RaCode(600, **settings)
    (bits, weaker), (_, stronger) = (
        noisy(code, 1500, ebn0_db + more, np.random.default_rng(1)) for more in (0, 0.1)
    )
    ours = failures(code.decode(stronger, precision=8), bits)
    assert_no_worse(ours, failures(code.decode(weaker), bits))


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    "code",
    [
        coopnet.ConvCode(200, "133,171"),
        coopnet.ConvCode(50, "5,7", "truncated"),
        coopnet.ConvCode(201, rate=7 / 8),
        coopnet.ConvCode(99, "557,663,711", "truncated"),
        coopnet.ConvCode(77, "25,32,17", inverted=[1]),
        coopnet.ConvCode(3, "561,753"),
        coopnet.RscCode(200, "15,17", termination="terminated"),
        coopnet.RscCode(3000, "133,171", "01"),
    ],
    ids=repr,
)
def test_16_bits_lose_under_a_fiftieth(code):
    options = ["max-log"] * isinstance(code, coopnet.RscCode)
    (bits, weaker), (_, stronger) = (
        noisy(code, min(400_000 // code.k, 4000), 1.5 + more, np.random.default_rng(1))
        for more in (0, 0.02)
    )
    ours, theirs = code.decode(stronger, *options, 16), code.decode(weaker, *options)
    assert_no_worse(failures(ours, bits), failures(theirs, bits))
    assert np.sum(ours != bits) < 1.05 * np.sum(theirs != bits)


@pytest.mark.parametrize(
    "code", [coopnet.ConvCode(500, "561,753"), coopnet.ConvCode(500, "133,171")]
)
def test_no_cost_overflows_when_most_values_saturate(code, rng):
    bits = rng.integers(0, 2, (20, code.k), np.uint8)
    sizes = np.where(np.arange(code.n) % 400 < 190, 30, 1)
    assert_array_equal(code.decode((2.0 * code.encode(bits) - 1) * sizes, 16), bits)


@pytest.mark.slow
def test_8_bits_do_not_raise_the_error_floor(rng):
    code, failed = coopnet.RaCode(300, rate=1 / 2), []
    for _ in range(20):
        bits, llr = noisy(code, 10_000, 3.2, rng)
        failed.append([failures(code.decode(llr, precision=each), bits) for each in (8, 16)])
    fast, usual = np.sum(failed, axis=(0, 2))
    assert 20 < fast < 1.2 * usual


def test_16_bit_posteriors_keep_their_scale(rng):
    _, llr = noisy(RSC, 40, 2, rng)
    assert_allclose(FAST["bcjr"][1](llr * 7), 7 * RSC.decode_soft(llr, "max-log"), atol=7)


@pytest.mark.parametrize("wild", [np.nan, np.inf, 1e30, 3e3])
def test_a_wild_frame_is_decoded_exactly_and_leaves_the_others_alone(wild, rng):
    for (code, fast), exact in [
        (FAST["viterbi"], CONV.decode),
        (FAST["bcjr"], lambda llr: RSC.decode_soft(llr, "max-log")),
    ]:
        _, llr = noisy(code, 150, 2, rng)
        before = fast(llr)
        llr[::2, 5::40] = np.copysign(wild, llr[::2, 5::40])
        assert_array_equal(fast(llr)[::2], exact(llr)[::2])
        assert_array_equal(fast(llr)[1::2], before[1::2])


@pytest.mark.parametrize("name", FAST)
def test_a_result_does_not_depend_on_its_batch(name, rng):
    code, decode = FAST[name]
    _, llr = noisy(code, 150, 1.5, rng)
    parts = np.split(llr, [1, 3, 8, 25, 90])
    assert_array_equal(np.concatenate([decode(part) for part in parts]), decode(llr))


@pytest.mark.filterwarnings("ignore:.*LLR")
@pytest.mark.parametrize("scale", [1, 1e6, np.inf])
@pytest.mark.parametrize("name", FAST)
def test_clean_words_decode_at_any_scale(name, scale, rng):
    code, decode = FAST[name]
    bits = rng.integers(0, 2, (70, code.k), np.uint8)
    assert_array_equal(decode((8.0 * code.encode(bits) - 4) * scale) > 0, bits)


def test_a_code_or_a_block_can_carry_the_precision(rng):
    _, llr = noisy(RA, 70, 1, rng)
    own, expected = coopnet.RaCode(300, rate=1 / 2, precision=8), RA.decode(llr, precision=8)
    assert (expected != RA.decode(llr)).any()
    assert_array_equal(pickle.loads(pickle.dumps(own)).decode(llr), expected)
    assert_array_equal(own.decode(llr, precision=16), RA.decode(llr))
    for block in (coopnet.decoder_for(own), coopnet.ra_decoder(RA, precision=8)):
        assert_array_equal(through(block, llr.ravel())[0], expected.ravel())


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("scheme", "settings", "snr_db"),
    [
        (coopnet.soft_nc.SoftNc, {"precision": 16}, -4),
        (coopnet.ra_relay.RaRelay, {"precision": 8, "decoder": "serial"}, -5),
        (coopnet.ra_relay.RaRelay, {"precision": 8}, -5),
        (coopnet.relay.Relay, {"precision": 8}, -6),
        (coopnet.two_way.TwoWay, {"precision": 16, "code": "conv"}, -2),
        (coopnet.pnc.Pnc, {"precision": 8, "sensors": 1, "decoder": "cnc2"}, -4),
        (coopnet.multi_source.MultiSource, {"precision": 8, "outer": "ra"}, -5),
    ],
)
def test_a_scheme_decodes_in_its_precision(scheme, settings, snr_db):
    usual = {name: value for name, value in settings.items() if name != "precision"}
    fast, exact = (
        coopnet.sweep(scheme(**s), snr_db, None, 60, 60, workers=1)[0] for s in (settings, usual)
    )
    assert fast.bit_errors != exact.bit_errors
    assert fast.ber == pytest.approx(exact.ber, rel=0.3)


@pytest.mark.slow
@pytest.mark.parametrize("decoder", ["parallel", "serial"])
def test_the_relays_decoders_lose_under_a_fifth_of_a_decibel_of_the_direct_link(decoder):
    conditions = coopnet.Conditions(links={"sr": 5, "rd": 3})
    exact, fast = (
        coopnet.sweep(
            coopnet.ra_relay.RaRelay(decoder=decoder, precision=bits),
            snr_db,
            conditions,
            3000,
            3000,
        )[0]
        for bits, snr_db in ((16, -9.2), (8, -9))
    )
    assert 0 < fast.fer_interval[0] < exact.fer_interval[1] < 0.95


def test_sensor_net_loses_nothing_in_8_bits():
    assert all(each.intact for each in coopnet.run(coopnet.sensor_net.SensorNet(precision=8)))


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: RA.decode(np.zeros(RA.n), precision=32), "16 or 8 for an RA code, not 32"),
        (lambda: coopnet.ConvCode(precision=8), "32 or 16 for a convolutional code, not 8"),
        (lambda: RSC.decode(np.zeros(RSC.n), precision=16), "needs bcjr='max-log'"),
        (lambda: coopnet.bcjr_decoder(RSC, precision=16), "needs bcjr='max-log'"),
        (lambda: coopnet.relay.Relay(code="none", precision=8), "take a precision, not none"),
        (lambda: coopnet.sensor_net.SensorNet(precision=4), "16 or 8"),
    ],
)
def test_a_precision_that_a_decoder_lacks_is_refused(attempt, cause):
    with pytest.raises(ValueError, match=cause):
        attempt()
