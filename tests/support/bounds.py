"""Error counts against expected rates, wrong by chance once in a thousand."""

import numpy as np
from scipy.stats import binomtest

CHANCE = 1e-3


def interval(errors, trials):
    with np.errstate(divide="ignore"):  # in the p-value, which we do not use
        return binomtest(int(errors), int(trials)).proportion_ci(1 - CHANCE)


def assert_rate_near(errors, trials, expected):
    low, high = interval(errors, trials)
    assert low <= expected <= high, f"{errors}/{trials} against {expected:.3g}"


def assert_rate_below(errors, trials, limit):
    assert interval(errors, trials).high < limit, f"{errors}/{trials} against {limit:.3g}"


def assert_rate_above(errors, trials, limit):
    assert interval(errors, trials).low > limit, f"{errors}/{trials} against {limit:.3g}"
