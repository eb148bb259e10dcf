# SPDX-License-Identifier: GPL-3.0-or-later
"""Notices a radio that has stopped streaming. Its own clock cannot, so this uses the wall's."""

from time import monotonic

from ..base.running import POLL_SECONDS
from .testbed import VIRTUAL, Testbed

SECONDS_TO_STALL = 3
SECONDS_FOR_OTHERS = 30
"""The least that a virtual air may wait for its other nodes, however short the timeout."""


class StreamWatch:
    """Watches the radio of `node` in `testbed`, for a run with that `timeout`."""

    def __init__(self, testbed: Testbed, node: str, timeout: float | None) -> None:
        self._air = testbed.virtual_air if testbed.nodes[node].device == VIRTUAL else None
        self._timeout = timeout
        self._samples, self._still, self._looked = 0, 0.0, monotonic()

    def timed_out(self, samples: int) -> bool:
        """Given the `samples` so far, whether a virtual air has stood still beyond the timeout.

        Any other radio that gives nothing is at fault, and raises a TimeoutError.
        """
        now = monotonic()
        # While this process is suspended, the radio is not to blame.
        passed, self._looked = min(now - self._looked, 5 * POLL_SECONDS), now
        self._still = self._still + passed if samples == self._samples else 0
        self._samples = samples
        if self._air and self._air.waits_for_nodes(begun=samples > 0):
            return self._timeout is not None and self._still > max(
                self._timeout, SECONDS_FOR_OTHERS
            )
        if self._still > SECONDS_TO_STALL:
            raise TimeoutError(
                f"the radio has given no samples for {SECONDS_TO_STALL} s: "
                "check its cable and its power"
            )
        return False
