# SPDX-License-Identifier: GPL-3.0-or-later
"""What every package uses: values, arrays, files, streams, and users' own code."""
