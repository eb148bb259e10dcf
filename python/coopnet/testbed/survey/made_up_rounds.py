# SPDX-License-Identifier: GPL-3.0-or-later
"""The air of a whole network as one antenna might hear it, to load a receiver with."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._native import BurstHeader, BurstLayout, BurstModulator
from ...radio.schedule import Schedule
from ...radio.slots import TimedSlot

Samples = NDArray[np.complex64]


def made_up_rounds(
    schedule: Schedule, rounds: int, payload: Callable[[TimedSlot, int], NDArray[np.generic]]
) -> Samples:
    """Every slot of so many `rounds` of `schedule`, without noise. Played in a loop, it has no gap.

    `payload` gives the symbols for a slot in a numbered round. `rounds` must be a multiple of the
    beacon's spacing.
    """
    settings = schedule.settings
    modulator = BurstModulator(settings.backoff)
    samples = np.zeros(schedule.distance(0, rounds), np.complex64)
    for sequence in range(rounds):
        for slot in (each for each in schedule.slots if schedule.is_sent(each, sequence)):
            header = BurstHeader(
                settings.network, slot.number, sequence, ready=True, version=schedule.version
            )
            start = schedule.distance(0, sequence) + schedule.offset_of(slot, sequence)
            for stream in range(len(slot.streams)):
                symbols = payload(slot, sequence) if slot.number else None
                burst = modulator.modulate(slot.layout, header, symbols, stream)
                samples[start % len(samples) :][: len(burst)] += burst
    return samples


def with_noise(samples: Samples, snr_db: float, backoff_db: float, seed: int = 0) -> Samples:
    """Adds the noise that gives bursts of that `backoff_db` an Es/N0 of `snr_db`."""
    power = 10 ** (-(backoff_db + snr_db) / 10) / BurstLayout.occupancy
    parts = np.random.default_rng(seed).standard_normal(2 * len(samples), np.float32)
    return samples + parts.view(np.complex64) * np.float32(math.sqrt(power / 2))
