# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the nodes are, from the tables that users save."""
