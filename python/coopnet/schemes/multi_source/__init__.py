# SPDX-License-Identifier: GPL-3.0-or-later
"""Two half-duplex groups of sources, whose symbols carry a new bit and a network-coded one."""

from .code import NetworkCode
from .nodes import destination, source
from .scheme import MultiSource
from .search import search_code
from .theory import precoded_ber, uncooperative_ber, union_bound

SCHEME = MultiSource

__all__ = [
    "MultiSource",
    "NetworkCode",
    "destination",
    "precoded_ber",
    "search_code",
    "source",
    "uncooperative_ber",
    "union_bound",
]
