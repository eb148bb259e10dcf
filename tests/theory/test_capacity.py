import numpy as np
import pytest
from gnuradio.coopnet import theory
from gnuradio.coopnet.theory.densities import Densities
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import entr
from scipy.stats import norm

snrs, crossovers = st.floats(-30, 9), st.floats(0, 0.5)
OPS = Densities(20)


@pytest.mark.parametrize("snr_db", [-20, -3, 0, 4, 9])
def test_bpsk_capacity_is_the_outputs_entropy_less_the_noises(snr_db):
    amplitude = np.sqrt(2 * 10 ** (snr_db / 10))
    output = quad(lambda y: entr(norm.pdf([y - amplitude, y + amplitude]).mean()), -15, 15)[0]
    expected = (output - norm.entropy()) / np.log(2)
    assert theory.bpsk_capacity(snr_db) == pytest.approx(expected, abs=1e-6)


def test_textbook_values():
    rates = np.array([1 / 3, 1 / 2, 2 / 3, 3 / 4])
    ebn0_db = theory.bpsk_limit_db(rates) - 10 * np.log10(rates)
    assert ebn0_db == pytest.approx([-0.50, 0.19, 1.06, 1.63], abs=0.006)
    assert theory.bpsk_limit_db([0, 1e-9, 1]) == pytest.approx([-np.inf, -91.592, np.inf], abs=1e-3)
    assert theory.bsc_capacity([0, 0.11, 0.5, 1]) == pytest.approx([1, 0.5, 0, 1], abs=1e-4)
    assert theory.bpsk_error_rate(9.588) == pytest.approx(1e-5, rel=0.01)


@given(snrs, crossovers)
def test_two_looks_tell_more_than_either_and_less_than_their_sum(snr_db, crossover):
    soft, hard = theory.bpsk_capacity(snr_db), theory.bsc_capacity(crossover)
    both = theory.combined_capacity(snr_db, crossover)
    assert max(soft, hard) - 1e-5 <= both <= soft + hard + 1e-5


@given(snrs, snrs)
def test_adding_two_llrs_adds_their_powers(first_db, second_db):
    total = OPS.add(OPS.bpsk([first_db]), OPS.bpsk([second_db]))
    expected = theory.bpsk_capacity(10 * np.log10(10 ** (first_db / 10) + 10 ** (second_db / 10)))
    assert 1 - OPS.entropy(total) == pytest.approx([expected], abs=1e-3)


@given(crossovers, st.integers(0, 9))
def test_an_xor_of_decisions_is_wrong_if_an_odd_number_are(crossover, count):
    expected = theory.bsc_capacity((1 - (1 - 2 * crossover) ** count) / 2)
    xor = OPS.xor_powers(OPS.bsc([crossover]), count + 1)[:, count]
    assert 1 - OPS.entropy(xor) == pytest.approx([expected], abs=6e-3)


def test_what_is_no_probability_or_snr_is_refused():
    with pytest.raises(ValueError, match="crossover must be from 0 to 1"):
        theory.bsc_capacity(1.5)
    with pytest.raises(ValueError, match="not nan"):
        theory.bpsk_capacity([0, np.nan])
