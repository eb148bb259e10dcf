# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending files through a simulated network."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple

from ..._native import packetiser
from ...base.values import PathLike
from ...network.adaptive import AdaptiveNetwork
from ...network.description import Flow
from ...network.feeders import Feeder
from ...network.network import Network
from ...network.scheme import Scheme, described
from ...packets.files import file_reader, open_inputs, with_size
from ...simulation.conditions import Conditions
from ...simulation.simulation import Simulation
from ...simulation.stepping import SteppedNetwork
from ...simulation.traffic import Carrier, Traffic
from .collector import Collector
from .inbox import Inbox, Receipt


@dataclass(frozen=True)
class Delivery:
    """What became of one flow's file.

    Attributes:
        sender, receiver: The names of the flow's nodes.
        intact: Whether the whole file arrived unchanged.
        bytes_sent, bytes_delivered: The file's size, and how much of it arrived.
        payload_bytes: Of a full frame. Frame i holds the file from byte `i * payload_bytes`.
        frames, frames_lost: How many the file took, and how many of those did not arrive.
        lost: The first and last frame of each run of losses, up to 100,000 runs.
        output: Where it was saved, if anywhere.
    """

    sender: str
    receiver: str
    intact: bool
    bytes_sent: int
    bytes_delivered: int
    payload_bytes: int
    frames: int
    frames_lost: int
    lost: list[tuple[int, int]]
    output: Path | None


class Deliveries(list[Delivery]):
    """One for each flow."""

    traffic: Traffic | None = None
    """What the packets of an adaptive network took."""


def payload_bytes_of(network: Network, flow: Flow) -> int:
    """Of a full packet."""
    if isinstance(network, AdaptiveNetwork):
        return network.payload_bytes
    return packetiser(flow.k).payload_bytes


def frames_for(size: int, payload_bytes: int) -> int:
    """The frames that a file takes. The end packet is never full, so it may be an extra one."""
    return size // payload_bytes + 1


def delivery_of(
    flow: Flow, payload_bytes: int, size: int, receipt: Receipt, identical: bool
) -> Delivery:
    """Completes the receiver's account with what only the sender knows."""
    frames = max(frames_for(size, payload_bytes), receipt.frames)
    unheard = [(receipt.frames, frames - 1)] if receipt.frames < frames else []
    return Delivery(
        sender=flow.sender.node,
        receiver=flow.receiver.node,
        intact=receipt.intact and identical,
        bytes_sent=size,
        bytes_delivered=receipt.bytes_delivered,
        payload_bytes=payload_bytes,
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
) -> Deliveries:
    """Sends a file over each of a scheme's flows, through simulated links.

    Args:
        scheme: Built-in or your own, with its settings.
        inputs: The files to send, in the order of the flows. A shorter list repeats, "-" is
            standard input, and with none a sample is sent.
        output: A folder for what arrives, as `SENDER-RECEIVER.bin`, or as `.partial` if frames
            were lost. By default nothing is saved.
        conditions: Of the links; by default AWGN at the scheme's `run_snr_db`.
        progress: Called now and then with the frames done, and their total.

    Returns:
        A list with a `Delivery` for each flow, which has `intact`, `frames`, `frames_lost`,
        `output` and more. For an adaptive network the list has an attribute `traffic`, with the
        `goodput` in bits per second and the `delay` in seconds.

    Example:
        The direct link is too weak, so the relay carries the file:

        >>> from pathlib import Path
        >>> from gnuradio import coopnet
        >>> Path("note.txt").write_text("hello")
        5
        >>> conditions = coopnet.Conditions(snr_db=10, links={"sd": -20})
        >>> (delivery,) = coopnet.run(coopnet.relay.Relay(), "note.txt", "out", conditions)
        >>> delivery.intact, Path("out/source-sink.bin").read_text()
        (True, 'hello')
    """
    network, conditions = described(scheme), conditions or Conditions(scheme.run_snr_db)
    conditions.require_links_of(scheme, network)
    with ExitStack() as stack:
        names = [flow.name for flow in network.flows]
        files = [with_size(file, stack) for file in open_inputs(inputs, names, stack)]
        frames = [
            frames_for(size, payload_bytes_of(network, flow))
            for flow, (_, size) in zip(network.flows, files, strict=True)
        ]
        job = _Job([file for file, _ in files], frames, output, progress, stack)
        if isinstance(network, AdaptiveNetwork):
            return _run_adaptive(network, conditions, job)
        return _run_slots(Simulation(scheme, conditions), job)


class _Job(NamedTuple):
    files: list[IO[bytes]]
    frames: list[int]
    output: PathLike | None
    progress: Callable[[int, int], None]
    stack: ExitStack


def _run_slots(graph: Simulation, job: _Job) -> Deliveries:
    slots, ends = max(job.frames), []
    for flow, file in zip(graph.network.flows, job.files, strict=True):
        reader, inbox = file_reader(file), job.stack.enter_context(closing(Inbox(flow, job.output)))
        packets = packetiser(flow.k, slots)
        graph.connect(reader, packets)
        graph.send(flow, packets)
        inbox.connect(graph, graph.received(flow))
        ends.append((reader, inbox))

    def poll() -> None:
        for reader, inbox in ends:
            if error := reader.error or inbox.error:
                raise error
        job.progress(min(inbox.frames_seen for _, inbox in ends), slots)

    graph.run_to_end(poll)
    deliveries = Deliveries()
    for reader, inbox in ends:
        identical = reader.digest.digest() == inbox.digest
        inbox.publish(trusted=identical)
        payload = payload_bytes_of(graph.network, inbox.flow)
        deliveries.append(delivery_of(inbox.flow, payload, reader.size, inbox.receipt(), identical))
    return deliveries


def _run_adaptive(network: AdaptiveNetwork, conditions: Conditions, job: _Job) -> Deliveries:
    payload, feeders, collectors = network.payload_bytes, {}, {}
    for flow, file in zip(network.flows, job.files, strict=True):
        feeders[flow.name] = Feeder.of(file, payload)
        collectors[flow.name] = job.stack.enter_context(closing(Collector(flow, job.output)))

    def poll() -> None:
        job.progress(sum(each.frames for each in collectors.values()), sum(job.frames))

    nodes, deliveries = SteppedNetwork(network, conditions), Deliveries()
    carrier = Carrier(nodes, feeders, lambda flow, outcome: collectors[flow.name].take(outcome))
    deliveries.traffic = carrier.run(poll)
    for flow, file in zip(network.flows, job.files, strict=True):
        feeder, collector = feeders[flow.name], collectors[flow.name]
        identical = feeder.digest.digest() == collector.digest.digest()
        collector.publish(trusted=identical)
        size = feeder.size - file.tell() + file.seek(0, os.SEEK_END)  # it may have been given up on
        deliveries.append(delivery_of(flow, payload, size, collector.receipt(), identical))
    return deliveries
