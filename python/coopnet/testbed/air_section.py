# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a testbed file's `virtual_air`, as docs/virtual-air.md describes it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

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
from ..network.adaptive import AdaptiveNetwork
from ..network.scheme import Scheme, described
from ..radio import virtual_air
from ..radio.schedule import Schedule
from ..radio.virtual_air import AirLink, AirNode, Mishap, VirtualAir
from ..radio.virtual_hardware import HARDWARE, Hardware
from ..simulation.conditions import MAX_SNR_DB, link_keys, links_of
from .document import Entry, Reader
from .quantities import DBC, DECIBELS, DEGREES, HERTZ, PLAIN, PPM, SECONDS, between, quantity, whole

MAX_LISTED = 64


def _or_off(read: Reader) -> Reader:
    return (
        lambda name, text: None
        if text.lower() in ("off", "no", "none", "false")
        else read(name, text)
    )


FIGURES: dict[str, Reader] = {
    "phase_noise": _or_off(between(DEGREES, "0 deg", "20 deg")),
    "phase_noise_bandwidth": between(HERTZ, "100 Hz", "10 MHz"),
    "image": _or_off(between(DBC, "-100 dBc", "-10 dBc")),
    "lo_leakage": _or_off(between(DBC, "-100 dBc", "-10 dBc")),
    "converter_bits": _or_off(whole(4, 16)),
    "saturation": _or_off(between(DECIBELS, "-40 dB", "60 dB")),
    "settling_time": _or_off(between(SECONDS, "0 us", "100000 us")),
    "device_delay": _or_off(whole(0, virtual_air.MAX_DELAY)),
    "gains_act": values.flag,
    "b200_limits": values.flag,
    "master_clock_rate": _or_off(between(HERTZ, "10 kHz", "1000 MHz")),
}
AIR: dict[str, Reader] = {
    "latency": between(SECONDS, "0 ms", "1000 ms"),
    "seed": partial(values.whole_number, lowest=0),
    "speed": between(PLAIN, "0", "1000"),
    "start_together": values.flag,
    "clock": partial(values.choice, choices=virtual_air.AIR_CLOCKS),
    "buffer": whole(1000, virtual_air.MAX_BUFFER),
}
MISHAP: dict[str, Reader] = {
    "kind": partial(values.choice, choices=virtual_air.MISHAPS),
    "start": between(SECONDS, "0 s", "86400 s"),
    "duration": between(SECONDS, "0 s", "86400 s"),
    "amount": between(DECIBELS, "-100", "100"),
}
SNR = between(DECIBELS, "-100 dB", "100 dB")
LAYOUT = ["positions", "snr", "path_loss_exponent"]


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
    found: dict[str, Any] = {"snr_db": entries["snr"].read(SNR)}
    if "delay" in entries:
        found["delay"] = entries["delay"].read(delay)
    if "paths" in entries:
        readers: dict[str, Reader] = {"delay": delay, "power": SNR}
        paths = [path.values(readers, ["delay"]) for path in _short_list(entries["paths"])]
        found["paths"] = [(path["delay"], path.get("power", 0.0)) for path in paths]
    return AirLink(**found)


def _read_hardware(entries: Mapping[str, Entry], hardware: Hardware) -> Hardware:
    """A `hardware` among the entries replaces all figures, and single ones then change it."""
    if "hardware" in entries:
        hardware = HARDWARE[entries["hardware"].read(partial(values.choice, choices=HARDWARE))]
    figures = {name: entries[name].read(read) for name, read in FIGURES.items() if name in entries}
    return replace(hardware, **figures)


def _read_air_node(entry: Entry, hardware: Hardware) -> AirNode:
    entries = entry.section(["ppm", "mishaps", "hardware", *FIGURES])
    ppm = entries["ppm"].read(between(PPM, "-100 ppm", "100 ppm")) if "ppm" in entries else None
    listed = _short_list(entries["mishaps"]) if "mishaps" in entries else []
    required = ["kind", "start", "duration"]
    mishaps = [Mishap(**mishap.values(MISHAP, required)) for mishap in listed]
    return AirNode(ppm, mishaps, _read_hardware(entries, hardware))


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


def read_air(entry: Entry, scheme: Scheme, nodes: list[str], schedule: Schedule) -> VirtualAir:
    """The air in `entry`, for a `scheme` that may have those `nodes` and runs by `schedule`."""
    rate = schedule.settings.sample_rate

    def channel(name: str, text: str) -> str:
        return read_channel(
            name, load_reference(text, entry.path.parent) if names_a_file(text) else text
        )

    def doppler(name: str, text: str) -> float:
        return quantity(name, text, {"": 1.0, "hz": 1 / rate}, "0", "0.5")

    readers = AIR | {"channel": channel}
    fading = {"rice_factor": SNR, "nakagami_m": between(PLAIN, "0.5", "100"), "doppler": doppler}
    entries = entry.section([*readers, *fading, *LAYOUT, "links", "nodes", "hardware", *FIGURES])
    found = {name: entries[name].read(read) for name, read in readers.items() if name in entries}
    found["fading"] = {name: entries[name].read(fading[name]) for name in fading if name in entries}
    for name, value in found["fading"].items():
        with entries[name].blamed():
            make_channel(found.get("channel", VirtualAir.channel), **{name: value})
    found["hardware"] = _read_hardware(entries, VirtualAir.hardware)
    links = {}
    if "links" in entries:
        listed = entries["links"].section(links_of(scheme, schedule.round), "link")
        links = {name: _read_link(link, rate) for name, link in listed.items()}
        if isinstance(network := described(scheme, on_air=True), AdaptiveNetwork):
            with entries["links"].blamed():
                network.require_reciprocal(links)
    found["links"] = _laid_out(entry, entries, links, schedule) | links
    if "nodes" in entries:
        listed = entries["nodes"].section(nodes, "node")
        found["nodes"] = {
            name: _read_air_node(node, found["hardware"]) for name, node in listed.items()
        }
    air = VirtualAir(**found)
    with entries.get("latency", entry).blamed():
        if air.latency * rate > virtual_air.MAX_LATENCY:
            longest = virtual_air.MAX_LATENCY / rate
            raise ValueError(f"latency must be at most {longest * 1e3:g} ms at this sample_rate")
    return air
