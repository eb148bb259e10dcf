# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes the virtual air to its SoapySDR driver, in one node's device arguments."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from .._native import BurstLayout
from ..base.references import Reference
from ..channels.model import CHANNELS, ChannelModel, make_channel
from ..simulation.conditions import link_keys
from .schedule import Schedule
from .virtual_hardware import HARDWARE, Hardware

DRIVER_FOLDER = Path(__file__).resolve().parent / "soapy"
NOISE_RMS = 1e-3
MAX_LATENCY = 1 << 18
MAX_BUFFER = 1 << 18
AIR_CLOCKS = ("stepped", "wall")
MAX_DELAY = 1 << 12
MAX_CHANNELS = 8
FADES_PER_LINK = 2**14
"""The bursts after which a user's model repeats."""
FADES_PER_BLOCK = 256
MISHAPS = ("drop", "dc", "gain")
THREE_PATHS = ((0.0, 0.0), (1.3, -4.0), (3.0, -8.0))
"""Delays in samples, and powers in dB."""


@dataclass(frozen=True)
class AirLink:
    """Each pair of antennas that it joins gets these paths, with phases of its own."""

    snr_db: float = 15.0
    delay: float | None = None
    """In samples. None draws one of up to 3."""
    paths: Sequence[tuple[float, float]] = THREE_PATHS


@dataclass(frozen=True)
class Mishap:
    kind: str
    start: float
    """In seconds of air time, like the duration."""
    duration: float
    amount: float = 0.0
    """Of full scale for `dc`; in dB for `gain`."""


@dataclass(frozen=True)
class AirNode:
    ppm: float | None = None
    """None draws one within the oscillators' tolerance."""
    mishaps: Sequence[Mishap] = ()
    hardware: Hardware | None = None
    """None takes the air's."""


@dataclass(frozen=True)
class VirtualAir:
    links: Mapping[str, AirLink] = field(default_factory=dict)
    nodes: Mapping[str, AirNode] = field(default_factory=dict)
    latency: float = 0.005
    channel: str = "awgn"
    seed: int = 0
    speed: float = 1.0
    start_together: bool = False
    fading: Mapping[str, float] = field(default_factory=dict)
    """The settings of the `channel`. A Doppler shift is in cycles per sample."""
    hardware: Hardware = HARDWARE["ideal"]
    clock: str = "stepped"
    buffer: int = 1 << 16
    """The samples that a host may fall behind the wall clock."""

    def hardware_of(self, node: str) -> Hardware:
        """The figures of the device of `node`."""
        return self.nodes.get(node, AirNode()).hardware or self.hardware

    def waits_for_nodes(self, begun: bool) -> bool:
        """Whether its time may stand still for a node, before or after it has `begun`."""
        return self.clock == "stepped" or (self.start_together and not begun)

    def _draws(self, purpose: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, *purpose.encode()])

    def ppm(self, node: str, schedule: Schedule) -> float:
        given = self.nodes.get(node, AirNode()).ppm
        tolerance = schedule.settings.oscillator_ppm
        return float(self._draws(node).uniform(-tolerance, tolerance)) if given is None else given

    def _links(self, node: str, schedule: Schedule) -> list[str]:
        """What `node` hears. A link serves both directions, unless the other has its own."""
        names = {p.node: name for t in schedule.sent_by(node) for p, name in t.listeners.items()}
        for heard in schedule.heard_by(node):
            names |= {each.sender.node: each.listeners[heard.port] for each in heard.transmissions}
        return [
            _joined(
                schedule.nodes.index(other),
                theirs,
                ours,
                self.channel in CHANNELS and self.channel != "awgn",
                *self._paths(name, (other, theirs), (node, ours), schedule),
            )
            for other, name in names.items()
            for theirs in range(schedule.antennas(other))
            for ours in range(schedule.antennas(node))
        ]

    def _paths(
        self, name: str, sender: tuple[str, int], listener: tuple[str, int], schedule: Schedule
    ) -> list[float]:
        """Each path's delay and gain. Together they give the link's Es/N0 over the subcarriers."""
        keys, ends = link_keys(name, sender[0], listener[0]), sorted([sender, listener])
        link = next((self.links[key] for key in keys if key in self.links), AirLink())
        draws = self._draws(f"link {name} {ends}")
        delays, powers_db = np.transpose(link.paths)
        gains = 10 ** (powers_db / 20) * np.exp(2j * np.pi * draws.random(len(delays)))
        band = np.linspace(-0.5, 0.5, 201) * BurstLayout.occupancy
        power = np.mean(np.abs(np.exp(-2j * np.pi * np.outer(band, delays)) @ gains) ** 2)
        cell_energy = 10 ** (-schedule.settings.backoff / 10) / BurstLayout.occupancy
        gains *= NOISE_RMS * np.sqrt(10 ** (link.snr_db / 10) / cell_energy / power)
        distance = self._draws(f"delay {ends[0][0]} {ends[1][0]}").uniform(0, 3)
        delays += distance if link.delay is None else link.delay
        return list(np.column_stack([delays, gains.real, gains.imag]).ravel())

    def _law(self) -> dict[str, float]:
        if isinstance(self.channel, Reference):
            return {}
        law = dict(getattr(make_channel(self.channel, **self.fading), "settings", {}))
        if "rice_factor" in law:
            law["rice_factor"] = 10 ** (law["rice_factor"] / 10)
        return law

    def _fades(self, node: str, links: int) -> str:
        """For a user's own model: a file, in memory, of the fades of each link's bursts."""
        if not (isinstance(self.channel, Reference) and links):
            return ""
        seed = int(self._draws(f"fades {node}").integers(2**62))
        return _fades_file(self.channel, seed, links)

    def arguments(self, air: str, node: str, schedule: Schedule) -> str:
        """UHD's device arguments for `node`, on the air of that name."""
        rate, nodes = schedule.settings.sample_rate, schedule.nodes
        if schedule.antennas(node) > MAX_CHANNELS:
            raise ValueError(
                f"a virtual device has at most {MAX_CHANNELS} antennas; {node} needs more"
            )
        mishaps = [
            f"{each.kind}:"
            + _joined(
                each.start * rate,
                (each.start + each.duration) * rate,
                10 ** (each.amount / 20) if each.kind == "gain" else each.amount,
            )
            for each in self.nodes.get(node, AirNode()).mishaps
        ]
        links = self._links(node, schedule)
        arguments = {
            "type": "soapy",
            "driver": "coopnet",
            "air": air,
            "node": nodes.index(node),
            "quorum": len(nodes) if self.start_together else 1,
            "rate": rate,
            "channels": schedule.antennas(node),
            "ppm": self.ppm(node, schedule),
            "latency": self.latency * rate,
            "clock": self.clock,
            "buffer": self.buffer,
            **self.hardware_of(node).arguments(schedule.settings),
            "noise": NOISE_RMS,
            "speed": self.speed,
            "seed": self.seed % 10**15,
            **self._law(),
            "links": ";".join(links),
            "fades": self._fades(node, len(links)),
            "mishaps": ";".join(mishaps),
        }
        return ",".join(f"{name}={value}" for name, value in arguments.items() if value != "")


