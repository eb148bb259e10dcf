# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figures 5 to 9, and two that it lacks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...network.charts import Chart, Panel, Series, Threshold
from ...network.figure import Figure, Lab
from ...theory.capacity import Floats, bpsk_limit_db
from .evolution import Case, Ensemble
from .outage import Adaptation, ideal_codes, ra_codes, utility
from .scheme import RaRelay
from .simulated_outage import K, lost_frames
from .thresholds import threshold_db, thresholds_db

Z_95 = 1.96
RELAY_COUNTS = (0, 1, 2, 4, 9)
SIDE_M = 4.0
PATH_LOSS_EXPONENT = 2
OUTAGE = "Outage probability"
OUTAGE_RANGE = (1e-6, 1)
UTILITY = "Utility (bits per channel use)"
IDEAL = "ideal codes"
DIRECT_SNR = "Es/N0 of the direct link (dB)"

MeanLinks = tuple[Floats, Floats, Floats]
"""Mean Es/N0 in dB for each draw: sd, and then sr and rd with a column for each relay."""


def _simulated_thresholds(lab: Lab, repeat: int, puncturing: str, theory: Series) -> Series:
    """Where half of the long frames fail."""
    k, rates = (2000, [1 / 2]) if lab.quick else (10_000, [1 / 3, 1 / 2, 3 / 4])
    found = []
    for rate in rates:
        scheme = RaRelay(k, repeat, rate=rate, puncturing=puncturing, fraction=0, iterations=200)
        gap_db = -10 * np.log10(rate)
        near_db = float(np.interp(rate, np.asarray(theory.x), np.asarray(theory.y))) - gap_db
        found.append(np.add(lab.needed_snr(scheme, {}, 0.5, near_db), gap_db))
    ebn0_db = np.array(found)
    return Series(
        f"simulated, k = {k}", rates, ebn0_db[:, 0], ebn0_db[:, 1:], "marks", theory.style
    )


def _thresholds(lab: Lab) -> Chart:
    step = 0.1 if lab.quick else 0.05
    every_rate = np.linspace(1 / 6, 0.9, 60)
    limit_db = bpsk_limit_db(every_rate) - 10 * np.log10(every_rate)
    panels = []
    for puncturing, title in (
        ("random", "Random puncturing, as published"),
        ("even", "Even puncturing, incremental"),
        ("periodic", "Periodic puncturing"),
    ):
        series = []
        for style, repeat in enumerate((3, 4, 5)):
            lowest = 1 / (repeat + 1)
            rates = np.append(np.arange(0.9, lowest + 0.01, -step), lowest)[::-1]
            cases = [Case(Ensemble(repeat, rate, puncturing), 0) for rate in rates]
            ebn0_db = thresholds_db(cases) - 10 * np.log10(rates)
            theory = Series(f"repeat {repeat}", rates, ebn0_db, kind="theory", style=style)
            series += [theory, _simulated_thresholds(lab, repeat, puncturing, theory)]
        series.append(Series("BPSK capacity", every_rate, limit_db, kind="limit"))
        labels = "Rate (bits per symbol)", "Threshold Eb/N0 (dB)"
        panels.append(Panel(*labels, series, y_range=(-1.5, 5), title=title))
    return panels


def _estimated(label: str, x: Floats, found: Sequence[tuple[float, float]], style: int) -> Series:
    """From means and their standard errors."""
    mean, error = np.array(found).T
    interval = np.column_stack([np.maximum(mean - Z_95 * error, 0), mean + Z_95 * error])
    return Series(label, x, mean, interval, style=style)


def _faded(lab: Lab, links: MeanLinks) -> MeanLinks:
    """Every curve gets the same fades, so that the gaps between them are not chance."""
    draws, relays = links[1].shape
    gains = np.random.default_rng([lab.seed, 1]).exponential(size=(1 + 2 * relays, draws))
    fades_db = 10 * np.log10(gains)
    return links[0] + fades_db[0], links[1] + fades_db[1::2].T, links[2] + fades_db[2::2].T


