# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that plays a recording in a radio's place."""

import numpy as np

from .._native import stepped_block
from ..base.streams import COMPLEX
from .capture_times import radio_times
from .dataset import Dataset
from .radio_block import radio_block
from .recording import Recording
from .schedule import RadioSettings
from .sigmf_metadata import Metadata

SAME_FREQUENCY_HZ = 100


class replayer(radio_block, stepped_block):
    """Outputs: each antenna's samples, with an rx_time tag at the start and after each gap.

    Args:
        recording: What to play. What is doubtful in it is reported as the block's faults.
        settings: Of the testbed, whose sample rate the recording must have.
        silence: Zeros to add at the end, which flush a receiver.
        antennas: The number of outputs.
        channel: The first to play, if the recording has more channels than `antennas`.
    """

    def __init__(
        self,
        recording: Recording,
        settings: RadioSettings,
        silence: int,
        antennas: int = 1,
        channel: int = 0,
    ) -> None:
        super().__init__("replayer", [], [COMPLEX] * antennas, [])
        metadata = recording.metadata
        self._check(metadata, settings)
        channels = metadata.channels or antennas
        first = channel if channels > antennas else 0
        if first + antennas > channels:
            raise ValueError(
                f"the node needs {first + antennas} channels, but the recording has {channels}"
            )
        self._channels = range(first, first + antennas)
        dataset = Dataset(recording.find_data(), metadata, channels, self.report)
        times = radio_times(metadata, settings, self.report)
        self._breaks = sorted((b for b in times.items() if b[0] < dataset.length), reverse=True)
        self._sample_rate, self._silence = settings.sample_rate, silence
        self._pieces = dataset.read()

    def _check(self, metadata: Metadata, settings: RadioSettings) -> None:
        rate = metadata.sample_rate
        if rate is not None and not abs(rate / settings.sample_rate - 1) < 1e-7:
            raise ValueError(
                f"the recording has {rate:.10g} samples per second, "
                f"but the testbed has {settings.sample_rate:.10g}"
            )
        # No reason to refuse: a converter before the radio changes the number, not the samples.
        for frequency in dict.fromkeys(each.frequency for each in metadata.captures):
            if frequency is not None and abs(frequency - settings.frequency) > SAME_FREQUENCY_HZ:
                self.report(
                    "other frequency",
                    f"the recording was made at {frequency / 1e6:.10g} MHz, "
                    f"but the testbed has {settings.frequency / 1e6:.10g} MHz",
                )
        for name in metadata.needed_extensions:
            message = f"the recording needs the SigMF extension {name!r:.40}, which is ignored"
            self.report("extension", message)

    def step(self) -> None:
        piece = next(self._pieces, None)
        if piece is None:
            piece = np.zeros((self._channels.stop, self._silence), np.complex64)
            self.end()
        for port, channel in enumerate(self._channels):
            self.push(port, np.asarray(piece[channel], np.complex64))
        while self._breaks and self._breaks[-1][0] < self.queued(0):
            self.tag_time("rx_time", *self._breaks.pop(), self._sample_rate)

    def close(self) -> None:
        """Closes the recording's file."""
        self._pieces.close()