@cache  # so that asking again opens no further file
def _fades_file(channel: Reference, seed: int, links: int) -> str:
    kernel, block = ChannelModel.named(channel)._kernel(), FADES_PER_BLOCK
    fades = [
        kernel.gains(seed + link, first, block, 1)
        for link in range(links)
        for first in range(0, FADES_PER_LINK, block)
    ]
    with open(os.memfd_create("fades"), "wb", closefd=False) as file:
        file.write(np.array(fades, np.complex64).tobytes())
        return f"/proc/self/fd/{file.fileno()}"


def _joined(*numbers: float) -> str:
    return ":".join(f"{number:.12g}" for number in numbers)


def has_driver() -> bool:
    return any(DRIVER_FOLDER.glob("*.so"))


def offer_driver() -> None:
    """Lets SoapySDR find the driver. It looks only once, when UHD first opens a device."""
    if not has_driver():
        raise ValueError("this build has no virtual air; install libsoapysdr-dev and build again")
    folders = os.environ.get("SOAPY_SDR_PLUGIN_PATH", "").split(os.pathsep)
    if str(DRIVER_FOLDER) not in folders:
        listed = [str(DRIVER_FOLDER), *filter(None, folders)]
        os.environ["SOAPY_SDR_PLUGIN_PATH"] = os.pathsep.join(listed)


def uhd_has_soapy() -> bool:
    """Whether UHD's bridge to SoapySDR is installed. Asking UHD would search for devices."""
    folders = [Path(path) for path in os.environ.get("UHD_MODULE_PATH", "").split(":") if path]
    for prefix in (Path("/usr"), Path("/usr/local")):
        folders += [*prefix.glob("lib*/uhd/modules"), *prefix.glob("lib/*/uhd/modules")]
    return any(any(folder.glob("*soapy*")) for folder in folders)
