# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes probe each other, and tell each other what they heard.

They send at random times and need no beacon, since that may be the very thing that fails.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._native import BurstHeader, BurstReceiver, KnownSender, StreamReception
from ...radio.schedule import Schedule
from ...radio.timing_tree import neighbours
from .link import Link, link_of
from .made_up_rounds import Samples
from .probe import LAYOUT, NETWORK, SLOT, HeardProbe, Message, Probes

PROBES_WANTED = 16
"""Of each sender."""
AIR_SHARE = 1 / 6
"""What all nodes' probes take together."""
WIDEST_PPM = 10
"""Of each oscillator: the least that is searched, whatever the testbed says."""
PATIENCE = 8
"""In the times between probes: how long a node stays after another has last asked for more."""
FAREWELLS = 6
NOISE_RUN = 256


@dataclass(frozen=True)
class Echo:
    """How another node hears this one. The fields are those of a `Link`."""

    snr_db: float
    settling: float
    compression_db: float


class Exchange:
    """The part of `node` in a survey of the network that has this `schedule`."""

    def __init__(self, schedule: Schedule, node: str) -> None:
        settings = schedule.settings
        self._schedule, self._node, self._rate = schedule, node, settings.sample_rate
        self._probes = Probes(settings)
        near = neighbours(schedule.round).get(node, set())
        self.expected = [n for n in schedule.nodes if n in near and schedule.transmits(n)]
        """The nodes that it should hear."""
        self._sends, self._has_mute_listeners = (
            schedule.transmits(node),
            len(self.expected) < len(near),
        )
        carrier = settings.frequency / settings.sample_rate
        widest = min(
            max(2e-6 * WIDEST_PPM * carrier, 2 * settings.max_offset), BurstReceiver.widest_offset
        )
        known = {SLOT: KnownSender(LAYOUT)}
        self._receiver = BurstReceiver(NETWORK, known, widest, carrier, schedule.antennas(node))
        self._draws = np.random.default_rng(list(node.encode()))
        self._spacing = self._probes.length * len(schedule.nodes) / AIR_SHARE
        self.window = max(1 << 18, 4 * self._probes.length)
        """The samples that `listen` wants at once."""
        self._heard: dict[str, list[HeardProbe]] = {}
        self._links: dict[str, Link] = {}
        self.echoes: dict[str, Echo] = {}
        self.strangers: set[str] = set()
        """Nodes whose settings differ from ours."""
        self.noise = math.inf
        """The power between bursts, where full scale is 1."""
        self._sent = self._listened = 0
        self._wanted_until = self._sent_when_wanted = 0

    def next_probe(self) -> tuple[Samples, int]:
        """(antennas, samples), and the time from its start to that of the next."""
        nodes, antennas = self._schedule.nodes, self._schedule.antennas(self._node)
        antenna, links = int(self._draws.integers(antennas)), list(self._links.items())
        message = {
            "network": self._schedule.settings.network,
            "node": nodes.index(self._node),
            "antenna": antenna,
        }
        if links:
            subject, link = links[self._sent % len(links)]
            message |= {
                "subject": nodes.index(subject),
                "measured": 1,
                "snr": round(4 * (link.snr_db + 30)),
                "settling": round(link.settling * self._rate),
                "compression": round(10 * link.compression_db),
            }
        probe = np.zeros((antennas, self._probes.length), np.complex64)
        sequence = self._sent % BurstHeader.sequences
        probe[antenna] = self._probes.make(Message(**message), sequence, self.satisfied)
        self._sent += 1
        return probe, round(self._spacing * self._draws.uniform(0.5, 1.5))

    def listen(self, samples: Samples) -> None:
        """To an unbroken run of (antennas, samples)."""
        runs = samples[:, : samples.shape[1] // NOISE_RUN * NOISE_RUN]
        powers = runs.reshape(len(samples), -1, NOISE_RUN).var(axis=2).max(axis=0)
        self.noise = min(self.noise, float(np.median(powers)))
        self._listened += samples.shape[1]
        self._receiver.restart(0)
        for burst in self._receiver.receive(samples):
            first = burst.start - self._probes.lead_in
            whole = samples[:, max(first, 0) : first + self._probes.length]
            if len(burst.reception.symbols) and whole.shape[1] == self._probes.length:
                self._hear(whole, burst.reception)
        if not self.satisfied:
            self._sent_when_wanted = self._sent

    def _hear(self, samples: Samples, reception: StreamReception) -> None:
        nodes, message = self._schedule.nodes, Message.unpacked(reception.header.fields)
        sender = nodes[message.node] if message.node < len(nodes) else f"node {message.node + 1}"
        if message.network != self._schedule.settings.network:
            self.strangers.add(sender)
        if sender == self._node or sender not in nodes:
            return  # a radio also hears itself
        if not reception.header.finished:
            self._wanted_until = self._listened + round(PATIENCE * self._spacing)
        if message.measured and message.subject == nodes.index(self._node):
            self.echoes[sender] = Echo(
                message.snr / 4 - 30, message.settling / self._rate, message.compression / 10
            )
        if sender not in self._links:
            self._heard.setdefault(sender, []).append(self._probes.read(samples, reception))
            if len(self._heard[sender]) >= PROBES_WANTED * self._schedule.antennas(sender):
                self._links[sender] = self._link_from(sender)

    def _link_from(self, sender: str) -> Link:
        antennas, longest = self._schedule.antennas(sender), self._probes.longest_settling
        return link_of(self._heard[sender], antennas, longest, self._rate)

    def links(self) -> dict[str, Link]:
        """From each node that was heard at all."""
        return {name: self._links.get(name) or self._link_from(name) for name in self._heard}

    @property
    def awaited(self) -> list[str]:
        """The neighbours that it has not measured, or that have not measured it."""
        return [
            name
            for name in self.expected
            if name not in self._links or (self._sends and name not in self.echoes)
        ]

    @property
    def satisfied(self) -> bool:
        return not self.awaited

    @property
    def done(self) -> bool:
        """Whether it has all that it needs, and no other node still needs it."""
        if not (self.satisfied and self._sends):
            return self.satisfied
        said = self._sent - self._sent_when_wanted >= FAREWELLS
        return said and self._listened > self._wanted_until and not self._has_mute_listeners
