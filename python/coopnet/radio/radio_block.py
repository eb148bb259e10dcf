# SPDX-License-Identifier: GPL-3.0-or-later
"""What the radio's blocks share."""

import ctypes
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..base.streams import DONE

Items = NDArray[Any]

# What the receiver tells the transmitter of each round.
TICK = np.dtype(
    [
        ("start", "i8"),
        ("earliest", "i8"),
        ("sequence", "i4"),
        ("offset", "f4"),
        ("hops", "i2"),
        ("ready", "i2"),
        ("finished", "i4"),
    ]
)
TICK_PORT = (np.uint8, TICK.itemsize)

PRODUCED = -2

_kept_for_good: set["radio_block"] = set()
_keeper = ContextVar("keeper", default=_kept_for_good)


@contextmanager
def kept_by(graph: gr.top_block) -> Iterator[None]:
    """The radio blocks that are connected within this last as long as `graph`, not for good."""
    graph.radio_blocks = set()
    token = _keeper.set(graph.radio_blocks)
    try:
        yield
    finally:
        _keeper.reset(token)


def samples_of(time: Any, sample_rate: float) -> int:
    """From UHD's tuple of whole and fractional seconds, exactly even for a clock set to UTC."""
    seconds = pmt.to_uint64(pmt.tuple_ref(time, 0))
    fraction = pmt.to_double(pmt.tuple_ref(time, 1))
    return int(round((seconds + Fraction(fraction)) * Fraction(sample_rate)))


def time_of(samples: int, sample_rate: float) -> Any:
    seconds, fraction = divmod(samples / Fraction(sample_rate), 1)
    return pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(float(fraction)))


_address_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def _view(capsule: object, dtype: np.dtype[Any], count: int) -> Items:
    described = {
        "data": (_address_in(capsule, None), False),
        "typestr": dtype.base.str,
        "shape": (count, *dtype.shape),
        "version": 3,
    }
    return np.asarray(SimpleNamespace(__array_interface__=described))


class OutputQueue:
    """Items that wait for room on an output."""

    def __init__(self) -> None:
        self._parts: deque[Items] = deque()
        self.queued = 0
        """All that were ever added."""

    def __bool__(self) -> bool:
        return bool(self._parts)

    def add(self, items: Items) -> None:
        self._parts.append(items)
        self.queued += len(items)

    def drain(self, room: Items) -> int:
        written = 0
        while self._parts and written < len(room):
            part = self._parts.popleft()
            count = min(len(part), len(room) - written)
            room[written : written + count] = part[:count]
            written += count
            if count < len(part):
                self._parts.appendleft(part[count:])
        return written


class FrameReader:
    """Collects an input's items into a frame, however small its buffer."""

    def __init__(self, port: int, length: int) -> None:
        self.port = port
        self._length = self._lacking = length
        self._parts: list[Items] = []

    def fill(self, block: gr.basic_block, inputs: list[Items]) -> bool:
        """Consumes what the frame lacks, and says whether it is whole."""
        items = inputs[self.port][: self._lacking]
        if len(items):
            self._parts.append(items.copy())
            self._lacking -= len(items)
            inputs[self.port] = inputs[self.port][len(items) :]
            block.consume(self.port, len(items))
        return self._lacking == 0

    def take(self) -> Items:
        frame, self._parts, self._lacking = np.concatenate(self._parts), [], self._length
        return frame


class radio_block(gr.basic_block):
    """Says each kind of fault once and counts it, and ends the stream on an exception."""

    def __init__(self, name: str, inputs: list[Any], outputs: list[Any]) -> None:
        super().__init__(name, inputs, outputs)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._types = [list(map(np.dtype, ports)) for ports in (inputs, outputs)]
        self._faults: Counter[str] = Counter()
        self.messages: dict[str, str] = {}
        """The first message of each kind of fault."""
        self.error: Exception | None = None
        self._log = gr.logger(name)  # older releases give a Python block no logger of its own

    def to_basic_block(self) -> Any:
        # A flowgraph holds no reference to a Python block, and crashes if one is collected.
        _keeper.get().add(self)
        return super().to_basic_block()

    def reset(self) -> None:
        """Called when the flowgraph starts."""

    def start(self) -> bool:
        # Holding on to this thread's Python state saves making and unmapping one for every call.
        self._thread_state = ctypes.pythonapi.PyGILState_Ensure()
        self.reset()
        return True

    def stop(self) -> bool:
        ctypes.pythonapi.PyGILState_Release(self._thread_state)
        return True

    def want_room(self, items: int) -> None:
        """Be called only with this much room. The scheduler would otherwise try ever smaller
        amounts whenever the block waits for input, and call into Python for each."""
        self.set_output_multiple(items)
        self.set_max_noutput_items(items)

    def set_max_output_buffer(self, *_limit: int) -> None:
        """GRC's Maxoutbuf is ignored: the slots decide both the buffers and the latency."""

    def faults(self) -> dict[str, int]:
        return dict(self._faults)

    def report(self, kind: str, message: str) -> None:
        if kind not in self.messages:
            self.messages[kind] = message
            self._log.warn(f"{message} (any repeats are only counted)")
        self._faults[kind] += 1

    def handle_general_work(
        self, room: int, counts: list[int], inputs: list[object], outputs: list[object]
    ) -> int:
        # GNU Radio's own version defines a class for each port in each call. That takes longer
        # than our work on a packet, and its garbage brings on pauses that would make bursts late.
        return self.general_work(
            list(map(_view, inputs, self._types[0], counts)),
            list(map(_view, outputs, self._types[1], [room] * len(outputs))),
        )

    def general_work(self, inputs: list[Items], outputs: list[Items]) -> int:
        try:
            return self.step(inputs, outputs)
        except Exception as error:  # left alone, it would hang the flowgraph
            self.error = error
            self.report("stopped", f"stopped by an error: {error}")
            return DONE

    def step(self, inputs: list[Items], outputs: list[Items]) -> int:
        raise NotImplementedError

    def timed_pieces(self, samples: Items, sample_rate: float) -> list[tuple[int | None, Items]]:
        """(antennas, samples), cut at input 0's rx_time tags, with the radio's time at each."""
        first, count = self.nitems_read(0), samples.shape[1]
        tags = self.get_tags_in_window(0, 0, count, pmt.intern("rx_time"))
        times = {tag.offset - first: samples_of(tag.value, sample_rate) for tag in tags}
        cuts = sorted({0, *times, count})
        return [(times.get(a), samples[:, a:b]) for a, b in pairwise(cuts)]

    @staticmethod
    def together(inputs: list[Items], most: int | None = None) -> Items:
        """As many items as all inputs have, as (inputs, items)."""
        count = min(len(items[:most]) for items in inputs)
        return np.stack([items[:count] for items in inputs])
