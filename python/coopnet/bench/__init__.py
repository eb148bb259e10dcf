# SPDX-License-Identifier: GPL-3.0-or-later
"""Our decoders beside their peers, timed in one run on the same noisy frames."""
