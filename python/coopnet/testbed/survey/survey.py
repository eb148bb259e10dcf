# SPDX-License-Identifier: GPL-3.0-or-later
"""One node's survey, on its radio."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from gnuradio import blocks, gr

from ...base.reporting import kept_by
from ...base.running import Ended, run_to_end
from ...base.streams import BIT, COMPLEX
from ...radio.monitor import transmit_monitor
from ...radio.receiver import radio_receiver
from ..blocks import radio_node
from ..devices import open_device
from ..node import SECONDS_TO_START_OR_STOP
from ..stream_watch import StreamWatch
from ..testbed import Testbed
from .exchange import Exchange
from .findings import Finding, Measurements, Review, least_settling, least_turnaround
from .host import Host, HostTrial
from .link import decibels
from .tap import survey_tap

DEFAULT_TIMEOUT = 60.0
SPARE_LEAD = 0.05
"""Seconds. Probes are in no hurry, and the host is busy with the others'."""


@dataclass(frozen=True)
class SurveyReport:
    """What a node's survey found.

    Attributes:
        node: Its name.
        measured: Its `host`, its `links`, its `noise_dbfs` and more.
        findings: What is wrong, each with its `problem`. It is empty if all is well.
    """

    node: str
    measured: Measurements
    findings: list[Finding]


class Survey:
    """Measures one node's host, radio and links. Its neighbours must run theirs meanwhile.

    Args:
        testbed: The scheme and its radios.
        name: Which of the testbed's nodes this is.
        timeout: The most seconds, by the radio's clock, that it probes for its neighbours.
    """

    def __init__(self, testbed: Testbed, name: str, timeout: float = DEFAULT_TIMEOUT) -> None:
        schedule = testbed.schedule
        schedule.require_node(name)
        self._testbed, self._name, self._timeout = testbed, name, timeout
        self._watch, self._exchange = StreamWatch(testbed, name, timeout), Exchange(schedule, name)
        self._host: Host | None = None
        self._probing_since = self._late_bursts = 0
        self._graph, self._device = gr.top_block(name), open_device(testbed, name)
        with kept_by(self._graph):
            self._tap = survey_tap(schedule, name, HostTrial(schedule, name), self._exchange)
            self._monitor = transmit_monitor(schedule)
            # Made-up rounds cannot answer an adaptive node, so only its receiver is tried.
            self._node = None if testbed.is_adaptive else radio_node(testbed, name, passive=True)
            self._receiver = (
                self._node.receiver if self._node else radio_receiver(schedule, name, True)
            )
            # Bursts are late on purpose, and the made-up rounds jump where they start again.
            self._monitor.quiet = self._receiver.quiet = True
            self._device.expect_late_bursts()
            self._connect(schedule.antennas(name))

    def _connect(self, antennas: int) -> None:
        graph, tap, node = self._graph, self._tap, self._node
        sink = self._device.sink or blocks.null_sink(COMPLEX)
        if self._device.sink:
            graph.msg_connect(sink, "async_msgs", self._monitor, "async_msgs")
        for antenna in range(antennas):
            graph.connect((self._device.source, antenna), (tap, antenna), (sink, antenna))
        if node is None:
            graph.connect((tap, antennas), self._receiver)
            outputs = self._receiver.output_signature()
            for port in range(outputs.max_streams()):
                graph.connect(
                    (self._receiver, port), blocks.null_sink(outputs.sizeof_stream_item(port))
                )
            return
        for antenna in range(antennas):
            graph.connect((tap, antennas), (node, antenna), blocks.null_sink(COMPLEX))
        for port, flow in enumerate(self._testbed.flows_from(self._name), antennas):
            bits = np.random.default_rng(port).integers(0, 2, flow.k)
            graph.connect(blocks.vector_source_b(bits.tolist(), True), (node, port))
        for port, _ in enumerate(self._testbed.flows_to(self._name), antennas):
            graph.connect((node, port), blocks.null_sink(BIT))

    @property
    def state(self) -> str:
        """What it is doing."""
        if self._host is None:
            return "measuring the host"
        return f"probing for {' and '.join(self._exchange.awaited) or 'the others'}"

    def _try_host(self, trial: HostTrial) -> None:
        tap, rate = self._tap, self._testbed.sample_rate
        count, last_late = self._monitor.faults().get("late burst", 0), -math.inf
        if count:
            last_late = self._monitor.last_seen.get("late burst", math.nan) * rate
        if math.isnan(last_late):  # this radio does not say when
            last_late = tap.now if count > self._late_bursts else -math.inf
        self._late_bursts, self._host = count, trial.check(tap.now, last_late)
        if self._host:
            tap.probe_lead = round(((self._host.latency or 0) + SPARE_LEAD) * rate)
            tap.trial, self._probing_since = None, tap.samples

    def _poll(self) -> None:
        tap = self._tap
        for error in [
            *(self._node._failures if self._node else ()),
            tap.error,
            self._receiver.error,
        ]:
            if error is not None:
                raise error
        if self._watch.timed_out(tap.samples):
            raise Ended
        if tap.trial:
            self._try_host(tap.trial)
            return
        if tap.window is not None:
            self._exchange.listen(tap.window)
            tap.window = None
        seconds = (tap.samples - self._probing_since) / self._testbed.sample_rate
        if self._exchange.done or seconds > self._timeout:
            raise Ended

    def report(self) -> SurveyReport:
        """A `SurveyReport` of what has been measured so far."""
        exchange, links = self._exchange, self._exchange.links()
        listened = math.isfinite(exchange.noise)
        measured = Measurements(
            host=self._host,
            links=links,
            echoes=dict(exchange.echoes),
            unheard=[name for name in exchange.expected if name not in links],
            strangers=sorted(exchange.strangers),
            noise_dbfs=decibels(exchange.noise) if listened else None,
            least_turnaround=least_turnaround(self._host, self._testbed.sample_rate),
            least_settling=least_settling(exchange.echoes),
        )
        sides = ["rx", "tx"] if self._device.sink else ["rx"]
        ranges = {side: self._device.gain_range(side) for side in sides}
        findings = Review(self._testbed, self._name, ranges, measured).findings()
        return SurveyReport(self._name, measured, findings)

    def run(self, progress: Callable[[str], None] = lambda state: None) -> SurveyReport:
        """Runs until it and its neighbours have measured each other, or until the timeout.

        Args:
            progress: Called now and then with its `state`.

        Returns:
            A `SurveyReport`, with what was `measured` and a list of `findings`, which is empty if
            all is well.
        """

        def poll() -> None:
            self._poll()
            progress(self.state)

        with suppress(Ended):
            run_to_end(self._graph, poll, SECONDS_TO_START_OR_STOP)
            raise RuntimeError("the flowgraph stopped by itself")
        return self.report()
