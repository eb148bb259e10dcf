# SPDX-License-Identifier: GPL-3.0-or-later
"""From a survey's measurements to what is wrong, and the lines that would mend it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...radio.gains import GainRange, Share
from ...radio.receiver import FEWEST_SAMPLES_PER_STEP
from ..testbed import Testbed
from .exchange import Echo
from .host import Host
from .link import Link, settling_error

MARGIN = 1.25
"""On a measured time."""
SEARCH_SAMPLES = 2048
"""What the receiver needs in hand to find a short burst."""
USABLE_SHARE = 0.7
"""Of the sample rate that a host can just take."""
WANTED_LEVEL_DBFS, WANTED_NOISE_DBFS = -18, -60
LOWEST_NOISE_DBFS = -68
"""The steps of a 12-bit converter are at -74."""
MOST_CLIPPED = 1e-3
MOST_COMPRESSION_DB = 0.5
LEAST_SNR_DB = {"robust": -5, "compact": 2}
SPARE_SNR_DB = 6
LARGEST_STEP_DB = 20
"""Of a gain that is raised on a guess."""
USUAL_TX_GAIN = Share(70)
ANTENNAS_APART_DB = 20


@dataclass(frozen=True)
class Finding:
    problem: str
    key: str | None = None
    """In the testbed file, if a line there would mend it."""
    value: str | None = None
    node: str | None = None
    """The node that the key is under. None for a key at the top."""


@dataclass(frozen=True)
class Measurements:
    host: Host | None
    """None until it has been measured."""
    links: Mapping[str, Link]
    """From each node that was heard."""
    echoes: Mapping[str, Echo]
    """From each node that has said how it hears this one."""
    unheard: list[str]
    """The neighbours that were not heard."""
    strangers: list[str]
    """The nodes whose settings differ."""
    noise_dbfs: float | None
    least_turnaround: float | None
    """The least that is safe, in seconds, like the next."""
    least_settling: float | None


def least_turnaround(host: Host | None, sample_rate: float) -> float | None:
    """In seconds. A node also waits for its receiver's search, and for some samples to gather."""
    if host is None or host.latency is None:
        return None
    known = MARGIN * (host.latency + host.computing) + SEARCH_SAMPLES / sample_rate
    return min(known * 4 / 3, known + FEWEST_SAMPLES_PER_STEP / sample_rate)


def least_settling(echoes: Mapping[str, Echo]) -> float | None:
    """In seconds, by the node that hears this one best."""
    best = max(echoes.values(), key=lambda each: each.snr_db, default=None)
    return None if best is None else best.settling


