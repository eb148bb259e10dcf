# SPDX-License-Identifier: GPL-3.0-or-later
"""The role of a node in a network of fixed slots."""

import secrets
from collections.abc import Sequence
from contextlib import ExitStack, closing

from gnuradio import gr

from .._native import packetiser
from ..base.values import PathLike
from ..experiments.transfer.inbox import Inbox, Receipt
from ..packets.files import file_reader, open_inputs
from ..radio.slot_clock import HOLDOVER_ROUNDS
from .blocks import radio_node
from .role import Role
from .testbed import Testbed

FINISHED_REPEATS = 8
"""How often a node says that it has finished, in case some are missed."""


class SlottedRole(Role):
    """It connects its files within `graph`, and leaves them to `files` to close."""

    def __init__(
        self,
        testbed: Testbed,
        name: str,
        graph: gr.top_block,
        files: ExitStack,
        inputs: Sequence[PathLike] | PathLike,
        output: PathLike | None,
        replaying: bool,
    ) -> None:
        self._testbed, self._schedule, self._name = testbed, testbed.schedule, name
        self._graph, self._files, self._replaying = graph, files, replaying
        self._antennas = self._schedule.antennas(name)
        self._last_news: dict[str, tuple[int, int]] = {}
        """For each sender, its frames so far, and the round in which they last grew."""
        self.block = node = radio_node(testbed, name, passive=replaying)
        self.receiver, self._transmitter = node.receiver, node.transmitter
        self.parts = [node.receiver, node.transmitter, *node.pacers]
        self._connect_inputs(inputs)
        self._connect_outputs(output)

    def _connect_inputs(self, inputs: Sequence[PathLike] | PathLike) -> None:
        flows = self._testbed.flows_from(self._name)
        self._readers: list[tuple[file_reader, int]] = []
        for flow, file in zip(
            flows, open_inputs(inputs, [each.name for each in flows], self._files), strict=True
        ):
            reader = file_reader(file)
            packets = packetiser(flow.k, min_frames=0, file_number=secrets.randbelow(256))
            self._graph.connect(reader, packets, (self.block, self._antennas + len(self._readers)))
            self._readers.append((reader, packets.payload_bytes))
        self._transmitter.has_finished = self._all_sent

    def _connect_outputs(self, output: PathLike | None) -> None:
        flows = self._testbed.flows_to(self._name)
        self._inboxes = [self._files.enter_context(closing(Inbox(flow, output))) for flow in flows]
        for port, inbox in enumerate(self._inboxes, start=self._antennas):
            inbox.connect(self._graph, (self.block, port))

    def _all_sent(self) -> bool:
        return bool(self._readers) and all(
            reader.ended and pacer.packets_sent > reader.size // payload
            for (reader, payload), pacer in zip(self._readers, self.block.pacers, strict=True)
        )

    def frames_sent(self) -> int:
        """Of its longest file; for a relay, of its answers."""
        paced = [pacer.packets_sent for pacer in self.block.pacers]
        return 0 if self._replaying else max(paced, default=self._transmitter.frames_sent)

    def _still_helps(self) -> bool:
        """Whether it sends answers beside its own file, for a node that is still sending."""
        receiver, schedule = self.receiver, self._schedule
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
            for node, begun in dict(self.receiver.finished_at).items()
            if node == inbox.flow.sender.node or self._schedule.only_relays(node)
        ]
        over = inbox.ended or any(inbox.frames_seen >= begun + 2 for begun in rounds)
        return over and inbox.flushed

    def _has_gone(self, inbox: Inbox) -> bool:
        """Whether nothing has come of a sender within earshot for as long as a roll call."""
        sender, schedule, receiver = inbox.flow.sender.node, self._schedule, self.receiver
        frames = inbox.receipt().frames
        if self._last_news.get(sender, (0, 0))[0] != frames:
            self._last_news[sender] = (frames, receiver.rounds)
        last = max(self._last_news.get(sender, (0, 0))[1], receiver.heard_at.get(sender, 0))
        within_earshot = any(sender in each.senders for each in schedule.heard_by(self._name))
        return within_earshot and receiver.rounds - last > schedule.timeout_rounds

    def is_done(self) -> bool:
        awaited = [inbox for inbox in self._inboxes if not self._has_arrived(inbox)]
        # A sender that has gone must not hold up the files of the others.
        if awaited and (awaited == self._inboxes or not all(map(self._has_gone, awaited))):
            return False
        if not self._schedule.sent_by(self._name):
            return True
        if self._still_helps() and self.receiver.clock.locked:
            self._transmitter.rounds_since_finished = min(
                self._transmitter.rounds_since_finished, 1
            )
            return False
        # Its last bursts are queued a turnaround ahead, and answers lag by the span of a round.
        ahead = (self._schedule.turnaround + self._schedule.span) // self._schedule.period
        repeats = self._transmitter.rounds_since_finished
        return repeats > FINISHED_REPEATS + ahead or (
            repeats > 0 and not self.receiver.clock.locked
        )

    def poll(self) -> None:
        if self.block._failures:
            raise self.block._failures[0]
        errors = [each.error for each in self._inboxes] + [each.error for each, _ in self._readers]
        for error in filter(None, errors):
            raise error

    def state(self) -> str:
        clock = self.receiver.clock
        if not clock.locked:
            return f"waiting for the beacon from {self._schedule.beacon}"
        if clock.ready or self._replaying:
            return "running"
        return f"waiting for {' and '.join(sorted(clock.awaited - {self._name}) or ['the others'])}"

    def sending_samples(self) -> int:
        return max((pacer.samples_taken for pacer in self.block.pacers), default=0)

    def receipts(self) -> list[Receipt]:
        return [inbox.receipt() for inbox in self._inboxes]

    def publish(self, is_done: bool) -> None:
        for inbox in self._inboxes:
            if inbox.error is None and (is_done or inbox.receipt().frames):
                inbox.publish()
