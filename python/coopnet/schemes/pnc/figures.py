# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figures 6 to 9, and what it leaves out."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...modulation.pairs import XOR_DECODERS, detect_pairs
from ...network.charts import Chart, Panel, Series, Threshold, until_rare
from ...network.figure import Figure, Lab
from ...network.finding import find_scheme
from ...theory.capacity import Floats
from .air_figures import AIR_FIGURES
from .capacity import FORMS, ergodic_capacity, outage
from .nodes import Shape
from .scheme import Pnc

SNR = "Mean Es/N0 per sensor and antenna (dB)"
FER = "Frame error rate"
NEEDED = "Es/N0 for FER 0.1 (dB)"
NEEDED_PER_BIT = "Eb/N0 of the shared slot for FER 0.1 (dB)"
FER_RANGE = (1e-3, 1)


def _array_gain_db(sensors: int) -> float:
    """How far the curves move left of those for four sensors."""
    return round(10 * float(np.log10(sensors / 4)))


def _curve(lab: Lab, scheme: Pnc, snr_db: Floats, label: str, style: int) -> Series:
    bits = 600_000 if lab.quick else 8_000_000
    return lab.error_rates(
        scheme,
        snr_db[::2] if lab.quick else snr_db,
        {},
        label=label,
        style=style,
        max_frames=bits // scheme.k,
        channel="rayleigh",
    )


def _point(lab: Lab, scheme: Pnc, label: str, style: int, snr_db: float) -> Series:
    return _curve(lab, scheme, np.array([snr_db]), label, style)


def _outage_line(lab: Lab, shape: Shape, snr_db: Floats, first_slot: bool) -> Series:
    draws = 2000 if lab.quick else 20_000
    chances = outage(shape, snr_db, first_slot=first_slot, draws=draws, seed=lab.seed)
    return Series("outage", snr_db[chances > 0], chances[chances > 0], kind="limit")


def _ergodic_line(lab: Lab, shape: Shape, form: str) -> Threshold:
    snr_db = np.arange(-20.0, 20, 0.5)
    rates = ergodic_capacity(shape, snr_db, form, first_slot=True, draws=500, seed=lab.seed)
    label = "ergodic capacity" + (", eq. 27" if form == "published" else "")
    return Threshold(label, float(np.interp(1 / 3, rates, snr_db)), "theory", 3 + FORMS.index(form))


def _within_the_limit(lab: Lab, sensors: int, unlimited: Series) -> Panel:
    """Beside the sphere detector's curve with an `unlimited` destination."""
    schemes = {
        "the paper's mean \u03b1": Pnc(sensors, alpha="mean", measure="relay"),
        "\u03b1 for each block": Pnc(sensors, measure="relay"),
        "no precoder": Pnc(sensors, precoder="none", measure="relay"),
        "\u03b1 for each block, end to end": Pnc(sensors),
    }
    grid = np.min(unlimited.x) + np.arange(0, 16, 3 if lab.quick else 1.5)
    series = [replace(unlimited, label="\u03b1 = 1, no limit")]
    for style, (label, scheme) in enumerate(schemes.items(), start=3):
        series.append(until_rare(partial(_point, lab, scheme, label, style), grid, 8e-3))
    return Panel(SNR, FER, series, (), True, FER_RANGE, "sphere, k = 2000; within the power limit")


def _detectors(sensors: int, lab: Lab) -> Chart:
    shift, shape = _array_gain_db(sensors), Shape(sensors)
    steep = 4 / sensors  # more antennas, more diversity
    grids = {
        "sphere": -6.5 - shift + np.arange(6) * (0.4 + 0.8 * steep),
        "wl-mmse": -6 - shift + np.arange(6) * (0.5 + 1.2 * steep),
        "zf": np.arange(0.0, 21, 4),
    }
    panels = []
    for k in (2000, 6000):
        series = [
            _curve(lab, Pnc(sensors, k=k, alpha=1, detector=name, measure="relay"), grid, name, i)
            for i, (name, grid) in enumerate(grids.items())
        ]
        series.append(_outage_line(lab, shape, np.arange(-9.0, 1, 0.5) - shift, True))
        lines = [_ergodic_line(lab, shape, form) for form in FORMS]
        title = f"K = Q = {sensors}, k = {k}; \u03b1 = 1, with no power limit"
        panels.append(Panel(SNR, FER, series, lines, True, FER_RANGE, title))
    return [*panels, _within_the_limit(lab, sensors, panels[0].series[0])]