def _faded_utility(lab: Lab, codes: Adaptation, links: MeanLinks) -> tuple[float, float]:
    return utility(codes.redundancy(*_faded(lab, links)))


def _simulated_outage(
    lab: Lab, codes: Adaptation, theory: Series, links: Callable[[int, float], MeanLinks]
) -> Series:
    """At two places where outages are common. `links` takes the number of draws and the SNR."""
    frames, chances = 100 if lab.quick else 2000, np.asarray(theory.y)
    common = np.asarray(theory.x)[(chances > 0.015) & (chances < 0.7)]
    x = list(dict.fromkeys(common[[0, -1]]))
    counts = [(lost_frames(codes, *_faded(lab, links(frames, db)), lab.seed), frames) for db in x]
    return replace(lab.counted(f"simulated, k = {K}", x, counts, theory.style or 0), kind="marks")


def _equal(relays: int, draws: int, snr_db: float) -> MeanLinks:
    return (
        np.full(draws, snr_db),
        np.full((draws, relays), snr_db),
        np.full((draws, relays), snr_db),
    )


def _relays(count: int) -> str:
    return {0: "no relay", 1: "1 relay"}.get(count, f"{count} relays")


def _outage(lab: Lab) -> Chart:
    real, ideal = Adaptation(ra_codes()), Adaptation(ideal_codes())
    snr_db = np.arange(-10, 20.1, 2)
    draws = 20_000 if lab.quick else 400_000

    def utilities(codes: Adaptation, relays: int) -> list[tuple[float, float]]:
        return [_faded_utility(lab, codes, _equal(relays, draws, db)) for db in snr_db]

    outages, gains = [], []
    for style, relays in enumerate(RELAY_COUNTS):
        links = np.tile(snr_db[:, None], relays)
        theory = Series(
            _relays(relays), snr_db, real.outage(snr_db, links, links), None, "theory", style
        )
        outages += [
            theory,
            _simulated_outage(lab, real, theory, partial(_equal, relays)),
            Series(IDEAL, snr_db, ideal.outage(snr_db, links, links), kind="limit", style=style),
        ]
        gains.append(_estimated(_relays(relays), snr_db, utilities(real, relays), style))
    best = np.max([np.array(utilities(ideal, relays))[:, 0] for relays in RELAY_COUNTS], axis=0)
    gains.append(Series(IDEAL, snr_db, best, kind="limit"))
    x_label = "Mean Es/N0 of every link (dB)"
    return [
        Panel(x_label, OUTAGE, outages, log_y=True, y_range=OUTAGE_RANGE),
        Panel(x_label, UTILITY, gains),
    ]


def _scatter(lab: Lab, nodes: int, draws: int, snr_at_1m_db: float) -> MeanLinks:
    """The links of the first node, in networks with the sink at the centre."""
    places = np.random.default_rng([lab.seed, 2]).uniform(-0.5, 0.5, (nodes, draws, 2)) * SIDE_M

    def snr_db(offsets: Floats) -> Floats:
        metres = np.linalg.norm(offsets, axis=-1).T
        return np.asarray(snr_at_1m_db - 10 * PATH_LOSS_EXPONENT * np.log10(metres))

    return snr_db(places[0]), snr_db(places[1:] - places[0]), snr_db(places[1:])


