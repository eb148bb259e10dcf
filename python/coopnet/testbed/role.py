# SPDX-License-Identifier: GPL-3.0-or-later
"""What a node does with its radio and its files, whatever its kind of network."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from ..base.reporting import reporting_block
from ..experiments.transfer.inbox import Receipt
from ..radio.link_quality import LinkQuality
from ..simulation.traffic import Traffic


class Role(ABC):
    """Only the thread that runs the node calls it."""

    block: Any
    """From each antenna's samples to its bursts."""
    receiver: Any
    """It counts `samples`, and `samples_without_contact`."""
    parts: list[reporting_block]

    @property
    def heard(self) -> Mapping[str, LinkQuality]:
        return dict(self.receiver.quality)

    @abstractmethod
    def poll(self) -> None:
        """Raises whatever has gone wrong, but for its `parts`' errors."""

    @abstractmethod
    def is_done(self) -> bool: ...

    @abstractmethod
    def state(self) -> str: ...

    @abstractmethod
    def frames_sent(self) -> int: ...

    @abstractmethod
    def sending_samples(self) -> int: ...

    @abstractmethod
    def receipts(self) -> list[Receipt]: ...

    @abstractmethod
    def publish(self, is_done: bool) -> None:
        """Saves what has arrived, once the flowgraph has stopped."""

    def faults(self) -> dict[str, tuple[int, str]]:
        """The count and the message of each kind, beyond its `parts`'."""
        return {}

    def frames_expired(self) -> int:
        return 0

    def status(self) -> dict[str, Any]:
        return {}

    def traffic(self) -> Traffic | None:
        return None
