# SPDX-License-Identifier: GPL-3.0-or-later
"""Routes for a field of sensors."""
