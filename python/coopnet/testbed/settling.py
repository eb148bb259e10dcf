# SPDX-License-Identifier: GPL-3.0-or-later
"""The zeros that lead each burst while its transmitter settles, and the guard that holds them."""

import math

from ..radio.schedule import RadioSettings
from ..radio.transmitter import PADDING

USUAL_SETTLING = 100e-6
"""Seconds. It is a guess: no measurement of a USRP's is known."""
REST_OF_GUARD = 200
"""Samples for the radios' delays, and for the zeros that end the burst before."""


def pad_for(settling: float | None, ideal: bool, radio: RadioSettings) -> int:
    """In samples. If no `settling` is given, it suits the device as far as the guard allows."""
    if settling is not None:
        return max(math.ceil(round(settling * radio.sample_rate, 3)), PADDING)
    if ideal:
        return PADDING
    usual = pad_for(USUAL_SETTLING, ideal, radio)
    return max(min(usual, radio.guard - REST_OF_GUARD), PADDING)


def guard_for(nodes: list[tuple[float | None, bool]], radio: RadioSettings) -> int:
    """The default guard, for nodes with these settling times and ideal devices or not.

    In version 1 only a time that is given lengthens it, so that old files keep their slots.
    """
    usual = USUAL_SETTLING if radio.air_format != 1 else 0
    times = [usual * (not ideal) if settling is None else settling for settling, ideal in nodes]
    return max(radio.guard, pad_for(max(times), False, radio) + REST_OF_GUARD)


def require_room(settling: float, radio: RadioSettings) -> None:
    """Refuses a `settling` time that would make one burst overlap the last."""
    if (least := pad_for(settling, False, radio) + 2 * PADDING) > radio.guard:
        raise ValueError(
            f"a settling of {settling * 1e6:g} us needs a guard of {least} samples or more, "
            f"not {radio.guard}; without a guard in the file, it grows by itself"
        )
