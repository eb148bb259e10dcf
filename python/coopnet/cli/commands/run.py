# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet run`."""

from collections import Counter
from dataclasses import asdict, replace
from typing import Any

import click

from ...base.values import choice
from ...experiments.transfer import transfer
from ...network.adaptive import AdaptiveNetwork
from ...network.scheme import Scheme, described
from ...simulation.simulation import assumptions_of
from ...simulation.traffic import Traffic
from ...testbed.rehearsal import Rehearsal, rehearse
from .. import console
from ..options import describe, per_scheme, pop_conditions, pop_settings, text_option
from ..tables import traffic_lines

FRAMES_LOST = 1
MOST_RUNS_SHOWN = 20
MOST_LINKS_SHOWN = 8

OPTIONS = [
    click.Option(
        ["--input", "inputs"],
        metavar="FILE",
        multiple=True,
        help="What each flow sends, in order; a shorter list repeats.  [default: a sample]",
    ),
    text_option("--output", "DIR", "Where to save what arrives."),
    text_option("--radio", "off|virtual", "'virtual' runs each node on a virtual USRP.", "off"),
    text_option("--turnaround", "TIME", "With a radio: the time that a host gets to answer."),
    text_option("--latency", "TIME", "With a radio: the latency of each host, such as 5ms."),
    text_option("--sample-rate", "RATE", "With a radio: such as 2MS/s.  [default: 1MS/s]"),
    text_option(
        "--clock",
        "stepped|wall",
        "With a radio: 'wall' runs in real time, and waits for no node.  [default: stepped]",
    ),
    text_option(
        "--hardware", "ideal|b200", "With a radio: 'b200' has that one's flaws.  [default: ideal]"
    ),
]
RADIO_OPTIONS = ("turnaround", "latency", "sample_rate", "clock", "hardware")
RADIO_RESULTS = ("sample_rate", "clock", "hardware", "goodput", "bits_per_sample", "nodes")


def list_runs(runs: list[tuple[int, int]]) -> str:
    shown = [str(a) if a == b else f"{a}-{b}" for a, b in runs[:MOST_RUNS_SHOWN]]
    more = len(runs) > len(shown)
    return ", ".join(shown) + (", and more that --json lists" if more else "")


def print_delivery(delivery: transfer.Delivery) -> None:
    route = f"{delivery.sender} -> {delivery.receiver}"
    frames = f"{delivery.frames:,} frame{'s' * (delivery.frames != 1)}"
    if delivery.intact:
        console.result(f"{route}: all {delivery.bytes_sent:,} bytes arrived intact, in {frames}")
    else:
        console.result(
            f"{route}: {delivery.frames_lost:,} of {frames} lost; "
            f"{delivery.bytes_delivered:,} of {delivery.bytes_sent:,} bytes arrived"
        )
        console.result(f"  lost frames: {list_runs(delivery.lost)}")
    if delivery.output:
        console.result(f"  saved as {delivery.output}")
        other = delivery.output.with_suffix(".partial" if delivery.intact else ".bin")
        if other.exists():
            console.result(f"  {other} is from an earlier run")


def print_radio(summary: dict[str, Any]) -> None:
    node = summary["node"]
    heard = [
        f"{sender} at {each['snr_db']:.1f} dB, {each['offset_hz'] / 1e3:+.1f} kHz"
        for sender, each in summary["heard"].items()
        if each["bursts"]
    ]
    console.result(f"{node} heard {'; '.join(heard) or 'nobody'}")
    if summary["state"] == "timed out":
        console.result(f"  {node} gave up waiting for the beacon")
    for kind, fault in summary["faults"].items():
        console.result(f"  {kind} ({fault['count']:,} times): {fault['message']}")


def _print_set_up(scheme: str, channel: str, links: dict[str, float]) -> None:
    usual, count = Counter(links.values()).most_common(1)[0]
    shown = {name: db for name, db in links.items() if db != usual or count <= MOST_LINKS_SHOWN}
    listed = [f"{name} {round(snr_db, 2):g} dB" for name, snr_db in shown.items()]
    if len(shown) < len(links):
        listed.append(f"{count} {'other ' * bool(shown)}links {round(usual, 2):g} dB")
    console.result(f"{scheme}, {channel}, Es/N0: {', '.join(listed)}")


def _goodput_line(rehearsal: Rehearsal) -> str:
    goodput = f"goodput: {rehearsal.goodput / 1e3:.1f} kb/s of air time"
    return f"{goodput}, {rehearsal.bits_per_sample:.3g} bits per sample"


def _traffic_lines(traffic: Traffic | None) -> list[str]:
    lines = traffic_lines(traffic)
    if traffic and lines:
        lines[0] = f"throughput: {traffic.throughput:.3g} bits per channel use; {lines[0]}"
    return lines


def _options(scheme: type[Scheme]) -> list[click.Option]:
    links_left = "Mean Es/N0 of the links that --link leaves."
    return [*OPTIONS, text_option("--snr", "DB", links_left, f"{scheme.run_snr_db:g}")]


@per_scheme("run", _options)
def run(scheme_class: type[Scheme], options: dict[str, Any]) -> int:
    """Send files through a scheme's network.

    What arrives goes to DIR/<sender>-<receiver>.bin, or to .partial if frames were lost.
    The exit status is 0 if all arrived, 1 if frames were lost, and 2 for bad usage or input.
    """
    scheme = scheme_class(**pop_settings(scheme_class, options))
    conditions = replace(pop_conditions(options), snr_db=options["snr"])
    on_air = choice("radio", options["radio"], ["off", "virtual"]) == "virtual"
    radio = {name: options[name] for name in RADIO_OPTIONS if options[name]}
    if radio and not on_air:
        raise ValueError(f"--{next(iter(radio)).replace('_', '-')} needs --radio virtual")
    nodes, traffic = {}, None
    with console.progress_bar("sending") as progress:
        arguments = (scheme, options["inputs"], options["output"], conditions, progress)
        if on_air:
            rehearsal = rehearse(*arguments, **radio)
            deliveries, nodes, traffic = rehearsal.deliveries, rehearsal.nodes, rehearsal.traffic
        else:
            deliveries = simulated = transfer.run(*arguments)
            traffic = simulated.traffic

    intact = all(delivery.intact for delivery in deliveries)
    network = described(scheme, on_air)
    links = conditions.links_db(network.round)
    per_round = {"messages": len(network.flows), "slots": network.slot_count}
    if isinstance(network, AdaptiveNetwork):
        per_round = {}
    if options["as_json"]:
        flows = [asdict(delivery) for delivery in deliveries]
        report = {"links_db": links, **per_round, "intact": intact, "flows": flows} | (
            {name: getattr(rehearsal, name) for name in RADIO_RESULTS}
            if on_air
            else {"assumptions": assumptions_of(network, conditions)}
        )
        report |= traffic.report() if traffic else {}
        console.result_json(describe(scheme, conditions) | report)
    else:
        _print_set_up(scheme.name, f"{conditions.channel}{' on three paths' * on_air}", links)
        if len(network.flows) > 1 and per_round:
            console.result("each round: {messages} messages in {slots} slots".format(**per_round))
        for summary in nodes.values():
            print_radio(summary)
        for delivery in deliveries:
            print_delivery(delivery)
        for line in (
            [_goodput_line(rehearsal)] if on_air and not traffic else _traffic_lines(traffic)
        ):
            console.result(line)
    return 0 if intact else FRAMES_LOST
