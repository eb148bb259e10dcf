# SPDX-License-Identifier: GPL-3.0-or-later
"""Files through a network."""
