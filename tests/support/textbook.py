# SPDX-License-Identifier: GPL-3.0-or-later
"""Values from a floating-point program that was written apart from this project."""

# Uncoded BPSK, 200 bits, Rayleigh fading, equal links: BER and FER at 10 dB, then at 20 dB.
RELAY_RATES = {
    ("direct", 1, "all"): (2.33e-2, 0.315, 2.49e-3, 3.78e-2),
    ("af", 1, "all"): (3.97e-3, 0.138, 3.9e-5, 1.72e-3),
    ("df", 1, "all"): (1.32e-2, 0.240, 1.27e-3, 2.10e-2),
    ("selective", 1, "all"): (8.43e-3, 0.140, 1.09e-4, 2.17e-3),
    ("af", 2, "all"): (7.4e-4, 4.76e-2, 6.8e-7, 5.6e-5),
    ("af", 2, "best"): (1.27e-3, 7.53e-2, 1.4e-6, 1.1e-4),
    ("selective", 2, "all"): (3.07e-3, 6.12e-2, 5.2e-6, 1.2e-4),
    ("analog", 1, "all"): (7.85e-2, 0.806, 8.0e-3, 0.126),
}
