# SPDX-License-Identifier: GPL-3.0-or-later
"""The role of a node in a network of fixed slots."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing

from gnuradio import gr

from ..base.values import PathLike
from ..experiments.transfer.inbox import Inbox, Receipt
from ..packets.files import open_inputs
from ..packets.message_blocks import message_depacketiser
from ..packets.message_packing import Unpacker
from ..packets.message_queue import MessageQueue
from ..packets.slot_packets import FileSource, MessageSource, PacketSource
from ..radio.slot_clock import HOLDOVER_ROUNDS
from .blocks import self_fed_node
from .gateways.gateway import Gateway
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
        gateway: Gateway | None,
    ) -> None:
        self._testbed, self._schedule, self._name = testbed, testbed.schedule, name
        self._graph, self._files, self._replaying = graph, files, replaying
        self._antennas = self._schedule.antennas(name)
        self._last_news: dict[str, tuple[int, int]] = {}
        """For each sender, its frames so far, and the round in which they last grew."""
        self._sources = self._open_sources(inputs, gateway)
        self.block = node = self_fed_node(testbed, name, self._sources, passive=replaying)
        self.receiver, self._transmitter = node.receiver, node.transmitter
        self._transmitter.has_finished = self._all_sent
        self.parts = [node.receiver, node.transmitter, *node.pacers]
        self._connect_outputs(output, gateway.unpackers if gateway else {})

    def _open_sources(
        self, inputs: Sequence[PathLike] | PathLike, gateway: Gateway | None
    ) -> dict[str, PacketSource]:
        flows = {flow.receiver.node: flow for flow in self._testbed.flows_from(self._name)}
        if gateway and not inputs:  # a flow that it does not feed stays idle
            queues = {peer: gateway.queues.get(peer) or MessageQueue() for peer in flows}
            return {peer: MessageSource(flows[peer].k, queues[peer]) for peer in flows}
        files = open_inputs(inputs, [flow.name for flow in flows.values()], self._files)
        return {peer: FileSource(flows[peer].k, f) for peer, f in zip(flows, files, strict=True)}

    def _connect_outputs(self, output: PathLike | None, unpackers: Mapping[str, Unpacker]) -> None:
        self._inboxes: list[Inbox] = []
        for port, flow in enumerate(self._testbed.flows_to(self._name), start=self._antennas):
            if unpacker := unpackers.get(flow.sender.node):
                self.parts.append(reader := message_depacketiser(flow.k))
                reader.give_to(unpacker)
                self._graph.connect((self.block, port), reader)
            else:
                self._inboxes.append(self._files.enter_context(closing(Inbox(flow, output))))
                self._inboxes[-1].connect(self._graph, (self.block, port))

    def _all_sent(self) -> bool:
        return bool(self._sources) and all(each.ended for each in self._sources.values())

    def faults(self) -> dict[str, tuple[int, str]]:
        count = sum(inbox.packets_of_messages for inbox in self._inboxes)
        text = "dropped a packet of messages, for which there is no output"
        return {"wrong traffic": (count, text)} if count else {}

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
        for error in filter(None, (each.error for each in self._inboxes)):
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
