# SPDX-License-Identifier: GPL-3.0-or-later
"""The role of a node in an adaptive network."""

from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

from ..base.values import PathLike
from ..experiments.transfer.collector import Collector
from ..experiments.transfer.inbox import Receipt
from ..network.feeders import Feeder
from ..packets.files import open_inputs
from ..packets.messages import Outcome
from ..simulation.traffic import Traffic
from .blocks import adaptive_node
from .gateways.gateway import Gateway
from .role import Role
from .testbed import Testbed


class AdaptiveRole(Role):
    """Without `inputs` or a `gateway` it only relays. It leaves its files to `files` to close."""

    def __init__(
        self,
        testbed: Testbed,
        name: str,
        files: ExitStack,
        inputs: Sequence[PathLike] | PathLike,
        output: PathLike | None,
        gateway: Gateway | None,
    ) -> None:
        self._beacon, self._is_beacon = testbed.schedule.beacon, name == testbed.schedule.beacon
        self.block = adaptive_node(testbed, name, sends=False, receives=False)
        self.receiver = self._radio = radio = self.block.radio
        self.parts = [radio]
        if gateway:
            radio.carry_messages(gateway.queues, gateway.unpackers)
        flows = testbed.flows_from(name) if inputs else []
        for flow, file in zip(
            flows, open_inputs(inputs, [f.name for f in flows], files), strict=True
        ):
            radio.feeders[flow.receiver.node] = Feeder.of(file, radio.payload_bytes)
        self._collectors = {
            flow.sender.node: files.enter_context(closing(Collector(flow, output, is_live=True)))
            for flow in testbed.flows_to(name)
        }
        # The disk must not hold up the radio's thread.
        self._outcomes: deque[Outcome] = deque()
        radio.take = self._outcomes.append
        self._has_failed = False

    def poll(self) -> None:
        self._has_failed = True
        while self._outcomes:
            outcome = self._outcomes.popleft()
            if collector := self._collectors.get(outcome.sender):  # a spare flow has none
                collector.take(outcome)
                if collector.ended:
                    collector.publish()
        self._has_failed = False

    def is_done(self) -> bool:
        radio = self._radio
        sent = [f.ended and radio.node.outboxes[name].drained for name, f in radio.feeders.items()]
        # A sender that has gone in mid-file may come back. A file's end may be lost to a deadline.
        has_had_work = bool(sent) or any(each.ended or each.frames_lost for each in self.receipts())
        awaited = [
            n for n, each in self._collectors.items() if not each.ended and radio.node.awaits(n)
        ]
        return (
            has_had_work and all(sent) and not awaited and not (radio.is_needed or self._outcomes)
        )

    def state(self) -> str:
        radio = self._radio
        if self._is_beacon or radio.node.joined:
            has_flows = self._is_beacon or self._collectors or radio.feeders or radio.unpackers
            return "running" if has_flows else "relaying"
        heard_any = any(each.bursts for each in self.heard.values())
        return f"{'joining' if heard_any else 'waiting for the beacon from'} {self._beacon}"

    def frames_sent(self) -> int:
        return sum(outbox.accounted for outbox in self._radio.node.outboxes.values())

    def frames_expired(self) -> int:
        return sum(outbox.expired for outbox in self._radio.node.outboxes.values())

    def sending_samples(self) -> int:
        return int(self._radio.meter.sending_samples)

    def receipts(self) -> list[Receipt]:
        return [each.receipt() for each in self._collectors.values() if each.frames]

    def publish(self, is_done: bool) -> None:
        self._radio.status = self._radio.node.status()
        if not self._has_failed:
            self.poll()
            for each in self._collectors.values():
                if each.frames:
                    each.publish()

    def faults(self) -> dict[str, tuple[int, str]]:
        dropped = dict(self._radio.node.faults)
        found = {kind: (count, f"dropped a burst: {kind}") for kind, count in dropped.items()}
        if expired := self.frames_expired():
            found["deadline"] = expired, "gave up on a packet at its deadline"
        return found

    def status(self) -> dict[str, Any]:
        return dict(self._radio.status)

    def traffic(self) -> Traffic:
        relayed = {name: dict(c.relayed) for name, c in self._collectors.items() if c.relayed}
        own: Traffic = self._radio.meter.traffic()
        return replace(own, relayed=relayed)