def _needed(
    lab: Lab, label: str, style: int, x: list[Any], schemes: list[Pnc], guesses: Any, channel: str
) -> Series:
    found = np.array(
        [
            lab.needed_snr(scheme, {}, 0.1, guess, channel)
            for scheme, guess in zip(schemes, guesses, strict=True)
        ]
    )
    return Series(label, x, found[:, 0], found[:, 1:], style=style)


def _decoders(lab: Lab) -> Chart:
    ratios_db = [-3, 0, 3] if lab.quick else [-6, -3, -1, 0, 1, 3, 6]
    series = []
    for style, decoder in enumerate(XOR_DECODERS):
        # Cancelling cannot start where the two are about equally strong.
        parts = [[db for db in ratios_db if side * db >= 3] for side in (-1, 1)]
        for x in parts if decoder == "cnc1" else [ratios_db]:
            schemes = [Pnc(1, alpha=10 ** (db / 10), decoder=decoder, measure="relay") for db in x]
            guesses = np.interp(x, [-6, -3, 0, 3], [2.1, -0.7, -2.3, -3.7])
            series.append(_needed(lab, decoder, style, x, schemes, guesses, "awgn"))
    fine = np.linspace(min(ratios_db), max(ratios_db), 25)
    alone_db = lab.needed_snr(Pnc(1, alpha=1e4, measure="relay"), {}, 0.1, -4)[0]
    series.append(
        Series("the weaker sender alone", fine, alone_db - np.minimum(fine, 0), kind="limit")
    )
    return [Panel("Power ratio \u03b1 (dB)", f"Sensor's {NEEDED}", series, title="AWGN, k = 2000")]


def _passes(lab: Lab) -> Chart:
    scheme = partial(Pnc, 10, alpha=1, measure="relay")
    snr_db = np.arange(-10.8, -5.9, 0.8)
    choices = [("wl-mmse", 1), ("wl-mmse", 2), ("wl-mmse", 4), ("sphere", 1), ("sphere", 2)]
    series = [
        _curve(
            lab,
            scheme(detector=name, detector_passes=passes),
            snr_db if passes == 1 else snr_db[:-2],
            f"{name}, {passes} pass{'es' * (passes > 1)}",
            style,
        )
        for style, (name, passes) in enumerate(choices)
    ]
    series.append(_outage_line(lab, Shape(10), np.arange(-11.5, -6, 0.25), True))
    return [Panel(SNR, FER, series, (), True, FER_RANGE, "K = Q = 10")]


def _ends(lab: Lab) -> Chart:
    near, far = np.arange(-4.0, 7, 2), np.arange(-4.0, 27, 6)
    panels = []
    for title, receiver in (
        ("Sensors to destination", "destination"),
        ("Destination to sensors", "sensor"),
    ):
        series = [
            lab.error_rates(
                Pnc(downlink=downlink),
                (near if downlink == "matched" else far)[:: 1 + lab.quick],
                {},
                label=downlink,
                style=style,
                max_frames=600 if lab.quick else 8000,
                channel="rayleigh",
                receiver=receiver,
            )
            for style, downlink in enumerate(("matched", "published"))
        ]
        series.append(_curve(lab, Pnc(measure="relay"), near, "the relay's XOR", 2))
        series.append(_outage_line(lab, Shape(), np.arange(-6.0, 1, 0.5), False))
        panels.append(
            Panel("Mean Es/N0 of every link (dB)", FER, series, (), True, FER_RANGE, title)
        )
    return panels


def _detector_microseconds(sensors: int, detector: str) -> float:
    generator = np.random.default_rng(0)
    state = generator.standard_normal((sensors, 4 * sensors)).view(complex)
    received = generator.standard_normal((sensors, 12_000)).view(complex).astype(np.complex64)
    times = []
    for _ in range(5):
        start = time.process_time()
        detect_pairs(received, state, detector)
        times.append(time.process_time() - start)
    return min(times) / 6000 * 1e6


def _needed_per_bit(
    lab: Lab, label: str, style: int, x: list[Any], schemes: list[Pnc], guesses: Any
) -> Series:
    """As Eb/N0, because the precoder spends a power of N where plain streams spend K."""
    found = _needed(lab, label, style, x, schemes, guesses, "rayleigh")
    gaps = 10 * np.log10([each.network().symbols_per_bit for each in schemes])
    y, interval = np.asarray(found.y), np.asarray(found.interval)
    return replace(found, y=y + gaps, interval=interval + gaps[:, None])


