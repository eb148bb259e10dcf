# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the testbed file of docs/testbed.md."""

import hashlib
import os
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from .._native import BurstHeader
from ..base import values
from ..base.references import load_reference, names_a_file
from ..channels.geometry.path_loss import (
    FREE_SPACE,
    path_loss_db,
    placed,
    read_exponent,
    read_layout,
)
from ..channels.geometry.positions import Position, read_positions
from ..channels.model import make_channel, read_channel
from ..network.finding import find_scheme
from ..network.scheme import Scheme, described
from ..network.settings import Setting
from ..radio import virtual_air
from ..radio.device import CLOCKS, DeviceSettings
from ..radio.schedule import RadioSettings, Schedule
from ..radio.virtual_air import AirLink, AirNode, Mishap, VirtualAir
from ..simulation.conditions import MAX_SNR_DB, link_keys, links_of
from . import document
from .document import Entry, Reader
from .quantities import DECIBELS, HERTZ, PLAIN, PPM, RATE, SECONDS, quantity
from .testbed import VIRTUAL, Testbed, schedule_of

FORMAT_VERSION = 1
MAX_LISTED = 64


def _between(units: Mapping[str, float], low: str, high: str) -> Reader:
    return partial(quantity, units=units, low=low, high=high)


def _whole(low: int, high: int) -> Reader:
    def read(name: str, text: str) -> int:
        value = values.whole_number(name, text)
        if not low <= value <= high:
            raise ValueError(f"{name} must be from {low} to {high}, not {value}")
        return value

    return read


def _text(_name: str, text: str) -> str:
    return text


def _device(name: str, text: str) -> str:
    if text.lower() != VIRTUAL and "=" not in text:
        raise ValueError(
            f"{name} must be 'virtual' or UHD's arguments, such as type=b200,serial=31F2A7C; "
            f"not {text!r}"
        )
    return VIRTUAL if text.lower() == VIRTUAL else text


RADIO = {
    "frequency": _between(HERTZ, "1 MHz", "100 GHz"),
    "sample_rate": _between(RATE, "10 kS/s", "100 MS/s"),
    "turnaround": _between(SECONDS, "0 ms", "1000 ms"),
    "guard": _whole(100, 100_000),
    "roll_call": _between(SECONDS, "0 s", "86400 s"),
    "oscillator_ppm": _between(PPM, "0 ppm", "100 ppm"),
    "backoff": _between(DECIBELS, "0 dB", "60 dB"),
}
DEVICE: dict[str, Reader] = {
    "device": _device,
    "tx_gain": _between(DECIBELS, "-100 dB", "200 dB"),
    "rx_gain": _between(DECIBELS, "-100 dB", "200 dB"),
    "tx_antenna": _text,
    "rx_antenna": _text,
    "channel": _whole(0, 63),
    "timing_advance": _whole(-50, 50),
    "lo_offset": _between(HERTZ, "-100 MHz", "100 MHz"),
    "clock": partial(values.choice, choices=CLOCKS),
}
AIR: dict[str, Reader] = {
    "latency": _between(SECONDS, "0 ms", "1000 ms"),
    "seed": partial(values.whole_number, lowest=0),
    "speed": _between(PLAIN, "0", "1000"),
    "start_together": values.flag,
}
MISHAP: dict[str, Reader] = {
    "kind": partial(values.choice, choices=virtual_air.MISHAPS),
    "start": _between(SECONDS, "0 s", "86400 s"),
    "duration": _between(SECONDS, "0 s", "86400 s"),
    "amount": _between(DECIBELS, "-100", "100"),
}
SNR = _between(DECIBELS, "-100 dB", "100 dB")
LAYOUT = ["positions", "snr", "path_loss_exponent"]
SECTIONS = ["version", "scheme", "settings", "beacon", "network", "nodes", "virtual_air"]


def _read_setting(entry: Entry, setting: Setting) -> Any:
    if setting.separator != ",":  # its value may hold commas
        return entry.joined().read(setting.read)

    def read(name: str, text: str) -> Any:
        # 2,000 is left for the reader to refuse.
        decimal = re.fullmatch(r"0,\d+|\d+,\d\d?", text)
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


def _short_list(entry: Entry) -> list[Entry]:
    items = entry.items()
    with entry.blamed():
        if not 1 <= len(items) <= MAX_LISTED:
            raise ValueError(f"{entry.name} must list from 1 to {MAX_LISTED} items")
    return items


def _read_link(entry: Entry, sample_rate: float) -> AirLink:
    if entry.is_text:
        return AirLink(entry.read(SNR))
    longest = f"{virtual_air.MAX_DELAY / 2 / sample_rate * 1e6:g} us"

    def delay(name: str, text: str) -> float:
        return quantity(name, text, SECONDS, "0 us", longest) * sample_rate

    entries = entry.section(["snr", "delay", "paths"])
    entry.require(entries, ["snr"])
    found = {"snr_db": entries["snr"].read(SNR)}
    if "delay" in entries:
        found["delay"] = entries["delay"].read(delay)
    if "paths" in entries:
        readers: dict[str, Reader] = {"delay": delay, "power": SNR}
        paths = [path.values(readers, ["delay"]) for path in _short_list(entries["paths"])]
        found["paths"] = [(path["delay"], path.get("power", 0.0)) for path in paths]
    return AirLink(**found)


