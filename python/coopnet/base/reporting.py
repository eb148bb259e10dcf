# SPDX-License-Identifier: GPL-3.0-or-later
"""What blocks that decide in Python share: they report their faults, and are kept alive."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from gnuradio import gr

_kept_for_good: set["reporting_block"] = set()
_keeper = ContextVar("keeper", default=_kept_for_good)


@contextmanager
def kept_by(graph: gr.top_block) -> Iterator[None]:
    """The reporting blocks that are connected within this last as long as `graph`, not for good."""
    graph.kept_blocks = set()
    token = _keeper.set(graph.kept_blocks)
    try:
        yield
    finally:
        _keeper.reset(token)


class reporting_block:
    """Says each kind of fault once and counts it. It comes before a block among the bases."""

    def __init__(self, name: str, *arguments: Any) -> None:
        super().__init__(name, *arguments)  # type: ignore[call-arg]
        self._faults: Counter[str] = Counter()
        self.messages: dict[str, str] = {}
        """The first message of each kind of fault."""
        self.error: Exception | None = None
        """What ended its stream."""
        self.quiet = False
        """Whether it only counts its faults."""
        self._log = gr.logger(name)  # older releases give a Python block no logger of its own

    def to_basic_block(self) -> Any:
        """For GNU Radio's `connect`, which calls it."""
        # A flowgraph holds no reference to a block's Python half, and crashes if that is collected.
        _keeper.get().add(self)
        return super().to_basic_block()  # type: ignore[misc]

    def reset(self) -> None:
        """Called when the flowgraph starts."""

    def faults(self) -> dict[str, int]:
        """How often each kind of fault has happened, by its name."""
        return dict(self._faults)

    def report(self, kind: str, message: str) -> None:
        """Counts a fault, and logs it if it is the first of its kind.

        Args:
            kind: Its name in `faults()`.
            message: What to log.
        """
        if kind not in self.messages:
            self.messages[kind] = message
            if not self.quiet:
                self._log.warn(f"{message} (any repeats are only counted)")
        self._faults[kind] += 1

    def fail(self, message: str) -> None:
        """Called when an exception has ended the stream. It sets `error`, and reports a fault.

        Args:
            message: The exception's text.
        """
        self.error = self.error or RuntimeError(message)
        self.report("stopped", f"stopped by an error: {message}")
