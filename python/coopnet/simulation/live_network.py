# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated adaptive network that runs in real time, between PDUs."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pmt
from gnuradio import gr

from ..base.reporting import reporting_block
from ..base.streams import streams
from ..network.adaptive import AdaptiveNetwork
from ..network.scheme import Scheme, described
from ..network.status import status_outlet
from ..packets.message_counts import MessageCounts
from ..packets.message_packing import Unpacker
from ..packets.message_queue import QUEUE_BYTES, MessageQueue
from ..packets.pdus import PDUS, connect_inlets, pdu_outlet, port_names
from .conditions import Conditions
from .message_run import MessageRun

TICK_SECONDS = 0.005
STATUS_SECONDS = 0.1
MOST_LAG_SECONDS = 0.5


class _clock(reporting_block, gr.basic_block):
    """Keeps a `run` up with the wall's time, in a thread of its own. A stop only pauses it."""

    def __init__(self, run: MessageRun, tell: Callable[[Any], None]) -> None:
        super().__init__("live_network", None, None)
        self.message_port_register_out(pmt.intern(PDUS))
        self._network, self._tell, self._stopped = run, tell, threading.Event()
        self.conditions: Conditions | None = None
        """Its links follow these."""

    def start(self) -> bool:
        self._stopped.clear()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return True

    def stop(self) -> bool:
        self._stopped.set()
        self._thread.join()
        return True

    def _run(self) -> None:
        try:
            self._keep_time(self._network)
        except Exception as error:  # a scheme of the user's own may raise anything
            self.fail(str(error))

    def _keep_time(self, run: MessageRun) -> None:
        began, told, applied = time.monotonic() - run.network.seconds, 0.0, None
        while not self._stopped.wait(TICK_SECONDS):
            if (conditions := self.conditions) and conditions is not applied:
                run.network.set_links(applied := conditions)
            if (lag := time.monotonic() - began - run.network.seconds) > MOST_LAG_SECONDS:
                self.report("slow", "this computer cannot simulate the network in real time")
                began += lag
            run.run_until(min(time.monotonic() - began, run.network.seconds + STATUS_SECONDS))
            if run.network.seconds - told >= STATUS_SECONDS:
                told = run.network.seconds
                self._tell(run.status())


class live_network(gr.hier_block2):
    """All nodes of an adaptive scheme, such as sensor-net, simulated in real time at 1 MS/s.

    Inputs: PDUs on "send0", "send1" and so on, for each of `scheme.network().message_flows`.
    Outputs: the same as they arrive, on "received0", "received1" and so on; and on "status", what
    the first node knows. With one flow the ports have no number.

    Args:
        scheme: Built-in or your own.
        conditions: Of its links; by default those of `run`.
        queue: The most bytes that wait for each flow. Further messages are dropped and counted.
    """

    def __init__(
        self, scheme: Scheme, conditions: Conditions | None = None, queue: int = QUEUE_BYTES
    ) -> None:
        network = described(scheme)
        if not isinstance(network, AdaptiveNetwork):
            raise ValueError(
                f"{scheme.name} has fixed slots: put a simulated_network between "
                "message_packetisers and message_depacketisers"
            )
        self._scheme, self._network = scheme, network
        self._conditions = conditions or Conditions(scheme.run_snr_db)
        self._conditions.require_links_of(scheme, network)
        super().__init__("live_network", streams(), streams())
        flows = network.message_flows
        self._queues = {flow.name: MessageQueue(queue) for flow in flows}
        self._parts: list[Any] = connect_inlets(self, "send", [*self._queues.values()])
        self._unpackers = {}
        for port, flow in zip(port_names("received", len(flows)), flows, strict=True):
            self._parts.append(outlet := pdu_outlet(self, port, flow.sender.node))
            self._unpackers[flow.name] = Unpacker(outlet.publish)
        run = MessageRun(network, self._conditions, self._queues, self._unpackers)
        self._status = status_outlet(self)
        self._clock = _clock(run, self._status.tell)
        # GNU Radio starts only blocks that are connected. Nothing is sent here.
        self.msg_connect(self._clock, PDUS, self._parts[0], PDUS)

    def set_links(self, snr_db: float, links: Mapping[str, float]) -> None:
        """Changes the links' SNRs, even while it runs.

        Args:
            snr_db: The mean Es/N0 in dB of the links that `links` leaves.
            links: That of some links by name, as in `Conditions`. It replaces the earlier ones.
        """
        conditions = replace(self._conditions, snr_db=snr_db, links=links)
        conditions.require_links_of(self._scheme, self._network)
        self._clock.conditions = conditions

    def counts(self) -> dict[str, MessageCounts]:
        """What became of each flow's messages, by its name."""
        return {
            name: MessageCounts.of(q, self._unpackers[name]) for name, q in self._queues.items()
        }
