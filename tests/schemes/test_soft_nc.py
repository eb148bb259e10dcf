# SPDX-License-Identifier: GPL-3.0-or-later
import math

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes.soft_nc import SoftNc
from numpy.testing import assert_allclose, assert_array_equal
from support import models
from support.block_cases import as_received
from support.bounds import interval
from support.cases.soft_nc import encoded
from support.commands import coopnet_json
from support.flowgraphs import through
from support.nodes import OFFLINE

# Eb/N0 for a BER of 1e-3 and 1e-4 at rates 1/2, 3/4 and 7/8, from an independent program.
ONE_SOFT = [(5.01, 5.76), (5.27, 6.04), (5.83, 6.53)]
NEEDED = {
    "separate": [(3.59, 4.51), (4.37, 5.30), (5.17, 5.96)],
    "exact": ONE_SOFT,
    "min": ONE_SOFT,
    "separate-hard": [(5.62, 6.63), (6.43, 7.46), (7.21, 8.12)],
    "hard": [(6.56, 7.41), (6.90, 7.81), (7.51, 8.36)],
}
RATES = ["1/2", "3/4", "7/8"]


def curves():
    for combine, by_rate in NEEDED.items():
        for rate, needed in zip(RATES, by_rate, strict=True):
            for ber, ebn0_db in zip((1e-3, 1e-4), needed, strict=True):
                quick = ber == 1e-3 and (rate == "1/2" or combine == "exact")
                yield pytest.param(
                    combine, rate, ber, ebn0_db, marks=[pytest.mark.slow] * (not quick)
                )


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(("combine", "rate", "ber", "ebn0_db"), list(curves()))
def test_the_xors_error_rate_is_within_a_tenth_of_a_db(combine, rate, ber, ebn0_db):
    scheme = SoftNc(measure="relay", combine=combine, rate=rate)
    less, more = coopnet.sweep(
        scheme, ebn0_db=[ebn0_db - 0.1, ebn0_db + 0.1], frame_errors=2500, workers=1
    )
    assert more.ber_interval[1] < ber < less.ber_interval[0]


@pytest.mark.slow
def test_in_fading_auto_is_the_best_and_has_diversity_two():
    def losses(mode, snr_db):
        fading = coopnet.Conditions(channel="rayleigh")
        (point,) = coopnet.sweep(SoftNc(relay_mode=mode), snr_db, fading, 10**6, 60_000, workers=1)
        return point.frame_errors

    auto = losses("auto", 5)
    assert auto < min(losses("decode", 5), losses("forward", 5))  # on the same fades
    low, high = interval(losses("auto", 13), 60_000)
    assert (
        1.6 < math.log10(auto / 60_000 / high) / 0.8 < math.log10(auto / 60_000 / low) / 0.8 < 2.3
    )


@pytest.mark.parametrize(
    ("a_db", "b_db", "back_db"), [(0, 0, 0), (-3, 10, 3), (3, 3, -5), (0, 3, 20)]
)
def test_forwarded_values_have_unit_power_and_mean_what_they_say(a_db, b_db, back_db, rng):
    code = coopnet.ConvCode(100_000)
    a, b = rng.integers(0, 2, (2, code.n))
    llr = coopnet.soft_xor(models.bpsk_llr(a, a_db, rng), models.bpsk_llr(b, b_db, rng))
    sent, quality = through(coopnet.xor_forwarder(code, "forward"), llr)
    assert np.mean(np.abs(sent) ** 2) == pytest.approx(1, rel=1e-3)
    heard = through(coopnet.link(code.n, back_db, "rayleigh", 5), sent)
    own, direct = (2 * a - 1).astype(np.complex64), np.zeros(code.n, np.float32)
    (of_b,) = through(coopnet.xor_demapper(code.n), *heard, quality, own, direct)
    # A true LLR gives the chance that its own sign is wrong.
    claimed = np.mean(1 / (1 + np.exp(np.abs(of_b))))
    assert claimed == pytest.approx(np.mean((of_b > 0) != b), rel=0.1)


@pytest.mark.parametrize("combine", ["exact", "separate"])
def test_a_relay_that_cannot_be_sure_stays_silent(combine, rng):
    a, b = (models.data_packets(200, 5, rng) for _ in "ab")
    a[1, 50] ^= 1
    b[4] = 0  # an empty slot is no fault
    a, b = encoded(a ^ models.soft_nc_mask(200, "a")), encoded(b ^ models.soft_nc_mask(200, "b"))
    inputs = [*as_received(a), *as_received(b)]
    inputs[1][2] = inputs[1][3] = inputs[3][3] = 0  # lost bursts
    sent, quality = through(coopnet.soft_nc.relay(coopnet.ConvCode(), "decode", combine), *inputs)
    assert_array_equal(quality, [100, -100, -100, -100, 100])
    assert_array_equal(sent.reshape(5, -1).any(axis=1), quality > 0)


def test_capacity_is_that_of_a_simulated_channel(rng):
    ones = np.ones(10**6)
    llr = -coopnet.soft_xor(models.bpsk_llr(ones, -1, rng), models.bpsk_llr(ones, 2, rng))
    wrong = np.mean(llr < 0)
    expected = [
        1 - np.mean(np.logaddexp(0, -llr)) / np.log(2),
        1 + wrong * np.log2(wrong) + (1 - wrong) * np.log2(1 - wrong),
    ]
    assert_allclose(
        [coopnet.soft_nc.xor_capacity(-1, 2, r) for r in ("exact", "hard")], expected, atol=0.004
    )


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("mode", "radio"),
    [
        *((mode, "off") for mode in ("decode", "forward", "auto", "off")),
        ("auto", "virtual"),
        *(pytest.param(mode, "virtual", marks=pytest.mark.slow) for mode in ("decode", "forward")),
    ],
)
def test_only_the_relay_gets_two_files_across_a_weak_direct_link(mode, radio, tmp_path, rng):
    files = {"a-b": rng.bytes(500), "b-a": rng.bytes(130)}
    options = [
        "--relay-mode",
        mode,
        "--radio",
        radio,
        "--snr",
        13,
        "--link",
        "ab=-5",
        "--output",
        tmp_path,
    ]
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
        options += ["--input", tmp_path / name]
    coopnet_json("run", "soft-nc", *options, prefix=OFFLINE, status=int(mode == "off"))
    assert {p.stem: p.read_bytes() for p in tmp_path.glob("*.bin")} == (
        {} if mode == "off" else files
    )


@pytest.mark.parametrize(
    "code",
    [
        coopnet.RaCode(200, rate=0.5),
        coopnet.RscCode(200, termination="terminated"),
        coopnet.BchCode(255, 131),
        coopnet.ReedSolomon(31, 21).binary,
    ],
    ids=str,
)
def test_the_nodes_take_any_code(code, tmp_path):
    class Recoded(coopnet.soft_nc.SoftNc):
        pass

    Recoded.code = code
    (tmp_path / "in").write_bytes(b"any code at all" * 10)
    weak = coopnet.Conditions(8, {"ab": -10})
    assert [each.intact for each in coopnet.run(Recoded(), tmp_path / "in", None, weak)] == [
        True
    ] * 2
