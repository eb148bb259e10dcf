# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet node`."""

import json
import os
from dataclasses import asdict
from pathlib import Path

import click

from ...base.pending_file import replace_text
from ...base.values import whole_number
from ...experiments.transfer.inbox import Receipt
from ...packets.message_queue import QUEUE_BYTES
from ...radio.link_quality import LinkQuality
from ...testbed.node import Node, NodeReport
from ...testbed.quantities import SECONDS, quantity
from ...testbed.testbed_file import load_testbed
from .. import console
from ..network_table import message_lines, network_lines
from ..options import command_with, json_option
from ..tables import relayed_lines
from .run import FRAMES_LOST, list_runs


def _quality(sender: str, heard: LinkQuality) -> str:
    if heard.snr_db is None or heard.offset_hz is None:
        return f"{sender} unheard"
    late = "" if heard.lateness is None else f" {heard.lateness:+.0f} samples"
    return f"{sender} {heard.snr_db:.1f} dB {heard.offset_hz / 1e3:+.2f} kHz{late}"


def _status_line(report: NodeReport) -> str:
    parts = [report.state, *(_quality(*each) for each in report.heard.items())]
    parts += [f"sent {report.frames_sent}"] * (report.frames_sent > 0)
    parts += [f"got {r.frames - r.frames_lost}, lost {r.frames_lost}" for r in report.received]
    parts += [f"{kind} {fault.count}" for kind, fault in report.faults.items()]
    return " | ".join(parts)


def _tables(report: NodeReport) -> list[str]:
    return [*network_lines(report.network), *message_lines(report.messages)]


def _plain(value: object) -> object:
    """For JSON. It is many times faster than asdict, which a running node would feel."""
    return os.fspath(value) if isinstance(value, Path) else vars(value)


def _print_receipt(receipt: Receipt) -> None:
    if receipt.intact:
        console.result(f"  from {receipt.sender}: all {receipt.bytes_delivered:,} bytes, intact")
    else:
        end = "" if receipt.ended else "; the end of the file never came"
        start = "" if receipt.began else "; the file had begun before this node did"
        console.result(f"  from {receipt.sender}: {receipt.bytes_delivered:,} bytes{start}{end}")
    if receipt.lost:
        console.result(f"  lost frames: {list_runs(receipt.lost)}")
    if receipt.output:
        console.result(f"  saved as {receipt.output}")


def _print_summary(report: NodeReport) -> None:
    console.result(f"{report.node}: {report.state} after {report.radio_seconds:.1f} s on the radio")
    if report.frames_sent:
        console.result(f"  sent {report.frames_sent:,} frames")
    for sender, heard in report.heard.items():
        counts = f", {heard.bursts:,} bursts, {heard.missed:,} missed" if heard.bursts else ""
        console.result(f"  {_quality(sender, heard)}{counts}")
    for kind, fault in report.faults.items():
        console.result(f"  {kind} ({fault.count:,} times): {fault.message}")
    for receipt in report.received:
        _print_receipt(receipt)
    for line in relayed_lines(report.traffic.relayed if report.traffic else {}):
        console.result(f"  {line}")
    for line in _tables(report):
        console.result(f"  {line}")


@command_with(json_option)
@click.argument("file")
@click.argument("name")
@click.option(
    "--input",
    "inputs",
    metavar="FILE|-",
    multiple=True,
    help="What to send; - is standard input.  [default: a sample; in sensor-net, it only relays]",
)
@click.option("--output", metavar="DIR", help="Where to save what arrives.")
@click.option(
    "--udp-in",
    metavar="[PEER=][HOST:]PORT",
    multiple=True,
    help="Send the datagrams that come to this port, on loopback unless HOST is given.",
)
@click.option(
    "--udp-out",
    metavar="[PEER=]HOST:PORT",
    multiple=True,
    help="Pass the messages that arrive on to this address.",
)
@click.option("--tun", metavar="IFACE", help="Carry the IP packets of this TUN interface.")
@click.option(
    "--queue",
    metavar="BYTES",
    help=f"The most bytes of messages that wait for each peer.  [default: {QUEUE_BYTES}]",
)
@click.option("--record", metavar="NAME", help="Record what the radio receives, as SigMF.")
@click.option(
    "--replay",
    metavar="NAME",
    help="Listen to a SigMF recording or archive, or a raw file, not to the radio.",
)
@click.option("--timeout", metavar="SECONDS", help="Give up after so long out of touch.")
@click.option("--status-file", metavar="FILE", help="Keep the live status in this JSON file.")
@click.option("--parent", type=int, hidden=True)
def node(
    file: str,
    name: str,
    inputs: tuple[str, ...],
    output: str | None,
    udp_in: tuple[str, ...],
    udp_out: tuple[str, ...],
    tun: str | None,
    queue: str | None,
    record: str | None,
    replay: str | None,
    timeout: str | None,
    status_file: str | None,
    parent: int | None,
    as_json: bool,
) -> int:
    """Run the node NAME of the testbed in FILE, on its radio.

    Nodes start in any order, and a sender waits until it hears the beacon. The exit status is 0
    if the node did its part, 1 if frames were lost or it timed out, and 2 for bad usage or input.

    With --udp-in, --udp-out or --tun it runs until it is stopped. A node with several peers takes
    one address for all of them, or one for each, as in --udp-out sensor2=127.0.0.1:5002.
    """
    testbed = load_testbed(file)
    seconds = None if timeout is None else quantity("timeout", timeout, SECONDS, "0 s", "1e9 s")
    said: set[str] = set()
    messages = udp_in, udp_out, tun, None if queue is None else whole_number("--queue", queue)
    with Node(testbed, name.lower(), inputs, output, record, replay, seconds, *messages) as running:
        for notice in running.notices:
            console.notice(notice)
        try:
            with console.status_lines() as show:

                def progress(report: NodeReport) -> None:
                    if parent is not None and os.getppid() != parent:
                        raise KeyboardInterrupt  # the `coopnet run` that started us was killed
                    for kind in report.faults.keys() - said:
                        said.add(kind)
                        console.notice(f"Warning: {report.faults[kind].message}")
                    show([_status_line(report), *_tables(report)])
                    if status_file:
                        replace_text(Path(status_file), json.dumps(report, default=_plain))

                report = running.run(progress)
        except KeyboardInterrupt:
            _conclude(running.report(), as_json)
            raise
    _conclude(report, as_json)
    return 0 if report.succeeded else FRAMES_LOST


def _conclude(report: NodeReport, as_json: bool) -> None:
    if as_json:
        console.result_json(asdict(report))
    else:
        _print_summary(report)
