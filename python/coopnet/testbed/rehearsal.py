# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending files over the virtual air, with each node in a process of its own."""

import filecmp
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from ..base.references import Reference
from ..base.running import POLL_SECONDS
from ..base.values import PathLike, choice
from ..channels.model import SETTINGS
from ..experiments.transfer.inbox import OutputFile, Receipt
from ..experiments.transfer.transfer import Delivery, delivery_of, frames_for, payload_bytes_of
from ..network.description import Flow
from ..network.finding import findable_name
from ..network.scheme import Scheme, described
from ..network.settings import changed_settings
from ..packets.files import open_inputs
from ..radio.schedule import RadioSettings
from ..radio.virtual_air import AIR_CLOCKS, VirtualAir
from ..radio.virtual_hardware import HARDWARE, REFERENCE_GAINS
from ..simulation.conditions import Conditions
from ..simulation.traffic import Traffic
from .document import LocatedError
from .testbed import VIRTUAL, Testbed
from .testbed_file import FORMAT_VERSION, load_testbed

STRONGEST_LINK_DB = 40.0
"""Much more would clip the receivers, where a simulation has a perfect link."""
SAMPLE_RATE = 1e6
TIMEOUT_ROUNDS = 100
ADAPTIVE_TIMEOUT = 10
"""Seconds. A sender among many on weak links waits several for its turn."""
ROLL_CALL_SECONDS = 2
SECONDS_TO_FINISH = 2
SECONDS_TO_STOP = 20
PACKAGES = Path(__file__).resolve().parents[3]


@dataclass(frozen=True)
class Rehearsal:
    """What `rehearse` did.

    Attributes:
        deliveries: One for each flow, as from `run`.
        nodes: Each node's summary by its name, as `coopnet node --json` gives it.
        sample_rate: Per second.
        clock, hardware: As they were asked for.
    """

    deliveries: list[Delivery]
    nodes: dict[str, dict[str, Any]]
    sample_rate: float = SAMPLE_RATE
    clock: str = VirtualAir.clock
    hardware: str = "ideal"

    @property
    def goodput(self) -> float:
        """Delivered bits per second of air time, with every overhead counted."""
        seconds = max(float(node["sending_seconds"]) for node in self.nodes.values())
        return 8 * sum(each.bytes_delivered for each in self.deliveries) / seconds if seconds else 0

    @property
    def traffic(self) -> Traffic | None:
        """Of an adaptive network. A delay here lasts until the packet is acknowledged."""
        parts = [Traffic(**node["traffic"]) for node in self.nodes.values() if node["traffic"]]
        bits = 8 * sum(each.bytes_delivered for each in self.deliveries)
        whole = Traffic(bits=bits, seconds=bits / self.goodput) if self.goodput else Traffic()
        return sum(parts, whole) if parts else None

    @property
    def bits_per_sample(self) -> float:
        """The goodput over the sample rate."""
        return self.goodput / self.sample_rate


def _as_written(value: object) -> object:
    return value.loadable if isinstance(value, Reference) else value


def _write_testbed(
    path: Path, scheme: Scheme, conditions: Conditions, radio: dict[str, Any], air: dict[str, Any]
) -> Testbed:
    network = described(scheme, on_air=True)
    links = {n: min(db, STRONGEST_LINK_DB) for n, db in conditions.links_db(network.round).items()}
    fading = {name: value for name in SETTINGS if (value := getattr(conditions, name)) is not None}
    gains = {name: f"{share.percent:g} %" for name, share in REFERENCE_GAINS.items()}
    document = {
        "version": FORMAT_VERSION,
        "scheme": findable_name(type(scheme)),
        "settings": {name: _as_written(value) for name, value in changed_settings(scheme).items()},
        "frequency": "2.4 GHz",
        **radio,
        "roll_call": ROLL_CALL_SECONDS,
        "nodes": {name: {"device": VIRTUAL, **gains} for name in network.nodes},
        "virtual_air": {
            "links": links,
            "channel": _as_written(conditions.channel),
            **fading,
            "seed": conditions.seed,
            **air,
            "speed": 0,
            "start_together": True,
        },
    }
    path.write_text(yaml.safe_dump(document))
    try:
        return load_testbed(path)
    except LocatedError as error:  # the user never saw this file
        raise ValueError(error.cause) from None


