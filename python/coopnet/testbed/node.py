# SPDX-License-Identifier: GPL-3.0-or-later
"""One node of a testbed: its blocks between a radio and its files or messages."""

import gc
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr

from ..base.blame import UserCodeError
from ..base.reporting import kept_by
from ..base.running import Ended, run_to_end
from ..base.streams import COMPLEX
from ..base.values import PathLike
from ..experiments.transfer.inbox import Receipt
from ..packets.message_counts import MessageCounts
from ..radio.capture_times import first_datetime
from ..radio.link_quality import LinkQuality
from ..radio.monitor import transmit_monitor
from ..radio.recorder import recorder
from ..radio.recording import read_recording
from ..radio.replayer import replayer
from ..simulation.traffic import Traffic
from .adaptive_role import AdaptiveRole
from .devices import open_device
from .gateways.choice import open_gateway
from .role import Role
from .slotted_role import SlottedRole
from .stream_watch import StreamWatch
from .testbed import Testbed

SECONDS_TO_START_OR_STOP = 15


@dataclass(frozen=True)
class Fault:
    count: int
    message: str


@dataclass(frozen=True)
class NodeReport:
    """What a node has done so far.

    Attributes:
        node: Its name.
        state: What it is doing, or in the end "done", "timed out" or "stopped".
        radio_seconds: How long it has received, by the radio's clock.
        frames_sent: Of its longest file, or a relay's answers. An adaptive node counts all its
            packets that were acknowledged.
        sending_seconds: The air time from its first packet's round to the end of its last one's.
        heard: How well each sender comes in, by its name.
        faults: The `count` and first `message` of each kind.
        received: What it knows of each file for it.
        cpu_seconds: What its whole process has used since the flowgraph started.
        frames_expired: Those that it gave up on at their deadline.
        network: What an adaptive node knows of its network.
        traffic: An adaptive node's part of it: what it spent, its packets' time until they were
            acknowledged, and who relayed those that it received.
        messages: What became of them, by the name of the other node.
    """

    node: str
    state: str
    radio_seconds: float
    frames_sent: int
    sending_seconds: float
    heard: dict[str, LinkQuality]
    faults: dict[str, Fault]
    received: list[Receipt]
    cpu_seconds: float = 0.0
    frames_expired: int = 0
    network: dict[str, Any] = field(default_factory=dict)
    traffic: Traffic | None = None
    messages: dict[str, MessageCounts] = field(default_factory=dict)

    @property
    def succeeded(self) -> bool:
        """Whether it is done, with every file intact and no frame given up on."""
        intact = all(receipt.intact for receipt in self.received)
        return self.state == "done" and intact and not self.frames_expired


