# SPDX-License-Identifier: GPL-3.0-or-later
"""The built-in codes. Those for 3 and 4 sources are the paper's, and `search_code` found the rest.

Both ends of a link must agree on a code, so these never change.
"""

KNOWN_CODES = {
    2: (1, "2 3"),
    3: (1, "6 5 3"),
    4: (1, "e d b 7"),
    5: (2, "d 16 1a b 15"),
    6: (3, "29 38 1c 33 7 36"),
    7: (3, "58 3a 6c 6b 75 53 1d"),
    8: (4, "71 e2 b4 d8 4d 1e 2b 87"),
    9: (4, "1e1 172 f4 1b8 df 1ee 3d 18b a7"),
    10: (4, "3c1 2a2 324 1b8 255 15e 3b 2cf 18d 72"),
    11: (4, "1b1 562 e4 710 3ce 3e7 29d 626 10f 5fd 5ba"),
    12: (5, "fe1 c62 ac4 e28 6d0 96b e7f 95c 33a e07 5d5 2db"),
    13: (5, "f01 be2 da4 17c8 1d50 11b8 1c77 35b 48d 1b0e e8a 59e 1161"),
    14: (6, "22c1 3502 3bc0 1f48 1e90 da0 104f 2c2d 3c97 207b 29e3 26be 37dc 34e5"),
    15: (7, "4f81 7d82 3b04 3688 6a10 7ea0 7740 1467 70bb 337d 77d6 36b7 10fa 2d5f 5f2e"),
    16: (7, "5181 aa82 df84 c908 e500 d220 7c0 c16b 31dd 6bb3 5eb8 24f4 cc17 49de d87b a90d"),
}
"""By the number of sources: the size of the first group, and each parity's mask in hexadecimal."""
