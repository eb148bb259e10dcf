# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that records what a radio receives as SigMF, with its time at every break."""

import errno
import json
from fractions import Fraction
from pathlib import Path
from time import time_ns
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import __version__, timed_block
from ..base.pending_file import replace_text
from .capture_times import format_datetime
from .radio_block import radio_block
from .recording import recording_files
from .schedule import RadioSettings
from .sigmf_metadata import FORMAT_VERSION


class recorder(radio_block, timed_block):
    """Inputs: each antenna's samples. The recording is always valid, so it survives a crash.

    Args:
        name: The stem of the two files, neither of which may exist.
        settings: The sample rate and the frequency.
        description: For core:description.
        antennas: The number of inputs.
        began: When the first sample was received, in seconds since 1970, if not just now.
    """

    def __init__(
        self,
        name: Path,
        settings: RadioSettings,
        description: str,
        antennas: int = 1,
        began: Fraction | None = None,
    ) -> None:
        super().__init__("recorder", antennas, [], settings.sample_rate, 1)
        self._meta_path, self._data_path = recording_files(name)
        for path in (self._meta_path, self._data_path):
            if path.exists():
                raise OSError(errno.EEXIST, "a recording is never overwritten", str(path))
        self._settings = settings
        self._written, self._began = 0, began
        self._captures: list[dict[str, Any]] = []
        self._global = {
            "core:version": "1.0.0",
            "core:datatype": "cf32_le",
            "core:sample_rate": settings.sample_rate,
            "core:num_channels": antennas,
            "core:description": description,
            "core:recorder": f"gr-coopnet {__version__}",
            "core:extensions": [{"name": "coopnet", "version": "1.0.0", "optional": True}],
            "coopnet:version": FORMAT_VERSION,
        }
        self._file = self._data_path.open("xb", buffering=0)
        self._describe()

    def _describe(self) -> None:
        document = {"global": self._global, "captures": self._captures, "annotations": []}
        replace_text(self._meta_path, json.dumps(document, indent=2) + "\n")

    def set_time(self, time: int, in_hand: int) -> None:
        """Begins a capture."""
        rate = Fraction(self._settings.sample_rate)
        # The host's clock is read once. The radio's gives the gaps, which it knows better.
        if self._began is None:
            self._began = Fraction(time_ns(), 10**9) - in_hand / rate
        first = self._captures[0]["core:global_index"] if self._captures else time
        capture = {
            "core:sample_start": self._written,
            "core:global_index": time,
            "core:datetime": format_datetime(self._began + (time - first) / rate),
            "core:frequency": self._settings.frequency,
        }
        self._captures.append({key: value for key, value in capture.items() if value is not None})
        self._describe()

    def take_samples(self, antennas: list[NDArray[np.complex64]]) -> None:
        samples = np.stack(antennas, axis=1).astype("<c8", copy=False)
        if not self._captures:
            self.set_time(0, len(samples))
        data = samples.view(np.uint8).ravel().data
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            self._file.truncate(self._written * samples[0].nbytes)
            raise OSError(error.errno, error.strerror, str(self._data_path)) from None
        self._written += len(samples)

    def close(self) -> None:
        """Closes the files, and removes them if no sample came."""
        self._file.close()
        if self._written == 0:
            self._data_path.unlink()
            self._meta_path.unlink()