@dataclass(frozen=True)
class Review:
    """Of the `measured` state of `node` in `testbed`, whose gains have these `ranges`."""

    testbed: Testbed
    node: str
    ranges: Mapping[str, GainRange]
    """For "rx", and for "tx" if it sends."""
    measured: Measurements

    def findings(self) -> list[Finding]:
        parts = [self._host(), self._settling(), self._links(), self._receiving(), self._sending()]
        return [each for part in parts for each in part]

    def _host(self) -> Iterator[Finding]:
        host, least = self.measured.host, self.measured.least_turnaround
        settings = self.testbed.schedule.settings
        if host and not host.keeps_up:
            # Halving keeps a rate that the device can do exactly.
            halvings = max(math.ceil(-math.log2(USABLE_SHARE * host.share_of_rate)), 1)
            rate = f"{settings.sample_rate / 2**halvings / 1e6:.10g} MS/s"
            yield Finding("the host does not keep up", "sample_rate", rate)
        elif host and least is None and "tx" in self.ranges:
            yield Finding("bursts are late however early they are sent")
        elif least and least > settings.turnaround:
            problem = f"bursts may be late with a turnaround of {settings.turnaround * 1e3:g} ms"
            yield Finding(problem, "turnaround", f"{math.ceil(least * 1e3)} ms")

    def _settling(self) -> Iterator[Finding]:
        least, pad = self.measured.least_settling, self.testbed.pad(self.node)
        best = max((each.snr_db for each in self.measured.echoes.values()), default=0)
        if least and least * self.testbed.sample_rate > pad + settling_error(best):
            wait = pad / self.testbed.sample_rate * 1e6
            problem = f"its transmitter gets {wait:.3g} us to settle, and needs longer"
            value = f"{math.ceil(MARGIN * least * 1e6)} us"
            yield Finding(problem, "settling", value, self.node)

    def _links(self) -> Iterator[Finding]:
        measured, settings = self.measured, self.testbed.schedule.settings
        for name in measured.strangers:
            yield Finding(f"{name} has other settings: give every node the same file")
        for name in measured.unheard:
            yield Finding(f"{name} is unheard: is its survey running, on this frequency and rate?")
        for name, link in measured.links.items():
            if "tx" in self.ranges and name not in measured.echoes:
                yield Finding(f"{name} has not said that it hears {self.node}")
            yield from _weak_antennas(name, self.node, link)
        ppm = max((abs(each.offset_hz) for each in measured.links.values()), default=0)
        ppm *= 1e6 / settings.frequency / 2
        if ppm > 1.02 * settings.oscillator_ppm + 0.01:
            problem = "a carrier offset is wider than the nodes search"
            yield Finding(problem, "oscillator_ppm", str(math.ceil(MARGIN * ppm)))

    def _gain(self, side: str) -> float:
        return self.ranges[side].decibels(getattr(self.testbed.nodes[self.node], f"{side}_gain"))

    def _change(self, side: str, decibels: float, problem: str) -> Finding:
        gains, gain = self.ranges[side], self._gain(side)
        wanted = min(max(round(gain + decibels), gains.low), gains.high)
        if wanted == gain:
            return Finding(f"{problem}, and {side}_gain is at the end of its range")
        return Finding(problem, f"{side}_gain", f"{wanted:g} dB", self.node)

    def _receiving(self) -> Iterator[Finding]:
        links, noise = self.measured.links, self.measured.noise_dbfs
        room = WANTED_LEVEL_DBFS - max(
            (each.level_dbfs for each in links.values()), default=-math.inf
        )
        if clipping := [name for name, each in links.items() if each.clipped > MOST_CLIPPED]:
            yield self._change("rx", room, f"the receiver clips on {' and '.join(clipping)}")
        elif noise is not None and noise > WANTED_LEVEL_DBFS:
            problem = "noise or interference fills the receiver"
            yield self._change("rx", WANTED_LEVEL_DBFS - noise - LARGEST_STEP_DB, problem)
        elif noise is not None and noise < LOWEST_NOISE_DBFS and room > 3:
            step = min(WANTED_NOISE_DBFS - noise, room, LARGEST_STEP_DB)
            yield self._change("rx", step, "weak signals sink into the converter's steps")

    def _sending(self) -> Iterator[Finding]:
        if "tx" not in self.ranges:
            return
        echoes, burst = self.measured.echoes, self.testbed.schedule.settings.burst or "robust"
        compression = max((each.compression_db for each in echoes.values()), default=0)
        best = max((each.snr_db for each in echoes.values()), default=None)
        below_usual = self.ranges["tx"].decibels(USUAL_TX_GAIN) - self._gain("tx")
        if compression > MOST_COMPRESSION_DB:
            problem = f"the amplifier compresses a burst's peaks by {compression:.1f} dB"
            yield self._change("tx", -3 - 2 * compression, problem)
        elif best is not None and best < LEAST_SNR_DB[burst]:
            problem = f"at {best:.1f} dB, no node hears it well enough for {burst} bursts"
            yield self._change("tx", LEAST_SNR_DB[burst] + SPARE_SNR_DB - best, problem)
        elif best is None and (self.measured.links or self.measured.unheard) and below_usual > 1:
            problem = "no node is known to hear it, and its gain is low"
            yield self._change("tx", min(below_usual, LARGEST_STEP_DB), problem)


def _weak_antennas(sender: str, listener: str, link: Link) -> Iterator[Finding]:
    table = [[-math.inf if snr is None else snr for snr in row] for row in link.antennas_snr_db]
    for node, lines in ((sender, table), (listener, list(zip(*table, strict=True)))):
        best = [max(line) for line in lines]
        for antenna, snr_db in enumerate(best):
            if snr_db < max(best) - ANTENNAS_APART_DB:
                yield Finding(
                    f"from {sender} to {listener}, antenna {antenna} of {node} is far weaker than "
                    "its others: check its cable"
                )