class _NodeProcess:
    def __init__(self, folder: Path, name: str, options: list[str]) -> None:
        self.name, self.frames_sent = name, 0
        self.idle_seconds = 0.0
        """The air time since it last sent or received a frame."""
        self._frames, self._busy_at = 0, 0.0
        self._summary, self._log = folder / f"{name}.json", folder / f"{name}.log"
        self._status = folder / f"{name}.status"
        arguments = ["node", str(folder / "testbed.yaml"), name, "--json", *options]
        arguments += ["--status-file", str(self._status), "--parent", str(os.getpid())]
        start = (
            f"import sys; sys.path[0] = {str(PACKAGES)!r}; import coopnet_launcher as c; c.main()"
        )
        with self._summary.open("wb") as summary, self._log.open("wb") as log:
            # In a session of its own, so that Ctrl-C reaches it once, from us.
            self._process = subprocess.Popen(
                [sys.executable, "-c", start, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=summary,
                stderr=log,
                start_new_session=True,
            )

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def read_status(self) -> None:
        with suppress(FileNotFoundError):
            status = json.loads(self._status.read_text())
            self.frames_sent = status["frames_sent"]
            frames = self.frames_sent + sum(each["frames"] for each in status["received"])
            if frames != self._frames:
                self._frames, self._busy_at = frames, status["radio_seconds"]
            self.idle_seconds = status["radio_seconds"] - self._busy_at

    def summary(self) -> dict[str, Any]:
        with suppress(json.JSONDecodeError):
            return dict(json.loads(self._summary.read_text()))
        lines = self._log.read_text(errors="replace").splitlines() or ["it left no message"]
        failure = ValueError if self._process.returncode == 2 else RuntimeError
        raise failure(f"node {self.name} failed: {lines[-1].removeprefix('Error: ')}")

    def close(self) -> None:
        self._process.send_signal(signal.SIGTERM)
        try:
            self._process.wait(SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()


def _watch(
    processes: list[_NodeProcess],
    senders: set[str],
    patience: float,
    progress: Callable[[int], None],
) -> None:
    """Returns when the senders are done, and the others are too or have had time to be.

    A sender may await a file that never comes. It is done after `patience` seconds of air time.
    """
    deadline = float("inf")
    while any(process.running for process in processes) and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
        sending = [process for process in processes if process.name in senders]
        for process in sending:
            process.read_status()
        progress(max(process.frames_sent for process in sending))
        for process in processes:
            if not process.running:
                process.summary()  # raises if it failed
        if not any(each.running and each.idle_seconds < patience for each in sending):
            deadline = min(deadline, time.monotonic() + SECONDS_TO_FINISH)


def _collect(
    flow: Flow, payload: int, sent: Path, summary: dict[str, Any], output: OutputFile | None
) -> Delivery:
    received = (each for each in summary["received"] if each["sender"] == flow.sender.node)
    fields = next(received, vars(Receipt(flow.sender.node, False, False, 0, 0, 0, [], None)))
    receipt = Receipt(**fields | {"lost": [tuple(run) for run in fields["lost"]], "output": None})
    arrived = fields["output"]
    identical = arrived is not None and filecmp.cmp(sent, arrived, shallow=False)
    if output:
        with Path(arrived or os.devnull).open("rb") as file:
            shutil.copyfileobj(file, output.file)
        receipt = replace(receipt, output=output.publish_as(receipt.intact and identical))
    return delivery_of(flow, payload, sent.stat().st_size, receipt, identical)


def rehearse(
    scheme: Scheme,
    inputs: Sequence[PathLike] | PathLike = (),
    output: PathLike | None = None,
    conditions: Conditions | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    turnaround: float | str = RadioSettings.turnaround,
    latency: float | str = VirtualAir.latency,
    sample_rate: float | str = SAMPLE_RATE,
    clock: str = VirtualAir.clock,
    hardware: str = "ideal",
) -> Rehearsal:
    """Like `run`, but through gr-uhd and the virtual air, at 2.4 GHz.

    Each node is a process of its own, and each link has three paths.

    Args:
        scheme: What the nodes are.
        inputs: The files to send, one for each flow.
        output: The folder in which to save what arrives.
        conditions: The links' SNRs, their fading and the seed.
        progress: Called with the frames sent so far, and their total.
        turnaround: The time that a host gets to answer, in seconds or as "15 ms".
        latency: From a sample's arrival to the earliest burst that can answer it, likewise.
        sample_rate: Per second, or as "2 MS/s".
        clock: "stepped" stops time while a node computes. "wall" waits for nobody.
        hardware: "ideal", or "b200" for radios with a B200's flaws.

    Returns:
        A `Rehearsal`. Its `deliveries` are what `run` returns, `nodes` has each node's summary,
        and `goodput` is in bits per second of air time.
    """
    clock, hardware = choice("clock", clock, AIR_CLOCKS), choice("hardware", hardware, HARDWARE)
    radio = {"sample_rate": str(sample_rate), "turnaround": str(turnaround)}
    air = {"latency": str(latency), "clock": clock, "hardware": hardware}
    conditions = conditions or Conditions(scheme.run_snr_db)
    conditions.require_links_of(scheme)
    if conditions.pilots:
        raise ValueError("pilots is for simulation: on the air, every burst has pilots of its own")
    network = described(scheme, on_air=True)
    flows, payloads = network.flows, [payload_bytes_of(network, flow) for flow in network.flows]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="coopnet-")))
        testbed = _write_testbed(folder / "testbed.yaml", scheme, conditions, radio, air)
        options: dict[str, list[str]] = {name: [] for name in testbed.schedule.nodes}
        sent = [folder / f"{flow.name}.sent" for flow in flows]
        timeout = max(TIMEOUT_ROUNDS * testbed.schedule.period / testbed.sample_rate, 2)
        timeout = ADAPTIVE_TIMEOUT if testbed.is_adaptive else timeout
        for flow, path, file in zip(
            flows, sent, open_inputs(inputs, [each.name for each in flows], stack), strict=True
        ):
            with path.open("wb") as copy:
                shutil.copyfileobj(file, copy)
            options[flow.sender.node] += ["--input", str(path), "--timeout", f"{timeout:.3f}"]
            options[flow.receiver.node] += ["--output", str(folder)]
        total = max(frames_for(p.stat().st_size, n) for n, p in zip(payloads, sent, strict=True))
        outputs = [
            None if output is None else stack.enter_context(closing(OutputFile(Path(output), flow)))
            for flow in flows
        ]

        with ExitStack() as running:
            processes = [
                running.enter_context(closing(_NodeProcess(folder, name, own)))
                for name, own in options.items()
            ]
            senders = {flow.sender.node for flow in flows}
            patience = ROLL_CALL_SECONDS + timeout
            _watch(processes, senders, patience, lambda done: progress(done, total))

        summaries = {process.name: process.summary() for process in processes}
        deliveries = [
            _collect(flow, payload, path, summaries[flow.receiver.node], out)
            for flow, payload, path, out in zip(flows, payloads, sent, outputs, strict=True)
        ]
        for summary in summaries.values():
            del summary["received"]  # it names our temporary files; the deliveries say the same
        return Rehearsal(deliveries, summaries, testbed.sample_rate, clock, hardware)
