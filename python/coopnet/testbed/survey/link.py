# SPDX-License-Identifier: GPL-3.0-or-later
"""What one sender's probes say of its link and of its transmitter.

Nodes send without slots, so some probes collide. Medians leave those out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .probe import HeardProbe

SETTLED_WITHIN = 0.15
"""Of the steady value, in amplitude and phase together."""
DEVIATIONS = 5
"""Noise must stay this many times below that."""
SNR_TO_SEE_COMPRESSION = 10


@dataclass(frozen=True)
class Link:
    """From another node to this one."""

    probes: int
    snr_db: float
    """Es/N0, as a mean over all pairs of antennas."""
    antennas_snr_db: list[list[float | None]]
    """For each of the sender's antennas, at each of this node's. None where it was unheard."""
    offset_hz: float
    level_dbfs: float
    clipped: float
    """The share of its samples that reach the converter's full scale."""
    settling: float
    """Seconds until its transmitter is steady. On a weak link it is rough."""
    compression_db: float
    """Of a burst's peaks in its amplifier; 0 where the link is too weak or too strong to tell."""


def decibels(ratio: float) -> float:
    return 10 * math.log10(max(ratio, 1e-12))


def settling_error(snr_db: float) -> float:
    """In samples: how far a settling time may be off, if measured on a link of this `snr_db`."""
    return 16 + 60 * 10 ** (-snr_db / 10)


def _settling(probes: Sequence[HeardProbe], longest: int) -> int:
    """In samples. The tones are smoothed no more than their noise demands."""
    clearest = sorted(probes, key=lambda each: each.tone_snr)[len(probes) // 3 :]
    sums = np.cumsum([np.pad(each.rise, (1, 0)) for each in clearest], axis=1, dtype=complex)
    width = 4
    while True:
        smooth = (sums[:, width:] - sums[:, :-width]) / width
        error = np.abs(np.median(smooth.real, axis=0) + 1j * np.median(smooth.imag, axis=0) - 1)
        noise = 1.3 / math.sqrt(width * sum(each.tone_snr for each in clearest) + 1e-30)
        if DEVIATIONS * noise < SETTLED_WITHIN or 8 * width > longest:
            break
        width *= 2
    unsettled = np.flatnonzero(error[:longest] > max(SETTLED_WITHIN, DEVIATIONS * noise))
    # The last window that fails holds that share of a step, and half of a slow change.
    return int(unsettled[-1]) + 1 + width // 3 if len(unsettled) else 0


def link_of(
    probes: Sequence[HeardProbe], antennas: int, longest_settling: int, sample_rate: float
) -> Link:
    """From the `probes` of a sender with so many `antennas`."""
    by_antenna = [[p.snrs for p in probes if p.antenna == each] for each in range(antennas)]
    snrs = [np.median(each, axis=0) if each else None for each in by_antenna]
    strong = [p.compression_db for p in probes if p.snrs.max() > SNR_TO_SEE_COMPRESSION]
    compressions = [each for each in strong if not math.isnan(each)]
    seen = 2 * len(compressions) > len(probes)
    return Link(
        probes=len(probes),
        snr_db=decibels(float(np.mean([each for each in snrs if each is not None]))),
        antennas_snr_db=[
            [None] * len(probes[0].snrs) if each is None else list(map(decibels, each))
            for each in snrs
        ],
        offset_hz=float(np.median([each.offset for each in probes])) * sample_rate,
        level_dbfs=decibels(float(np.median([each.level for each in probes]))),
        clipped=float(np.median([each.clipped for each in probes])),
        settling=_settling(probes, longest_settling) / sample_rate,
        compression_db=max(float(np.median(compressions)), 0) if seen else 0,
    )