def _scattered(lab: Lab) -> Chart:
    real, ideal = Adaptation(ra_codes()), Adaptation(ideal_codes())
    snr_db, sizes = np.arange(-10, 20.1, 2), np.arange(1.0, 11)
    layouts, draws = (2000, 20_000) if lab.quick else (20_000, 400_000)

    def outage(codes: Adaptation, nodes: int) -> list[tuple[float, float]]:
        chances = (codes.outage(*_scatter(lab, nodes, layouts, db)) for db in snr_db)
        return [(chance.mean(), chance.std() / np.sqrt(layouts)) for chance in chances]

    def utilities(codes: Adaptation, db: float) -> list[tuple[float, float]]:
        return [_faded_utility(lab, codes, _scatter(lab, int(n), draws, db)) for n in sizes]

    def limit(x: Floats, found: list[tuple[float, float]], style: int) -> Series:
        return Series(IDEAL, x, [mean for mean, _ in found], kind="limit", style=style)

    outages, gains = [], []
    for style, nodes in enumerate(relays + 1 for relays in RELAY_COUNTS):
        label = f"{nodes} node{'s' * (nodes > 1)}"
        theory = replace(_estimated(label, snr_db, outage(real, nodes), style), kind="theory")
        outages += [theory, _simulated_outage(lab, real, theory, partial(_scatter, lab, nodes))]
        outages.append(limit(snr_db, outage(ideal, nodes), style))
    for style, db in enumerate((-5, 3, 10)):
        gains.append(_estimated(f"at 1 m: {db} dB", sizes, utilities(real, db), style))
        gains.append(limit(sizes, utilities(ideal, db), style))
    return [
        Panel("Mean Es/N0 at 1 m (dB)", OUTAGE, outages, log_y=True, y_range=OUTAGE_RANGE),
        Panel("Nodes in the network", UTILITY, gains),
    ]


def _decoders(lab: Lab) -> Chart:
    step, frames = (0.4, 2000) if lab.quick else (0.25, 30_000)
    panels = []
    for rd_db, title in ((-3.5, "Weak relay"), (3, "Good relay")):
        links = {"sr": 5.0, "rd": rd_db}
        series, lines = [], [Threshold("capacity", lab.limit_db(RaRelay(), links))]
        for style, decoder in enumerate(("serial", "parallel")):
            start = threshold_db(3, 1 / 2, fraction=0.5, sr_db=5, rd_db=rd_db, decoder=decoder)
            span = 1 + 0.2 * abs(start)  # a faint direct link makes for a gentle slope
            snr_db = np.round(start, 1) + np.arange(0, span, step)
            scheme = RaRelay(decoder=decoder)
            series.append(
                lab.error_rates(
                    scheme, snr_db, links, label=decoder, style=style, max_frames=frames
                )
            )
            lines.append(Threshold("density evolution", start, "theory", style))
        title = f"{title}: rd at {rd_db:g} dB"
        panels.append(Panel(DIRECT_SNR, "Frame error rate", series, lines, True, title=title))
    return panels


def _fraction(lab: Lab) -> Chart:
    fer = 0.1 if lab.quick else 0.01
    series = []
    # Past the last fraction the direct link is hardly needed.
    for style, (sr_db, last) in enumerate(((5, 0.5), (0, 0.8), (-3, 1.0))):
        links = {"sr": sr_db, "rd": 3.0}
        fractions = np.linspace(0, last, 3 if lab.quick else 6)
        fine = np.linspace(0, last, 11 if lab.quick else 21)
        code = Ensemble(3, 1 / 2)
        theory = thresholds_db([Case(code, 0, f, sr_db, code, links["rd"]) for f in fine])
        limits = [lab.limit_db(RaRelay(fraction=f), links) for f in fine]
        guesses = np.interp(fractions, fine, theory) + 0.5
        needed = np.array(
            [
                lab.needed_snr(RaRelay(fraction=f), links, fer, guess)
                for f, guess in zip(fractions, guesses, strict=True)
            ]
        )
        series += [
            Series(f"sr at {sr_db} dB", fractions, needed[:, 0], needed[:, 1:], style=style),
            Series("density evolution", fine, theory, kind="theory", style=style),
            Series("capacity", fine, limits, kind="limit", style=style),
        ]
    y_label = f"Direct link's Es/N0 for FER {fer:g} (dB)"
    return [Panel("Fraction of the symbols relayed", y_label, series, y_range=(-14, 0))]


FIGURES = [
    Figure("thresholds", "Thresholds against rate, for each repeat and puncturing.", _thresholds),
    Figure("outage", "Outage and utility in Rayleigh fading, with up to 9 relays.", _outage),
    Figure("scattered", "Outage and utility of up to 10 nodes on 4 m by 4 m.", _scattered),
    Figure(
        "decoders", "Serial against parallel decoding, with a weak and a good relay.", _decoders
    ),
    Figure("fraction", "The SNR that the direct link needs, by the fraction relayed.", _fraction),
]
