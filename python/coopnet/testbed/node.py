# SPDX-License-Identifier: GPL-3.0-or-later
"""One node of a testbed: its blocks between a radio and its files."""

import gc
import secrets
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr

from .._native import packetiser
from ..base.running import Ended, run_to_end
from ..base.streams import COMPLEX
from ..base.values import PathLike
from ..experiments.transfer.inbox import Inbox, Receipt
from ..packets.files import file_reader, open_inputs
from ..radio.capture_times import first_datetime
from ..radio.link_quality import LinkQuality
from ..radio.monitor import transmit_monitor
from ..radio.radio_block import kept_by, radio_block
from ..radio.recorder import recorder
from ..radio.recording import read_recording
from ..radio.replayer import replayer
from ..radio.slot_clock import HOLDOVER_ROUNDS
from .blocks import radio_node
from .devices import open_device
from .stream_watch import StreamWatch
from .testbed import Testbed

FINISHED_REPEATS = 8
"""How often a node says that it has finished, in case some are missed."""
SECONDS_TO_START_OR_STOP = 15


@dataclass(frozen=True)
class Fault:
    count: int
    message: str


@dataclass(frozen=True)
class NodeReport:
    node: str
    state: str
    """What it is doing, or in the end 'done', 'timed out' or 'stopped'."""
    radio_seconds: float
    frames_sent: int
    sending_seconds: float
    """The air time from its first packet's round to the end of its last one's."""
    heard: dict[str, LinkQuality]
    faults: dict[str, Fault]
    received: list[Receipt]
    cpu_seconds: float = 0.0
    """What its whole process has used since the flowgraph started."""

    @property
    def succeeded(self) -> bool:
        return self.state == "done" and all(receipt.intact for receipt in self.received)


