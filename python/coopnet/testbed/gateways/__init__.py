# SPDX-License-Identifier: GPL-3.0-or-later
"""Between a node's messages and its host: UDP sockets, or a TUN interface."""
