# SPDX-License-Identifier: GPL-3.0-or-later
"""The textbook protocols' theory, against independent values and closed forms."""

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet import theory
from scipy.special import k1
from support.textbook import RELAY_RATES


@pytest.mark.parametrize(("protocol", "relays", "select"), RELAY_RATES)
def test_uncoded_error_rates(protocol, relays, select):
    ber10, fer10, ber20, fer20 = RELAY_RATES[protocol, relays, select]
    for db, expected in ((10, (fer10, ber10)), (20, (fer20, ber20))):
        if protocol == "analog":
            found = theory.two_way_error_rates(protocol, db, db)
        elif protocol == "direct":
            found = theory.chain_error_rates(db)
        else:
            found = theory.relay_error_rates(
                protocol, db, [db] * relays, [db] * relays, select=select
            )
        for rate, reference in zip(found[:2], expected, strict=True):
            rounding = 0.5 * 10 ** np.floor(np.log10(reference) - 1) * (reference < 1e-3)
            error = (0.15 if reference < 1e-5 else 0.02) * reference + rounding
            assert rate == pytest.approx(reference, abs=error)


@pytest.mark.parametrize(
    ("modulation", "snr_db", "channel", "ber"),
    [
        ("qpsk", 7, "awgn", 1.259e-2),
        ("16qam", 14, "awgn", 9.376e-3),
        ("64qam", 20, "awgn", 8.486e-3),
        ("qpsk", 20, "rayleigh", 4.9e-3),
        ("16qam", 20, "rayleigh", 1.86e-2),
        ("64qam", 20, "rayleigh", 5.24e-2),
        ("bpsk", 10, coopnet.Rician(6), 4.98e-3),
        ("bpsk", 10, coopnet.Nakagami(2), 5.52e-3),
    ],
)
def test_one_link(modulation, snr_db, channel, ber):
    assert theory.chain_error_rates(snr_db, 240, modulation, channel).ber == pytest.approx(
        ber, rel=0.01
    )


@pytest.mark.parametrize("snr_db", [0, 10, 25])
def test_outage_has_its_closed_forms(snr_db):
    x = 3 / 10 ** (snr_db / 10)  # the threshold of 2 bits, over the mean
    one, two = -np.expm1(-x), -np.expm1(-x) - x * np.exp(-x)
    links, near = (snr_db,) * 3, lambda value: pytest.approx(value, rel=0.01)
    assert theory.chain_outage([snr_db] * 3, 2) == near(1 - (1 - one) ** 3)
    assert theory.relay_outage("selective", *links, 2) == near(one * one + (1 - one) * two)
    assert theory.relay_outage("df", *links, 2) == near(one + (1 - one) * two)
    assert theory.two_way_outage("routing", snr_db, snr_db, 2) == near(1 - (1 - one) ** 2)
    z = 2 * x * (4 / 3) ** 0.5
    assert theory.relay_outage("af", -100, snr_db, snr_db, 2) == near(
        1 - z * np.exp(-2 * x) * k1(z)
    )


def test_what_is_unknown_is_nan_and_nonsense_is_refused():
    assert np.isnan(theory.relay_error_rates("df", 0, [0, 0], [0, 0])).all()
    with pytest.raises(ValueError, match="each relay needs both links"):
        theory.relay_outage("af", 0, [0, 0], 0, 1)
    with pytest.raises(ValueError, match="one gain for each frame"):
        theory.chain_outage(0, 1, coopnet.Rayleigh(0.1))