class Node:
    """A node's flowgraph. Use it as a context manager, which closes its files.

    Args:
        testbed: The scheme and its radios.
        name: Which of the testbed's nodes this is.
        inputs: The files that it sends, one for each of its flows.
        output: The folder in which it saves what arrives.
        record: The stem of a new SigMF recording of what it receives.
        replay: A SigMF recording or archive, or a raw file, which takes the radio's place.
            Nothing is sent.
        timeout: Ends the run after that many seconds, by the radio's clock, out of touch with the
            other nodes. A radio that stops streaming raises a TimeoutError, whatever this is.
    """

    def __init__(
        self,
        testbed: Testbed,
        name: str,
        inputs: Sequence[PathLike] | PathLike = (),
        output: PathLike | None = None,
        record: PathLike | None = None,
        replay: PathLike | None = None,
        timeout: float | None = None,
    ) -> None:
        testbed.schedule.require_node(name)
        self._testbed, self._schedule, self._name = testbed, testbed.schedule, name
        self._timeout, self._replaying = timeout, replay is not None
        self._outcome: str | None = None
        self._watch = StreamWatch(testbed, name, timeout)
        self._cpu_seconds = 0.0
        self._last_news: dict[str, tuple[int, int]] = {}
        """For each sender, its frames so far, and the round in which they last grew."""
        gc.collect()  # earlier nodes' buffers are shared memory, of which the system has little
        self._graph = gr.top_block(name)
        self._antennas = self._schedule.antennas(name)
        with kept_by(self._graph), ExitStack() as self._files:
            self._node = node = radio_node(testbed, name, passive=self._replaying)
            self._receiver, self._transmitter = node.receiver, node.transmitter
            self._blocks: list[radio_block] = [node.receiver, node.transmitter, *node.pacers]
            self._connect_inputs(inputs)
            self._connect_outputs(output)
            self._connect_radio(record, replay)
            self._files = self._files.pop_all()

    def __enter__(self) -> "Node":
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def _connect_inputs(self, inputs: Sequence[PathLike] | PathLike) -> None:
        flows = self._testbed.flows_from(self._name)
        if inputs and not flows:
            raise ValueError(f"{self._name} sends no file, so it takes no input")
        self._readers: list[tuple[file_reader, int]] = []
        for flow, file in zip(
            flows, open_inputs(inputs, [each.name for each in flows], self._files), strict=True
        ):
            reader = file_reader(file)
            packets = packetiser(flow.k, min_frames=0, file_number=secrets.randbelow(256))
            self._graph.connect(reader, packets, (self._node, self._antennas + len(self._readers)))
            self._readers.append((reader, packets.payload_bytes))
        self._transmitter.has_finished = self._all_sent

    def _connect_outputs(self, output: PathLike | None) -> None:
        flows = self._testbed.flows_to(self._name)
        if output is not None and not flows:
            raise ValueError(f"{self._name} receives no file, so it has no output")
        self._inboxes = [self._files.enter_context(closing(Inbox(flow, output))) for flow in flows]
        for port, inbox in enumerate(self._inboxes, start=self._antennas):
            inbox.connect(self._graph, (self._node, port))

    def _connect_radio(self, record: PathLike | None, replay: PathLike | None) -> None:
        settings, graph = self._schedule.settings, self._graph
        channel, sink = self._testbed.nodes[self._name].channel, None
        recording = None if replay is None else read_recording(Path(replay))
        if record is not None:
            began = first_datetime(recording.metadata, settings.sample_rate) if recording else None
            description = f"What {self._name} received in a {self._testbed}"
            tap = self._own(recorder(Path(record), settings, description, self._antennas, began))
        if recording is not None:
            silence = 2 * self._schedule.span + 4 * settings.guard + 16384
            source = self._own(replayer(recording, settings, silence, self._antennas, channel))
        else:
            device = open_device(self._testbed, self._name)
            source, sink = device.source, device.sink
        if sink is None:
            sink = blocks.null_sink(COMPLEX)
        else:
            self._blocks.append(transmit_monitor(self._schedule))
            graph.msg_connect(sink, "async_msgs", self._blocks[-1], "async_msgs")
        for antenna in range(self._antennas):
            graph.connect((source, antenna), (self._node, antenna), (sink, antenna))
            if record is not None:
                graph.connect((source, antenna), (tap, antenna))

    def _own(self, block: Any) -> Any:
        self._blocks.append(self._files.enter_context(closing(block)))
        return block

    def _all_sent(self) -> bool:
        return bool(self._readers) and all(
            reader.ended and pacer.packets_sent > reader.size // payload
            for (reader, payload), pacer in zip(self._readers, self._node.pacers, strict=True)
        )

    def _frames_sent(self) -> int:
        """Of its longest file; for a relay, of its answers."""
        paced = [pacer.packets_sent for pacer in self._node.pacers]
        return 0 if self._replaying else max(paced, default=self._transmitter.frames_sent)

    def _still_helps(self) -> bool:
        """Whether it sends answers beside its own file, for a node that is still sending."""
        receiver, schedule = self._receiver, self._schedule
        if schedule.only_relays(self._name) or not any(
            map(schedule.answers, schedule.sent_by(self._name))
        ):
            return False
        return any(
            sender not in receiver.finished_at
            and receiver.rounds - receiver.heard_at.get(sender, -HOLDOVER_ROUNDS) < HOLDOVER_ROUNDS
            for heard in schedule.heard_by(self._name)
            for sender in heard.senders
        )

    def _has_arrived(self, inbox: Inbox) -> bool:
        """Whether a flow's file has ended, or no more of it can come."""
        rounds = [
            begun
            for node, begun in dict(self._receiver.finished_at).items()
            if node == inbox.flow.sender.node or self._schedule.only_relays(node)
        ]
        over = inbox.ended or any(inbox.frames_seen >= begun + 2 for begun in rounds)
        return over and inbox.flushed

    def _has_gone(self, inbox: Inbox) -> bool:
        """Whether nothing has come of a sender within earshot for as long as a roll call."""
        sender, schedule, receiver = inbox.flow.sender.node, self._schedule, self._receiver
        frames = inbox.receipt().frames
        if self._last_news.get(sender, (0, 0))[0] != frames:
            self._last_news[sender] = (frames, receiver.rounds)
        last = max(self._last_news.get(sender, (0, 0))[1], receiver.heard_at.get(sender, 0))
        within_earshot = any(sender in each.senders for each in schedule.heard_by(self._name))
        return within_earshot and receiver.rounds - last > schedule.timeout_rounds

    def _is_done(self) -> bool:
        awaited = [inbox for inbox in self._inboxes if not self._has_arrived(inbox)]
        # A sender that has gone must not hold up the files of the others.
        if awaited and (awaited == self._inboxes or not all(map(self._has_gone, awaited))):
            return False
        if not self._schedule.sent_by(self._name):
            return True
        if self._still_helps() and self._receiver.clock.locked:
            self._transmitter.rounds_since_finished = min(
                self._transmitter.rounds_since_finished, 1
            )
            return False
        # Its last bursts are queued a turnaround ahead, and answers lag by the span of a round.
        ahead = (self._schedule.turnaround + self._schedule.span) // self._schedule.period
        repeats = self._transmitter.rounds_since_finished
        return repeats > FINISHED_REPEATS + ahead or (
            repeats > 0 and not self._receiver.clock.locked
        )

    def _poll(self) -> None:
        if self._node._failures:
            raise self._node._failures[0]
        errors = [block.error for block in self._blocks] + [each.error for each in self._inboxes]
        for error in [*errors, *(reader.error for reader, _ in self._readers)]:
            if error is not None:
                raise error if isinstance(error, OSError) else RuntimeError(str(error))
        if self._outcome or self._replaying:
            return
        silence = self._receiver.samples_without_contact / self._testbed.sample_rate
        if self._is_done():
            self._outcome = "done"
        elif self._watch.timed_out(self._receiver.samples) or (
            self._timeout is not None and silence > self._timeout
        ):
            self._outcome = "timed out"

    def _state(self) -> str:
        clock = self._receiver.clock
        if not clock.locked:
            return f"waiting for the beacon from {self._schedule.beacon}"
        if clock.ready or self._replaying:
            return "running"
        return f"waiting for {' and '.join(sorted(clock.awaited - {self._name}) or ['the others'])}"

    def report(self) -> NodeReport:
        return NodeReport(
            node=self._name,
            state=self._outcome or self._state(),
            radio_seconds=self._receiver.samples / self._testbed.sample_rate,
            frames_sent=self._frames_sent(),
            sending_seconds=max((p.samples_taken for p in self._node.pacers), default=0)
            / self._testbed.sample_rate,
            heard={name: replace(each) for name, each in self._receiver.quality.items()},
            faults={
                kind: Fault(count, block.messages[kind])
                for block in self._blocks
                for kind, count in block.faults().items()
            },
            received=[inbox.receipt() for inbox in self._inboxes],
            cpu_seconds=self._cpu_seconds,
        )

    def run(self, progress: Callable[[NodeReport], None] = lambda report: None) -> NodeReport:
        """Runs until the node's part is done. However it ends, what has arrived is saved."""

        def poll() -> None:
            self._cpu_seconds = time.process_time() - cpu_at_start
            self._poll()
            progress(self.report())
            if self._outcome:
                raise Ended

        cpu_at_start = time.process_time()
        try:
            with suppress(Ended):
                run_to_end(self._graph, poll, SECONDS_TO_START_OR_STOP)
            self._poll()
            if not (self._outcome or self._replaying):
                raise RuntimeError("the flowgraph stopped by itself")
            self._outcome = self._outcome or "done"
        finally:
            self._cpu_seconds = time.process_time() - cpu_at_start
            self._outcome = self._outcome or "stopped"
            for inbox in self._inboxes:
                if inbox.error is None and (self._outcome == "done" or inbox.receipt().frames):
                    inbox.publish()
        return self.report()
