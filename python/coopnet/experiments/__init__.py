# SPDX-License-Identifier: GPL-3.0-or-later
"""File transfers and error-rate sweeps, by one code path for every scheme."""
