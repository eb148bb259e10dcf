# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the samples out of a data file, past its headers and its trailer."""

import hashlib
from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from .capture_times import Report
from .sample_types import to_complex
from .sigmf_metadata import Metadata
from .stored_files import StoredFile

BYTES_PER_READ = 1 << 18


class Dataset:
    """The samples in `stored`, laid out as `metadata` says, with `channels` interleaved.

    A file that is cut short or fails its checksum is still read, and `report` is told.
    """

    def __init__(
        self, stored: StoredFile, metadata: Metadata, channels: int, report: Report
    ) -> None:
        self._stored, self._metadata, self._report = stored, metadata, report
        self._channels = channels
        self._width = width = 2 * channels * metadata.half.itemsize
        self._runs: list[tuple[int, int]] = []
        """The bytes to skip, and then the samples to read."""
        self.length = 0
        """Samples in each channel."""
        left = stored.size - metadata.trailing_bytes
        starts = [each.start for each in metadata.captures]
        headers = [0, *(each.header_bytes for each in metadata.captures)]
        for header, end in zip(headers, [*starts, None], strict=True):
            left -= header
            room = max(left, 0) // width
            count = room if end is None else min(room, end - self.length)
            if count or header:
                self._runs.append((header, count))
            self.length += count
            left -= count * width
        if self.length == 0:
            raise ValueError(f"{stored.name} holds no samples in its {stored.size:,} bytes")
        if left or self.length < starts[-1]:
            short = self.length < starts[-1] or left < 0
            where = "before its last capture" if short else "within a sample"
            report("cut short", f"{stored.name} ends {where}, after {self.length:,} samples")

    def read(self) -> Generator[NDArray[np.complex64], None, None]:
        """All the samples, in pieces of (channels, samples). The file is read once, in order."""
        stored, expected = self._stored, self._metadata.sha512
        digest, position = hashlib.sha512(), 0
        with stored.open() as file:

            def pieces(size: int, unit: int = 1) -> Iterator[bytes]:
                nonlocal position
                end = min(position + size, stored.size)
                while position < end:
                    wanted = min(end - position, max(BYTES_PER_READ // unit, 1) * unit)
                    data = file.read(wanted)
                    if len(data) < wanted:
                        raise OSError(f"{stored.name} ended while it was being read")
                    position += wanted
                    if expected:
                        digest.update(data)
                    yield data

            for skip, count in [*self._runs, (stored.size, 0)]:
                for _ in pieces(skip):
                    pass
                for data in pieces(count * self._width, self._width):
                    yield to_complex(data, self._metadata.half).reshape(-1, self._channels).T
        if expected and digest.hexdigest() != expected.lower():
            cause = "it is damaged or cut short"
            self._report("checksum", f"{stored.name} does not match core:sha512: {cause}")