def _read_air_node(entry: Entry) -> AirNode:
    entries = entry.section(["ppm", "mishaps"])
    ppm = entries["ppm"].read(_between(PPM, "-100 ppm", "100 ppm")) if "ppm" in entries else None
    listed = _short_list(entries["mishaps"]) if "mishaps" in entries else []
    required = ["kind", "start", "duration"]
    return AirNode(ppm, [Mishap(**mishap.values(MISHAP, required)) for mishap in listed])


def _laid_out(
    air: Entry, entries: Mapping[str, Entry], named: Mapping[str, AirLink], schedule: Schedule
) -> dict[str, AirLink]:
    """The links that follow from the nodes' positions, but for those that are `named`."""
    if not any(name in entries for name in LAYOUT):
        return {}
    air.require(entries, ["positions", "snr"])
    exponent = FREE_SPACE
    if "path_loss_exponent" in entries:
        exponent = entries["path_loss_exponent"].read(
            lambda name, text: read_exponent(name, quantity(name, text, PLAIN, "0", "10"))
        )

    def read(_name: str, text: str) -> dict[str, Position]:
        path = air.path.parent / Path(text).expanduser()
        if not path.is_file():
            raise ValueError(f"there is no file {path}")
        return placed(schedule.nodes, read_layout(read_positions(path)))

    snr_db, places = entries["snr"].read(SNR), entries["positions"].read(read)
    links = {}
    for name, a, b in schedule.round.links:
        if named.keys().isdisjoint(keys := link_keys(name, a, b)):
            loss_db = path_loss_db(places[a], places[b], exponent)
            links[keys[0]] = AirLink(min(snr_db - loss_db, MAX_SNR_DB))
    return links


def _read_air(entry: Entry, scheme: Scheme, nodes: list[str], schedule: Schedule) -> VirtualAir:
    rate = schedule.settings.sample_rate

    def channel(name: str, text: str) -> str:
        return read_channel(
            name, load_reference(text, entry.path.parent) if names_a_file(text) else text
        )

    def doppler(name: str, text: str) -> float:
        return quantity(name, text, {"": 1.0, "hz": 1 / rate}, "0", "0.5")

    readers = AIR | {"channel": channel}
    fading = {"rice_factor": SNR, "nakagami_m": _between(PLAIN, "0.5", "100"), "doppler": doppler}
    entries = entry.section([*readers, *fading, *LAYOUT, "links", "nodes"])
    found = {name: entries[name].read(read) for name, read in readers.items() if name in entries}
    found["fading"] = {name: entries[name].read(fading[name]) for name in fading if name in entries}
    for name, value in found["fading"].items():
        with entries[name].blamed():
            make_channel(found.get("channel", VirtualAir.channel), **{name: value})
    links = {}
    if "links" in entries:
        listed = entries["links"].section(links_of(scheme, schedule.round), "link")
        links = {name: _read_link(link, rate) for name, link in listed.items()}
    found["links"] = _laid_out(entry, entries, links, schedule) | links
    if "nodes" in entries:
        listed = entries["nodes"].section(nodes, "node")
        found["nodes"] = {name: _read_air_node(node) for name, node in listed.items()}
    air = VirtualAir(**found)
    with entries.get("latency", entry).blamed():
        if air.latency * rate > virtual_air.MAX_LATENCY:
            longest = virtual_air.MAX_LATENCY / rate
            raise ValueError(f"latency must be at most {longest * 1e3:g} ms at this sample_rate")
    return air


def _check_version(root: Entry) -> None:
    # Before the other keys, which a newer format may have changed.
    version = root.peek("version")
    if version and version.read(_whole(1, 10**6)) > FORMAT_VERSION:
        with version.blamed():
            raise ValueError(f"this release reads testbed files up to version {FORMAT_VERSION}")


def load_testbed(file: str | os.PathLike[str]) -> Testbed:
    """Reads a testbed file. A mistake in it raises a ValueError that names its line."""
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
        for name, read in (readers | {"network": _whole(0, BurstHeader.networks - 1)}).items()
        if name in entries
    }
    with entries["sample_rate"].blamed():
        schedule = schedule_of(scheme, RadioSettings(**radio), **chosen)

    listed = entries["nodes"].section(known, "node")
    entries["nodes"].require(listed, active)
    nodes = {
        name: DeviceSettings(**node.values(DEVICE, ["device"])) for name, node in listed.items()
    }
    air = VirtualAir()
    if "virtual_air" in entries:
        air = _read_air(entries["virtual_air"], scheme, known, schedule)
    air_name = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]
    return Testbed(scheme, schedule, nodes, air, air_name)
