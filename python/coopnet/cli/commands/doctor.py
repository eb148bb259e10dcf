# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet doctor`."""

from dataclasses import asdict

from .. import console, health
from ..options import command_with, json_option


@command_with(json_option)
def doctor(as_json: bool) -> int:
    """Check the installation, and say how to mend it.

    The exit status is 1 if the commands cannot work. A warning is about GRC or the virtual air.
    """
    findings = list(health.examine())
    if as_json:
        console.result_json({"findings": [asdict(finding) for finding in findings]})
    for finding in [] if as_json else findings:
        console.result(f"{finding.status:8}{finding.subject:14}{finding.detail}")
        if finding.remedy:
            console.result(f"{'':8}{'to mend it:':14}{finding.remedy}")
    return int(any(finding.status == "error" for finding in findings))
