# SPDX-License-Identifier: GPL-3.0-or-later
"""File transfers, error-rate sweeps and comparisons, by one code path for every scheme."""
