# SPDX-License-Identifier: GPL-3.0-or-later
"""Schemes side by side at equal energy per bit, against the same flows without cooperation."""
