# SPDX-License-Identifier: GPL-3.0-or-later
"""The block between a survey and its radio."""

import numpy as np

from ..._native import timed_block
from ...base.streams import COMPLEX
from ...radio.radio_block import radio_block
from ...radio.schedule import Schedule
from ...radio.transmitter import PADDING
from .exchange import Exchange
from .host import HostTrial
from .made_up_rounds import Samples

SILENT_BURST = np.zeros(PADDING, np.complex64)
BURSTS_PER_SECOND = 200
BUFFER = 1 << 17


class survey_tap(radio_block, timed_block):
    """Inputs: each antenna's samples. Outputs: each antenna's bursts, then the node's made-up air.

    It serves the `trial` until that is set to None, and then the `exchange`.
    """

    def __init__(self, schedule: Schedule, node: str, trial: HostTrial, exchange: Exchange) -> None:
        self._antennas, self._rate = schedule.antennas(node), schedule.settings.sample_rate
        outputs = [COMPLEX] * (self._antennas + 1)
        super().__init__("survey_tap", self._antennas, outputs, self._rate, 1)
        for port in range(len(outputs)):
            self.set_min_output_buffer(port, BUFFER)
        self.trial: HostTrial | None = trial
        self._exchange, self._sends = exchange, schedule.transmits(node)
        self.probe_lead = 0
        """How far ahead probes are sent, in samples."""
        self.now = self.samples = self._next_burst = 0
        self._gathered: list[Samples] = []
        self._count = 0
        self.window: Samples | None = None
        """For the exchange to listen to. The next is gathered once this is set to None."""

    def set_time(self, time: int, _in_hand: int) -> None:
        if self.samples and abs(time - self.now) > 1:
            self._gathered, self._count = [], 0
            if trial := self.trial:
                trial.overflow(time - self.now)
        self.now = time

    def take_samples(self, antennas: list[Samples]) -> None:
        count, trial = len(antennas[0]), self.trial
        time = self.now + (trial.lead if trial else count + self.probe_lead)
        due = self._sends and time >= self._next_burst
        if trial:
            self.push(self._antennas, trial.load(self.now, count))
            if due:
                spacing = max(round(self._rate / BURSTS_PER_SECOND), 2 * PADDING)
                self._send(time, np.tile(SILENT_BURST, (self._antennas, 1)), spacing)
        else:
            self._gather(antennas)
            if due:
                self._send(time, *self._exchange.next_probe())
        self.now += count
        self.samples += count

    def _send(self, time: int, burst: Samples, spacing: int) -> None:
        self.tag_burst(burst.shape[1], time, self._rate)
        for port, samples in enumerate(burst):
            self.push(port, samples)
        self._next_burst = time + spacing

    def _gather(self, antennas: list[Samples]) -> None:
        # The wide search may be slower than the radio, so another thread does it on what it can.
        if self.window is None:
            self._gathered.append(np.stack(antennas))
            self._count += len(antennas[0])
            if self._count >= self._exchange.window:
                self.window = np.concatenate(self._gathered, axis=1)
                self._gathered, self._count = [], 0
