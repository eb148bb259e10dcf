# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures a node's host, radio and links, and says what to change in the testbed file."""
