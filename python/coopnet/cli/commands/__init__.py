# SPDX-License-Identifier: GPL-3.0-or-later
"""Each module here defines the command of its own name."""
