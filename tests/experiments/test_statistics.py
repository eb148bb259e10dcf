import numpy as np
import pytest
from gnuradio.coopnet.experiments.sweep.statistics import Counts
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest
from support.bounds import assert_rate_above

bit_errors = st.lists(st.integers(0, 50), min_size=1, max_size=40)


@given(bit_errors)
def test_one_flows_fer_interval_is_clopper_pearsons(wrong):
    counts = Counts.of([wrong], 50)
    exact = binomtest(np.count_nonzero(wrong), len(wrong)).proportion_ci()
    assert counts.fer_interval == pytest.approx(tuple(exact))
    assert counts.ber_interval[0] <= sum(wrong) / 50 / len(wrong) <= counts.ber_interval[1]


@given(bit_errors, bit_errors)
def test_counts_add_up_however_the_frames_are_cut(first, second):
    assert Counts.of([first], 50) + Counts.of([second], 50) == Counts.of([first + second], 50)


@given(bit_errors)
def test_flows_that_always_fail_together_are_worth_one(wrong):
    twice, once = Counts.of([wrong, wrong], 100), Counts.of([wrong], 50)
    assert twice.fer_interval == pytest.approx(once.fer_interval)


@pytest.mark.parametrize("fer", [0.005, 0.02, 0.1])
def test_the_ber_interval_covers_errors_that_come_in_bursts(rng, fer):
    bursts = rng.geometric(1 / 40, (1000, 1, 1000)) * (rng.random((1000, 1, 1000)) < fer)
    intervals = np.array([Counts.of(wrong, 2000).ber_interval for wrong in bursts])
    ber = fer * 40 / 2000
    assert_rate_above(((intervals[:, 0] <= ber) & (ber <= intervals[:, 1])).sum(), 1000, 0.9)
    if_size_were_known = binomtest(round(1000 * fer), 1000).proportion_ci().high * 40 / 2000
    assert np.median(intervals[:, 1]) < 2 * if_size_were_known
