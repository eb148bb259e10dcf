# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the gateway that a node's options ask for."""

from collections.abc import Sequence
from contextlib import ExitStack

from ...packets.message_queue import QUEUE_BYTES
from ..testbed import Testbed
from .addresses import addresses_by_peer
from .gateway import Gateway
from .tun import TunGateway
from .udp import UdpGateway


def _listed(texts: Sequence[str] | str | int) -> list[str]:
    return [str(each) for each in ([texts] if isinstance(texts, str | int) else texts)]


def open_gateway(
    testbed: Testbed,
    node: str,
    files: ExitStack,
    udp_in: Sequence[str] | str,
    udp_out: Sequence[str] | str,
    tun: str | None,
    queue: int | None,
) -> Gateway | None:
    """None for a node that carries no messages. It leaves what it opens to `files` to close."""
    receivers, senders = testbed.receivers_of(node), testbed.senders_to(node)
    inputs, outputs = _listed(udp_in), _listed(udp_out)
    if queue is not None and not inputs and tun is None:
        raise ValueError("--queue needs --udp-in or --tun")
    queue = QUEUE_BYTES if queue is None else queue
    if tun is not None:
        if inputs or outputs:
            raise ValueError("--tun takes all of a node's flows; send UDP through its interface")
        if not (peers := [each for each in receivers if each in senders]):
            raise ValueError(
                f"--tun needs traffic both ways, which {node} of {testbed.scheme.name} does not "
                "have; sensor-net's nodes do, and the ends of two-way, soft-nc and pnc"
            )
        return TunGateway(files, tun, peers, queue)
    if inputs and not receivers:
        raise ValueError(f"{node} sends nothing of its own, so it takes no --udp-in")
    if outputs and not senders:
        raise ValueError(f"nothing is sent to {node}, so it has no --udp-out")
    if not (inputs or outputs):
        return None
    listened = addresses_by_peer("--udp-in", inputs, receivers)
    return UdpGateway(files, listened, addresses_by_peer("--udp-out", outputs, senders), queue)
