# SPDX-License-Identifier: GPL-3.0-or-later
"""A block that shows a sink's status in a window."""

import json
import time
from typing import Any

import pmt
from gnuradio import gr

from ..base.reporting import reporting_block
from ..network.status import STATUS, SensorStatus, sensors_in
from ..packets.pdus import bytes_of

SECONDS_FRESH = 3


class network_view(reporting_block, gr.basic_block):
    """Shows sensor-net live: its links, routes, rates, goodputs and delays.

    Input: PDUs on the port "status", from that of a sink's block or of a `live_network`.

    Args:
        title: Above the picture.
    """

    def __init__(self, title: str = "") -> None:
        super().__init__("network_view", None, None)
        self._title, self._sensors, self._heard_at = str(title), list[SensorStatus](), 0.0
        self.message_port_register_in(pmt.intern(STATUS))
        self.set_msg_handler(pmt.intern(STATUS), self._take)

    def _take(self, pdu: Any) -> None:
        try:
            status = json.loads(bytes_of(pdu) or b"")
        except (RecursionError, ValueError):
            self.report("bad status", "dropped a message that is no status of a sink")
        else:
            self._sensors, self._heard_at = sensors_in(status), time.monotonic()

    def sensors(self) -> list[SensorStatus]:
        """What it shows: nothing, if the sink has not told it anything of late."""
        return self._sensors if time.monotonic() - self._heard_at < SECONDS_FRESH else []

    def widget(self) -> Any:
        """A new Qt widget, which keeps itself up to date. There must be a QApplication."""
        from .network_widget import NetworkWidget  # Qt is slow to import, and needs a screen

        return NetworkWidget(self._title, self.sensors)
