# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the testbed file of docs/testbed.md."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .._native import BurstHeader
from ..base import values
from ..network.finding import find_scheme
from ..network.scheme import Scheme, described
from ..network.settings import Setting
from ..radio.device import CLOCKS, DeviceSettings
from ..radio.gains import Gain, Share
from ..radio.schedule import BEACON_SPACINGS, BURSTS, RadioSettings, require_format
from ..radio.virtual_air import VirtualAir
from ..radio.virtual_hardware import GAIN_RANGES, REFERENCE_GAINS, Hardware
from . import document
from .air_section import read_air
from .document import Entry, Reader
from .quantities import DECIBELS, HERTZ, PERCENT, PPM, RATE, SECONDS, between, quantity, whole
from .settling import guard_for, require_room
from .testbed import VIRTUAL, Testbed, schedule_of

FORMAT_VERSION = 1


def _text(_name: str, text: str) -> str:
    return text


def _device(name: str, text: str) -> str:
    if text.lower() != VIRTUAL and "=" not in text:
        raise ValueError(
            f"{name} must be 'virtual' or UHD's arguments, such as type=b200,serial=31F2A7C; "
            f"not {text!r}"
        )
    return VIRTUAL if text.lower() == VIRTUAL else text


def _gain(name: str, text: str) -> Gain:
    if text.endswith("%"):
        return Share(quantity(name, text, PERCENT, "0 %", "100 %"))
    return quantity(name, text, DECIBELS, "-100 dB", "200 dB")


def _beacon_spacing(name: str, text: str) -> int:
    if (rounds := values.whole_number(name, text)) not in BEACON_SPACINGS:
        raise ValueError(f"{name} must be 1, 2, 4, 8 or 16 rounds, not {rounds}")
    return rounds


RADIO: dict[str, Reader] = {
    "frequency": between(HERTZ, "1 MHz", "100 GHz"),
    "sample_rate": between(RATE, "10 kS/s", "100 MS/s"),
    "turnaround": between(SECONDS, "0 ms", "1000 ms"),
    "guard": whole(100, 100_000),
    "roll_call": between(SECONDS, "0 s", "86400 s"),
    "oscillator_ppm": between(PPM, "0 ppm", "100 ppm"),
    "backoff": between(DECIBELS, "0 dB", "60 dB"),
    "air_format": whole(1, BurstHeader.newest_version),
    "burst": partial(values.choice, choices=BURSTS),
    "beacon_every": _beacon_spacing,
}
DEVICE: dict[str, Reader] = {
    "device": _device,
    "tx_gain": _gain,
    "rx_gain": _gain,
    "tx_antenna": _text,
    "rx_antenna": _text,
    "channel": whole(0, 63),
    "timing_advance": whole(-50, 50),
    "lo_offset": between(HERTZ, "-100 MHz", "100 MHz"),
    "clock": partial(values.choice, choices=CLOCKS),
    "settling": between(SECONDS, "0 us", "5000 us"),
}
SECTIONS = ["version", "scheme", "settings", "beacon", "network", "nodes", "virtual_air"]


def _read_setting(entry: Entry, setting: Setting) -> Any:
    if setting.separator != ",":  # its value may hold commas
        return entry.joined().read(setting.read)

    def read(name: str, text: str) -> Any:
        # 2,000 is left for the reader to refuse.
        decimal = re.fullmatch(r"(0,\d+|\d+,\d\d?) ?m?s?", text)
        given = text.replace(",", ".") if decimal else text
        return setting.read(name, setting.loaded(given, entry.path.parent))

    return entry.read(read)


def _read_scheme(entries: Mapping[str, Entry]) -> Scheme:
    kind = entries["scheme"].read(lambda _, text: find_scheme(text, entries["scheme"].path.parent))
    known = kind.settings()
    given = entries["settings"].section(known) if "settings" in entries else {}
    settings = {key: _read_setting(entry, known[key]) for key, entry in given.items()}
    with entries.get("settings", entries["scheme"]).blamed():
        return kind(**settings)


def _read_node(entry: Entry, hardware: Hardware) -> DeviceSettings:
    """`hardware` counts if the device is virtual. Its ranges are known, so shares become dB."""
    found = entry.values(DEVICE, ["device"])
    if found["device"] == VIRTUAL:
        found = (REFERENCE_GAINS if hardware.gains_act else {}) | found
        for name, gains in GAIN_RANGES.items():
            if isinstance(found.get(name), Share):
                found[name] = gains.decibels(found[name])
    return DeviceSettings(**found)


def _check_version(root: Entry) -> None:
    # Before the other keys, which a newer format may have changed.
    version = root.peek("version")
    if version and version.read(whole(1, 10**6)) > FORMAT_VERSION:
        with version.blamed():
            raise ValueError(f"this release reads testbed files up to version {FORMAT_VERSION}")


def load_testbed(file: str | os.PathLike[str]) -> Testbed:
    """Reads a testbed file, and opens no radio. A mistake raises a ValueError that names its line.

    Args:
        file: The path of its YAML, as docs/testbed.md describes it.

    Returns:
        The `Testbed`.

    Example:
        >>> from gnuradio import coopnet
        >>> testbed = coopnet.load_testbed(coopnet.example_file("ra-relay/testbed.yaml"))
        >>> testbed.scheme.name, list(testbed.nodes), testbed.sample_rate
        ('ra-relay', ['sensor', 'relay', 'sink'], 1000000.0)
    """
    path = Path(file)
    root = document.load(path)
    _check_version(root)
    entries = root.section([*SECTIONS, *RADIO])
    if "frequency" not in entries:
        root.check_not_indented("frequency")
        raise ValueError(f"{path} lacks 'frequency': choose one that you may transmit on")
    root.require(entries, ["scheme", "sample_rate", "nodes"])

    scheme = _read_scheme(entries)
    with entries.get("settings", root).blamed():
        active = list(described(scheme, on_air=True).nodes)
    # Switching a node off in the settings should not mean deleting its device.
    known = list(dict.fromkeys([*active, *described(type(scheme)()).nodes]))
    radio = {name: entries[name].read(RADIO[name]) for name in RADIO if name in entries}
    readers = {"beacon": partial(values.choice, choices=active)}
    chosen: dict[str, Any] = {
        name: entries[name].read(read)
        for name, read in (readers | {"network": whole(0, BurstHeader.networks - 1)}).items()
        if name in entries
    }
    for name in ("burst", "beacon_every"):
        with entries.get(name, root).blamed():
            require_format(radio.get("air_format", scheme.air_format), **{name: radio.get(name)})
    with entries["sample_rate"].blamed():
        schedule = schedule_of(scheme, RadioSettings(**radio), **chosen)

    listed = entries["nodes"].section(known, "node")
    entries["nodes"].require(listed, active)
    air = VirtualAir()
    if "virtual_air" in entries:
        air = read_air(entries["virtual_air"], scheme, known, schedule)
    nodes = {name: _read_node(node, air.hardware_of(name)) for name, node in listed.items()}
    air_name = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]
    testbed = Testbed(scheme, schedule, nodes, air, air_name)
    if "guard" in entries:
        with entries["guard"].blamed():
            require_room(max(nodes[name].settling or 0 for name in active), schedule.settings)
        return testbed
    needs = [(nodes[name].settling, testbed.has_ideal_device(name)) for name in active]
    if (guard := guard_for(needs, schedule.settings)) == schedule.settings.guard:
        return testbed
    return replace(
        testbed, schedule=schedule_of(scheme, RadioSettings(**radio, guard=guard), **chosen)
    )
