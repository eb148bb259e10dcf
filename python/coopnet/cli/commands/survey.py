# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet survey`."""

from dataclasses import asdict

import click

from ...testbed.quantities import SECONDS, quantity
from ...testbed.survey.findings import Finding, Measurements
from ...testbed.survey.link import Link
from ...testbed.survey.survey import DEFAULT_TIMEOUT, Survey, SurveyReport
from ...testbed.testbed_file import load_testbed
from .. import console
from ..options import command_with, json_option

FAULTS_FOUND = 1


def _print_host(measured: Measurements) -> None:
    if (host := measured.host) is None:
        return
    verdict = "keeps up" if host.keeps_up else "does not keep up"
    console.result(f"  host: {verdict}, with {host.cores:.2f} cores and {host.overflows} overflows")
    if host.latency is not None and measured.least_turnaround is not None:
        console.result(
            f"  least safe turnaround: {measured.least_turnaround * 1e3:.1f} ms "
            f"(the radio's latency is {host.latency * 1e3:.1f} ms, "
            f"and computing {host.computing * 1e3:.1f} ms)"
        )
    if measured.least_settling is not None:
        console.result(f"  least safe settling: {measured.least_settling * 1e6:.0f} us")


def _print_link(sender: str, link: Link) -> None:
    console.result(
        f"  from {sender}: {link.snr_db:.1f} dB, {link.offset_hz / 1e3:+.2f} kHz, "
        f"{link.level_dbfs:.0f} dBFS, {link.clipped:.1%} clipped"
    )
    rows = link.antennas_snr_db
    for antenna, row in enumerate(rows if len(rows) * len(rows[0]) > 1 else []):
        snrs = ", ".join("unheard" if snr is None else f"{snr:.1f} dB" for snr in row)
        console.result(f"    its antenna {antenna}, at each of ours: {snrs}")


def _print_lines(node: str, findings: list[Finding]) -> None:
    top = [f"{each.key}: {each.value}" for each in findings if each.key and not each.node]
    own = [f"    {each.key}: {each.value}" for each in findings if each.key and each.node]
    if top or own:
        console.result("Change these lines in the testbed file, on every computer:")
    for line in [*top, *(["nodes:", f"  {node}:"] if own else []), *own]:
        console.result(line)


def _conclude(report: SurveyReport, as_json: bool) -> None:
    if as_json:
        console.result_json(asdict(report))
        return
    console.result(f"{report.node}:")
    _print_host(report.measured)
    for sender, link in report.measured.links.items():
        _print_link(sender, link)
    for listener, echo in report.measured.echoes.items():
        console.result(f"  to {listener}: {echo.snr_db:.1f} dB")
    for finding in report.findings:
        console.result(f"Problem: {finding.problem}")
    _print_lines(report.node, report.findings)
    if not report.findings:
        console.result("Nothing needs to change.")


@command_with(json_option)
@click.argument("file")
@click.argument("name")
@click.option(
    "--timeout",
    metavar="SECONDS",
    default=f"{DEFAULT_TIMEOUT:g}",
    show_default=True,
    help="The longest that it probes for the other nodes.",
)
def survey(file: str, name: str, timeout: str, as_json: bool) -> int:
    """Measure the host, radio and links of the node NAME of the testbed in FILE.

    Run it on every node at once, before `coopnet node`. It transmits. The exit status is 0 if all
    is well, 1 if it found a problem, and 2 for bad usage or input.
    """
    seconds = quantity("timeout", timeout, SECONDS, "0 s", "86400 s")
    running = Survey(load_testbed(file), name.lower(), seconds)
    try:
        with console.status_lines() as show:
            report = running.run(lambda line: show([line]))
    except KeyboardInterrupt:
        _conclude(running.report(), as_json)
        raise
    _conclude(report, as_json)
    return FAULTS_FOUND if report.findings else 0
