# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending files through a simulated network."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from ..._native import packetiser
from ...base.values import PathLike
from ...network.description import Flow
from ...network.scheme import Scheme
from ...packets.files import file_reader, open_inputs, with_size
from ...simulation.conditions import Conditions
from ...simulation.simulation import Simulation
from .inbox import Inbox, Receipt


@dataclass(frozen=True)
class Delivery:
    """What became of one flow's file."""

    sender: str
    receiver: str
    intact: bool
    bytes_sent: int
    bytes_delivered: int
    payload_bytes: int
    """Frame i holds the file from byte i * payload_bytes."""
    frames: int
    frames_lost: int
    lost: list[tuple[int, int]]
    """The first and last frame of each run of losses, up to 100,000 runs."""
    output: Path | None


def frames_for(size: int, k: int) -> int:
    """The frames that a file takes. The end packet is never full, so it may be an extra one."""
    return size // packetiser(k).payload_bytes + 1


def delivery_of(flow: Flow, size: int, receipt: Receipt, identical: bool) -> Delivery:
    """Completes the receiver's account with what only the sender knows."""
    frames = frames_for(size, flow.k)
    unheard = [(receipt.frames, frames - 1)] if receipt.frames < frames else []
    return Delivery(
        sender=flow.sender.node,
        receiver=flow.receiver.node,
        intact=receipt.intact and identical,
        bytes_sent=size,
        bytes_delivered=receipt.bytes_delivered,
        payload_bytes=packetiser(flow.k).payload_bytes,
        frames=frames,
        frames_lost=receipt.frames_lost + frames - receipt.frames,
        lost=[*receipt.lost, *unheard],
        output=receipt.output,
    )


def run(
    scheme: Scheme,
    inputs: Sequence[PathLike] | PathLike = (),
    output: PathLike | None = None,
    conditions: Conditions | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Delivery]:
    """Sends a file over each of a scheme's flows.

    What arrives goes to `output/<sender>-<receiver>.bin`, or to `.partial` if frames were lost.
    `progress` is told the frames done and their total.
    """
    graph = Simulation(scheme, conditions or Conditions(scheme.run_snr_db))
    network = graph.network
    with ExitStack() as stack:
        files = [
            with_size(file, stack)
            for file in open_inputs(inputs, [each.name for each in network.flows], stack)
        ]
        flows = list(zip(network.flows, files, strict=True))
        slots = max(frames_for(size, flow.k) for flow, (_, size) in flows)
        ends = []
        for flow, (file, _) in flows:
            reader, inbox = file_reader(file), stack.enter_context(closing(Inbox(flow, output)))
            packets = packetiser(flow.k, slots)
            graph.connect(reader, packets)
            graph.send(flow, packets)
            inbox.connect(graph, graph.received(flow))
            ends.append((reader, inbox))

        def poll() -> None:
            for reader, inbox in ends:
                if error := reader.error or inbox.error:
                    raise error
            progress(min(inbox.frames_seen for _, inbox in ends), slots)

        graph.run_to_end(poll)
        deliveries = []
        for reader, inbox in ends:
            identical = reader.digest.digest() == inbox.digest
            inbox.publish(trusted=identical)
            deliveries.append(delivery_of(inbox.flow, reader.size, inbox.receipt(), identical))
        return deliveries
