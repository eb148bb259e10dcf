# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts what a USRP reports of its transmissions."""

import math

from .._native import event_block
from .radio_block import radio_block
from .schedule import Schedule


class transmit_monitor(radio_block, event_block):
    """Input: the messages of a USRP Sink's async_msgs port."""

    def __init__(self, schedule: Schedule) -> None:
        settings = schedule.settings
        late = (
            f"a burst reached the radio late and was lost: a turnaround of "
            f"{settings.turnaround * 1e3:g} ms is too short for this host, so raise it"
        )
        underflow = "the radio ran out of samples in a burst: the host did not keep up"
        damaged = "samples were lost on their way to the radio"
        faults = {
            "time_error": ("late burst", late),
            "underflow": ("underflow", underflow),
            "underflow_in_packet": ("underflow", underflow),
            "seq_error": ("lost packet", damaged),
            "seq_error_in_burst": ("lost packet", damaged),
        }
        super().__init__("transmit_monitor", list(faults))
        self._faults_by_event = faults
        # A radio reports each packet of a late burst, all within a moment.
        self._moment = schedule.slots[0].layout.samples / settings.sample_rate
        self.last_seen: dict[str, float] = {}
        """For each kind of fault, the radio's time of the last, in seconds, or NaN."""

    def note(self, event: str, time: float) -> None:
        kind, text = self._faults_by_event[event]
        before, self.last_seen[kind] = self.last_seen.get(kind, math.nan), time
        if not abs(time - before) < self._moment:
            self.report(kind, text)
