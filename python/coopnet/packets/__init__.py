# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets, and the files at their two ends."""
