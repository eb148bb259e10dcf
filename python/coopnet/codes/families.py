# SPDX-License-Identifier: GPL-3.0-or-later
"""The members of a family of codes that fit a frame, by their names."""

from contextlib import suppress

from ..base.references import Reference
from .choice import make_code
from .code import Code
from .conv_code import ConvCode
from .ra_code import RaCode

HIGHEST_REPEAT = 7
"""More copies gain nothing that repeating the word would not."""
BEST_GENERATORS = {
    3: ("5,7", "5,7,7", "5,7,7,7"),
    4: ("15,17", "13,15,17", "13,15,15,17"),
    5: ("23,35", "25,33,37", "25,27,33,37"),
    6: ("53,75", "47,53,75", "53,67,71,75"),
    7: ("133,171", "133,145,175", "135,135,147,163"),
    8: ("247,371", "225,331,367", "235,275,313,357"),
    9: ("561,753", "557,663,711", "463,535,733,745"),
}
"""Odenwalder's and Larsen's, of rates 1/2, 1/3 and 1/4, for each constraint length."""
HIGH_RATES = ("11/10", "101/110", "1010011/1101100")
PERIOD = 8


def ra_codes(k: int, n: int) -> dict[str, Code]:
    """With the fewest copies that reach this rate, and with 4 if that is more."""
    found: dict[str, Code] = {}
    least = min(-(-n // k) - 1, HIGHEST_REPEAT)
    for repeat in sorted({max(least, 3), max(least, 4)}):
        with suppress(ValueError):
            code = RaCode(k, repeat, rate=k / min(n, k * (repeat + 1)), puncturing="periodic")
            found[f"{code} of repeat {repeat}"] = code
    return found


def conv_codes(k: int, n: int, constraint_length: int = 5) -> dict[str, Code]:
    """The one of lowest rate that fits, and the lowest that fits without puncturing."""
    half, *lower = BEST_GENERATORS[constraint_length]
    shapes = [(half, pattern) for pattern in reversed(HIGH_RATES)] + [(half, "")]
    for whole, generators in enumerate(lower, start=2):
        for sent in range(1, PERIOD):
            last = "".join(str(int(step * sent % PERIOD < sent)) for step in range(PERIOD))
            shapes.append((generators, "/".join(["1" * PERIOD] * whole + [last])))
        shapes.append((generators, ""))
    lowest: dict[bool, tuple[str, Code]] = {}
    for generators, pattern in shapes:
        with suppress(ValueError):  # a pattern may be catastrophic
            if (code := ConvCode(k, generators, puncturing=pattern)).n <= n:
                lowest[bool(pattern)] = f"{code} of ({generators})", code
    return dict(each for _, each in sorted(lowest.items()))


def codes_like(code: object, k: int, n: int) -> dict[str, Code]:
    """Of the family that a `code_setting` names. The user's own code is its only member."""
    if isinstance(code, Reference) or code == "none":
        made = make_code(code, k)
        return {"no code" if code == "none" else str(made): made} if made.n <= n else {}
    return conv_codes(k, n) if code in ("conv", "convolutional") else ra_codes(k, n)
