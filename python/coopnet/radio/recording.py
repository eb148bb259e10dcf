# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings of what a radio received, with its time at every break."""

import errno
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pmt

from .._native import __version__
from ..pending_file import replace_text
from .radio_block import DONE, Items, radio_block, time_of
from .schedule import RadioSettings

FORMAT_VERSION = 1
MAX_METADATA_BYTES = 1 << 24
# The type of each half of a sample, and its full scale.
DATATYPES = {"cf32_le": ("<f4", 1), "ci16_le": ("<i2", 1 << 15), "ci8": ("i1", 1 << 7)}


def recording_files(name: Path) -> tuple[Path, Path]:
    """The metadata and the samples, given either or their common stem."""
    stem = str(name).removesuffix(".sigmf-meta").removesuffix(".sigmf-data")
    return Path(f"{stem}.sigmf-meta"), Path(f"{stem}.sigmf-data")


class recorder(radio_block):
    """Inputs: each antenna's samples. The recording is always valid, so it survives a crash."""

    def __init__(
        self, name: Path, settings: RadioSettings, description: str, antennas: int = 1
    ) -> None:
        super().__init__("recorder", [np.complex64] * antennas, [])
        self._meta_path, self._data_path = recording_files(name)
        for path in (self._meta_path, self._data_path):
            if path.exists():
                raise OSError(errno.EEXIST, "a recording is never overwritten", str(path))
        self._settings = settings
        self._written = 0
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

    def step(self, inputs: list[Items], _outputs: list[Items]) -> int:
        together = self.together(inputs)
        for time, samples in self.stretches(together, self._settings.sample_rate):
            if time is not None or not self._captures:
                capture = {"core:sample_start": self._written, "core:global_index": time or 0}
                self._captures.append(capture | {"core:frequency": self._settings.frequency})
                self._describe()
            data = memoryview(samples.T.astype("<c8").tobytes())
            try:
                while data:
                    data = data[self._file.write(data) :]
            except OSError as error:
                self._file.truncate(self._written * samples.itemsize * len(samples))
                raise OSError(error.errno, error.strerror, str(self._data_path)) from None
            self._written += samples.shape[1]
        self.consume_each(together.shape[1])
        return 0

    def close(self) -> None:
        self._file.close()
        if self._written == 0:
            self._data_path.unlink()
            self._meta_path.unlink()


@dataclass(frozen=True)
class Recording:
    data: Path
    datatype: str
    sample_rate: float
    channels: int
    times: dict[int, int]
    """The radio's time at the samples where it is known."""


def read_recording(name: Path) -> Recording:
    meta_path, data_path = recording_files(name)
    with meta_path.open("rb") as file:
        text = file.read(MAX_METADATA_BYTES + 1)
    if len(text) > MAX_METADATA_BYTES:
        raise ValueError(f"{meta_path} is over {MAX_METADATA_BYTES >> 20} MB")
    try:
        document = json.loads(text)
        fields = document["global"]
        datatype, sample_rate = str(fields["core:datatype"]), float(fields["core:sample_rate"])
        version = int(fields.get("coopnet:version", FORMAT_VERSION))
        channels = int(fields.get("core:num_channels", 1))
        times = {
            int(capture["core:sample_start"]): int(capture["core:global_index"])
            for capture in document.get("captures", [])
            if "core:global_index" in capture
        }
    except KeyError as error:
        raise ValueError(f"{meta_path} lacks {error}") from None
    except (ArithmeticError, AttributeError, RecursionError, TypeError, ValueError) as error:
        raise ValueError(f"{meta_path} is not SigMF metadata: {error}") from None
    if version > FORMAT_VERSION:
        raise ValueError(f"{meta_path} is from a newer release of gr-coopnet")
    if datatype not in DATATYPES:
        raise ValueError(f"{meta_path} must have samples of {' or '.join(DATATYPES)}")
    if not all(0 <= number < 2**62 for pair in times.items() for number in pair):
        raise ValueError(f"{meta_path} has a capture whose position is out of range")
    return Recording(data_path, datatype, sample_rate, channels, times)


class replayer(radio_block):
    """Outputs: a recording with its rx_time tags, then `silence` samples to flush a receiver."""

    def __init__(
        self, recording: Recording, settings: RadioSettings, silence: int, antennas: int = 1
    ) -> None:
        super().__init__("replayer", [], [np.complex64] * antennas)
        if recording.channels != antennas:
            raise ValueError(f"the recording has {recording.channels} channels, not {antennas}")
        if not abs(recording.sample_rate / settings.sample_rate - 1) < 1e-7:
            raise ValueError(
                f"the recording has {recording.sample_rate:.10g} samples per second, "
                f"but the testbed has {settings.sample_rate:.10g}"
            )
        self._recording, self._silence = recording, silence
        self._file = recording.data.open("rb")
        self._type, self._full_scale = DATATYPES[recording.datatype]
        self._size = 2 * antennas * np.dtype(self._type).itemsize
        self.length = os.fstat(self._file.fileno()).st_size // self._size
        self._breaks = sorted(recording.times, reverse=True)

    def step(self, _inputs: list[Items], outputs: list[Items]) -> int:
        first = self.nitems_written(0)
        count = min(len(outputs[0]), self.length + self._silence - first)
        data = self._file.read(max(0, min(count, self.length - first)) * self._size)
        parts = np.frombuffer(data, self._type).astype(np.float32) / np.float32(self._full_scale)
        for room, samples in zip(
            outputs, parts.view(np.complex64).reshape(-1, len(outputs)).T, strict=True
        ):
            room[:count] = 0
            room[: len(samples)] = samples
        while self._breaks and self._breaks[-1] < first + count:
            start = self._breaks.pop()
            time = time_of(self._recording.times[start], self._recording.sample_rate)
            self.add_item_tag(0, start, pmt.intern("rx_time"), time)
        return int(count) or DONE

    def close(self) -> None:
        self._file.close()
