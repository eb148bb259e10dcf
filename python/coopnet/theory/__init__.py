# SPDX-License-Identifier: GPL-3.0-or-later
"""Information theory that no one scheme owns. SNRs are Es/N0 in dB, and capacities are in bits."""

from .capacity import (
    bpsk_capacity,
    bpsk_dispersion,
    bpsk_error_rate,
    bpsk_limit_db,
    bsc_capacity,
    combined_capacity,
)
from .relaying import (
    ErrorRates,
    chain_error_rates,
    chain_outage,
    relay_error_rates,
    relay_outage,
    two_way_error_rates,
    two_way_outage,
)

__all__ = [
    "ErrorRates",
    "chain_error_rates",
    "chain_outage",
    "relay_error_rates",
    "relay_outage",
    "two_way_error_rates",
    "two_way_outage",
    "bpsk_capacity",
    "bpsk_dispersion",
    "bpsk_error_rate",
    "bpsk_limit_db",
    "bsc_capacity",
    "combined_capacity",
]