class Node:
    """A node's flowgraph. Use it as a context manager, which closes its files.

    Args:
        testbed: The scheme and its radios.
        name: Which of the testbed's nodes this is.
        inputs: The files that it sends, one for each of its flows. With none it sends a
            sample, or in an adaptive network only relays.
        output: The folder in which it saves what arrives.
        record: The stem of a new SigMF recording of what it receives.
        replay: A SigMF recording or archive, or a raw file, which takes the radio's place.
            Nothing is sent.
        timeout: Ends the run after that many seconds, by the radio's clock, out of touch with the
            other nodes. A radio that stops streaming raises a TimeoutError, whatever this is.
        udp_in: Where it listens for datagrams to send, each as "[PEER=][HOST:]PORT". The host is
            the loopback address unless it is given. With this or one of the next two, it runs
            until it is stopped.
        udp_out: Where it sends the messages that arrive, likewise.
        tun: The name of a TUN interface whose IP packets it carries.
        queue: The most bytes of messages that wait for each peer; by default 262,144.

    Attributes:
        notices: What its user should be told before it runs.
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
        udp_in: Sequence[str] | str = (),
        udp_out: Sequence[str] | str = (),
        tun: str | None = None,
        queue: int | None = None,
    ) -> None:
        testbed.schedule.require_node(name)
        self._testbed, self._schedule, self._name = testbed, testbed.schedule, name
        self._timeout, self._replaying = timeout, replay is not None
        self._outcome: str | None = None
        self._watch = StreamWatch(testbed, name, timeout)
        self._cpu_seconds = 0.0
        gc.collect()  # earlier nodes' buffers are shared memory, of which the system has little
        self._graph = gr.top_block(name)
        self._antennas = self._schedule.antennas(name)
        with kept_by(self._graph), ExitStack() as self._files:
            self._gateway = open_gateway(testbed, name, self._files, udp_in, udp_out, tun, queue)
            self.notices = self._gateway.notices if self._gateway else []
            self._role = self._take_role(inputs, output)
            self._receiver, self._blocks = self._role.receiver, list(self._role.parts)
            self._connect_radio(record, replay)
            if self._gateway:
                self._gateway.start()
            self._files = self._files.pop_all()

    def __enter__(self) -> "Node":
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def _take_role(self, inputs: Sequence[PathLike] | PathLike, output: PathLike | None) -> Role:
        testbed, name, files = self._testbed, self._name, self._files
        gateway = self._gateway
        if inputs and gateway and gateway.queues:
            raise ValueError(f"{name} can send files or messages, but not both")
        takes_no_files = gateway and (
            not testbed.is_adaptive and len(gateway.unpackers) == len(testbed.flows_to(name))
        )
        if output is not None and takes_no_files:
            raise ValueError(f"all that {name} receives is messages, so it has no output")
        if inputs and not testbed.flows_from(name):
            raise ValueError(f"{name} sends no file, so it takes no input")
        if output is not None and not testbed.flows_to(name):
            raise ValueError(f"{name} receives no file, so it has no output")
        if not testbed.is_adaptive:
            return SlottedRole(
                testbed, name, self._graph, files, inputs, output, self._replaying, gateway
            )
        if self._replaying:
            raise ValueError(
                f"{testbed.scheme.name} cannot replay: a recording cannot answer what a node asks"
            )
        return AdaptiveRole(testbed, name, files, inputs, output, gateway)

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
            graph.connect((source, antenna), (self._role.block, antenna), (sink, antenna))
            if record is not None:
                graph.connect((source, antenna), (tap, antenna))

    def _own(self, block: Any) -> Any:
        self._blocks.append(self._files.enter_context(closing(block)))
        return block

    def _poll(self) -> None:
        self._role.poll()
        if self._gateway and self._gateway.error:
            raise self._gateway.error
        for error in (block.error for block in self._blocks):
            if error is not None:
                raise (
                    error
                    if isinstance(error, OSError | UserCodeError)
                    else RuntimeError(str(error))
                )
        if self._outcome or self._replaying:
            return
        silence = self._receiver.samples_without_contact / self._testbed.sample_rate
        if not self._gateway and self._role.is_done():
            self._outcome = "done"
        elif self._watch.timed_out(self._receiver.samples) or (
            self._timeout is not None and silence > self._timeout
        ):
            self._outcome = "timed out"

    def report(self) -> NodeReport:
        """A `NodeReport` of what it has sent, heard and received so far."""
        role, rate = self._role, self._testbed.sample_rate
        faults = {
            kind: Fault(count, block.messages[kind])
            for block in self._blocks
            for kind, count in block.faults().items()
        }
        others = role.faults() | (self._gateway.faults() if self._gateway else {})
        return NodeReport(
            node=self._name,
            state=self._outcome or role.state(),
            radio_seconds=self._receiver.samples / rate,
            frames_sent=role.frames_sent(),
            sending_seconds=role.sending_samples() / rate,
            heard={name: replace(each) for name, each in role.heard.items()},
            faults=faults | {kind: Fault(*each) for kind, each in others.items()},
            received=role.receipts(),
            cpu_seconds=self._cpu_seconds,
            frames_expired=role.frames_expired(),
            network=role.status(),
            traffic=role.traffic(),
            messages=self._gateway.counts() if self._gateway else {},
        )

    def run(self, progress: Callable[[NodeReport], None] = lambda report: None) -> NodeReport:
        """Runs until the node's part is done. However it ends, what has arrived is saved.

        Args:
            progress: Called now and then with the report so far.

        Returns:
            The last `NodeReport`, which has `succeeded`, `state`, `received`, `faults` and more.
        """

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
            self._role.publish(self._outcome == "done")
        return self.report()
