# SPDX-License-Identifier: GPL-3.0-or-later
"""Confidence intervals for error rates."""


def binomial_interval(errors: int, trials: int, confidence: float = 0.95) -> tuple[float, float]:
    """The exact (Clopper-Pearson) interval. With no errors it is an upper bound."""
    from scipy.special import betaincinv  # slow to import, and a sweep's workers never need it

    tail = (1 - confidence) / 2
    low = betaincinv(errors, trials - errors + 1, tail) if errors > 0 else 0
    high = betaincinv(errors + 1, trials - errors, 1 - tail) if errors < trials else 1
    return float(low), float(high)
