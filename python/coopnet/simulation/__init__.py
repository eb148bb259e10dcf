# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a network over channel models."""