def _precoder(lab: Lab) -> Chart:
    counts = [2, 4] if lab.quick else [2, 4, 6, 8]
    antennas = [4, 6] if lab.quick else [4, 5, 6, 8]
    scheme = partial(Pnc, k=500 if lab.quick else 2000, measure="relay")
    by_sensors, by_antennas = [], []
    choices = [(p, d) for d in ("sphere", "wl-mmse") for p in ("align", "none")]
    for style, (precoder, detector) in enumerate(choices):
        made = partial(scheme, precoder=precoder, detector=detector)
        label = f"{precoder}, {detector}"
        schemes, guesses = [made(k) for k in counts], [-2 - _array_gain_db(k) for k in counts]
        by_sensors.append(_needed_per_bit(lab, label, style, counts, schemes, guesses))
        if precoder == "align":  # without it, antennas past the Kth are idle
            schemes = [made(destination_antennas=n) for n in antennas]
            guesses = list(np.interp(antennas, [4, 6, 8], [10, -1, -3]))
            by_antennas.append(_needed_per_bit(lab, label, style, antennas, schemes, guesses))
        else:
            level = np.asarray(by_sensors[-1].y)[counts.index(4)]
            by_antennas.append(
                Series(label, antennas, [level] * len(antennas), None, "theory", style)
            )

    sizes = {"sphere": range(1, 17), "wl-mmse": range(1, 17), "ml": range(1, 7)}
    times = [
        Series(name, list(ks), [_detector_microseconds(k, name) for k in ks], style=2 * style)
        for style, (name, ks) in enumerate(sizes.items())
    ]
    return [
        Panel("Sensors K = Q", NEEDED_PER_BIT, by_sensors, title="N = Q + 2"),
        Panel("Destination's antennas N", NEEDED_PER_BIT, by_antennas, title="K = Q = 4"),
        Panel(
            "Sensors K = Q",
            "CPU time per symbol (\u00b5s)",
            times,
            (),
            True,
            (1e-3, 20),
            "Aligned or not",
        ),
    ]


def _goodput_panel(lab: Lab, antennas: int) -> Panel:
    """Pairs that take turns have the throughput of one, so `two-way` stands for them all."""
    k = 500 if lab.quick else 2000
    two_way: Any = find_scheme("two-way")
    plain = partial(two_way, k=k, rate=1 / 3, relay_antennas=antennas, b_antennas=antennas)
    schemes = {
        "pnc": Pnc(antennas, k=k, protocol="radio", detector="ml"),
        "XOR, three slots": plain("xor"),
        "routing, four slots": plain("routing"),
        "XOR, QPSK": plain("xor", modulation="qpsk"),
        "routing, QPSK": plain("routing", modulation="qpsk"),
    }
    series = [
        lab.error_rates(
            scheme,
            np.arange(-5, 21, 12.5 if lab.quick else 2.5),
            {},
            label=label,
            style=style,
            max_frames=400 if lab.quick else 1000,
            channel="rayleigh",
            rate="throughput",
            effort=100,
        )
        for style, (label, scheme) in enumerate(schemes.items())
    ]
    labels = "Mean Es/N0 of every link (dB)", "Throughput (bits per channel use)"
    return Panel(*labels, series, y_range=(0, 0.46), title=f"K = Q = N = {antennas}, rate 1/3")


def _goodput(lab: Lab) -> Chart:
    return [_goodput_panel(lab, antennas) for antennas in (1, 2)]


FIGURES = [
    *(
        Figure(
            f"k{k}",
            f"FER of the relay by detector and power limit, for {k} sensors.",
            partial(_detectors, k),
        )
        for k in (4, 6, 8, 10)
    ),
    Figure("alpha", "The four decoders against the power ratio.", _decoders),
    Figure("passes", "What feeding the decoder back to the detector gains.", _passes),
    Figure("ends", "FER from end to end in both directions, with each downlink.", _ends),
    Figure("precoder", "When the precoder pays, in energy and in detector time.", _precoder),
    Figure("goodput", "Throughput against XOR and routing, on the same antennas.", _goodput),
    *AIR_FIGURES,
]
