# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's nodes on radios, real or virtual: the testbed file, and the programs that run it."""
