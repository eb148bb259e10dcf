# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots of sweeps, and the schemes' figures."""
