# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates: chunks of frames, their workers and their counts."""
