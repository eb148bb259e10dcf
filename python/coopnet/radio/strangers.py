# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a network's own bursts from those of another."""

from collections import Counter
from collections.abc import Callable

from .._native import BurstHeader
from .schedule import Schedule


class Strangers:
    """For a `schedule` with so many `slots`. `report` gets the kind of a fault, and a message."""

    def __init__(self, schedule: Schedule, slots: int, report: Callable[[str, str], None]) -> None:
        self._version, self._network = schedule.version, schedule.settings.network
        self._slots, self._report = slots, report
        self._heard: Counter[tuple[int, int, int]] = Counter()

    def is_ours(self, header: BurstHeader) -> bool:
        kind = version, network, slot = header.version, header.network, header.slot
        if (version, network) == (self._version, self._network) and slot < self._slots:
            return True
        fault = "other network", "heard a node with other settings; do all use one file?"
        if version != self._version:
            fault = "other version", f"heard air format {version}; ours is {self._version}"
        # Now and then noise passes a header's CRC, so the first counts only with the second.
        self._heard[kind] += 1
        for _ in range({1: 0, 2: 2}.get(self._heard[kind], 1)):
            self._report(*fault)
        return False
