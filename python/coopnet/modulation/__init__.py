# SPDX-License-Identifier: GPL-3.0-or-later
"""`Modulation`, mappers, demappers and detectors."""
