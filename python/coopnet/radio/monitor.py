# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts what a USRP reports of its transmissions."""

from typing import Any

import pmt
from gnuradio import gr

from .radio_block import radio_block
from .schedule import Schedule


class transmit_monitor(radio_block, gr.basic_block):
    """Input: the messages of a USRP Sink's async_msgs port."""

    def __init__(self, schedule: Schedule) -> None:
        super().__init__("transmit_monitor", [], [])
        settings = schedule.settings
        late = (
            f"a burst reached the radio late and was lost: a turnaround of "
            f"{settings.turnaround * 1e3:g} ms is too short for this host, so raise it"
        )
        underflow = "the radio ran out of samples in a burst: the host did not keep up"
        damaged = "samples were lost on their way to the radio"
        self._faults_by_event = {
            "time_error": ("late burst", late),
            "underflow": ("underflow", underflow),
            "underflow_in_packet": ("underflow", underflow),
            "seq_error": ("lost packet", damaged),
            "seq_error_in_burst": ("lost packet", damaged),
        }
        # A radio reports each packet of a late burst, all within a moment.
        self._moment = schedule.slots[0].layout.samples / settings.sample_rate
        self.last_seen: dict[str, float] = {}
        """For each kind of fault, the radio's time of the last, in seconds, or NaN."""
        port = pmt.intern("async_msgs")
        self.message_port_register_in(port)
        self.set_msg_handler(port, self._handle)

    def _handle(self, message: Any) -> None:
        fields = pmt.cdr(message) if pmt.is_pair(message) else pmt.PMT_NIL
        if not pmt.is_dict(fields):
            return
        events = pmt.dict_ref(fields, pmt.intern("event_code"), pmt.PMT_NIL)
        stamp = pmt.dict_ref(fields, pmt.intern("time_spec"), pmt.PMT_NIL)
        time = sum(pmt.to_python(stamp)) if pmt.is_pair(stamp) else float("nan")
        for event, (kind, text) in self._faults_by_event.items():
            if pmt.list_has(events, pmt.intern(event)):
                if not abs(time - self.last_seen.get(kind, float("nan"))) < self._moment:
                    self.report(kind, text)
                self.last_seen[kind] = time
