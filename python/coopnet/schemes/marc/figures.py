# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figures 5 to 12, and the gain of soft Reed-Solomon decoding."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...codes.algebraic_codes import PASSES, ReedSolomon
from ...network.charts import Chart, Panel, Series, Threshold, joined, until_rare
from ...network.figure import Figure, Lab
from ...theory.capacity import Floats
from ...theory.noise import gaussian_llrs
from .exit_chart import column_curve, ergodic_limit_db, trajectory, word_curve
from .scheme import Marc

EBN0 = "Eb/N0 (dB)"
BER = "Bit error rate"
BER_RANGE = (1e-6, 0.3)
LOOP_TITLES = {"published": "Published loop", "tuned": "Tuned loop"}
SHORT_PAIR = {"rs": "15,11", "generators": "5,7"}
LONG_PAIR = {"rs": "31,27", "generators": "15,17"}

_marc = partial(Marc, puncturing="balanced")


def _exit_frames(lab: Lab) -> int:
    return 30 if lab.quick else 300


def _exit_panel(title: str, series: Sequence[Series]) -> Panel:
    labels = "Information from the words (bits)", "Information from the columns (bits)"
    return Panel(*labels, series, y_range=(0.4, 1), title=title)


def _exit(pair: Mapping[str, str], ebn0_db: Sequence[float], lab: Lab) -> Chart:
    code, frames = _marc(rs=pair["rs"], generators=pair["generators"]).code, _exit_frames(lab)
    columns = [column_curve(code, db, frames, lab.seed) for db in ebn0_db]
    panels = []
    for loop, title in LOOP_TITLES.items():
        series = [
            Series(f"RS({pair['rs']})", *word_curve(code, loop, frames, lab.seed), None, "limit")
        ]
        for style, (db, curve) in enumerate(zip(ebn0_db, columns, strict=True)):
            climbed = trajectory(code, db, loop, frames=frames, seed=lab.seed)
            series.append(
                Series(f"({pair['generators']}) at {db:g} dB", *curve, None, "theory", style)
            )
            series.append(Series(f"decoder at {db:g} dB", *climbed, style=style))
        panels.append(_exit_panel(title, series))
    return panels


def _exit_of_codes(lab: Lab) -> Chart:
    frames, panels = _exit_frames(lab), []
    words = Series("RS(15,11)", *word_curve(_marc().code, "tuned", frames, lab.seed), kind="limit")
    for db in (2.5, 4):
        series = [words]
        for style, generators in enumerate(("5,7", "15,17", "23,35")):
            code = _marc(generators=generators).code
            curve = column_curve(code, db, frames, lab.seed)
            climbed = trajectory(code, db, frames=frames, seed=lab.seed)
            series.append(Series(f"({generators})", *curve, None, "theory", style))
            series.append(Series(f"decoder, ({generators})", *climbed, style=style))
        panels.append(_exit_panel(f"Tuned loop at {db:g} dB", series))
    return panels


def _ber(lab: Lab, scheme: Marc, ebn0_db: float, **options: Any) -> Series:
    return lab.error_rates(
        scheme, [ebn0_db], {}, channel="rayleigh", rate="ber", axis="ebn0_db", **options
    )


def _ber_panel(
    lab: Lab, title: str, schemes: Mapping[str, Marc], lines: Sequence[Threshold] = ()
) -> Panel:
    step, most_frames = (2, 200) if lab.quick else (0.5, 6000)
    series = []
    for style, (label, scheme) in enumerate(schemes.items()):
        frames = most_frames * _marc().code.k // scheme.code.k
        measure = partial(_ber, lab, scheme, label=label, style=style, max_frames=frames)
        series.append(until_rare(measure, np.arange(2, 12.1, step), 3e-5))
    return Panel(EBN0, BER, series, lines, True, BER_RANGE, title)


def _iterations(pair: Mapping[str, str], lab: Lab) -> Chart:
    base = _marc(rs=pair["rs"], generators=pair["generators"])
    limit = [Threshold("capacity", ergodic_limit_db(base.code.rate))]
    panels = []
    for loop, title in LOOP_TITLES.items():
        schemes = {
            f"{count} iteration{'s' * (count > 1)}": replace(base, loop=loop, iterations=count)
            for count in (1, 2, 5, 10, 20)
        }
        schemes["one-shot"] = replace(base, loop="one-shot")
        panels.append(_ber_panel(lab, title, schemes, limit))
    return panels


def _network_codes(lab: Lab) -> Chart:
    schemes = {
        **{f"({each})": _marc(generators=each) for each in ("5,7", "15,17", "23,35")},
        "BCH(31,21)": _marc(network_code="bch-31-21"),
        "BCH(63,39)": _marc(network_code="bch-63-39"),
        "XOR": _marc(network_code="xor"),
    }
    return [
        _ber_panel(lab, title, {label: replace(each, loop=loop) for label, each in schemes.items()})
        for loop, title in LOOP_TITLES.items()
    ]


def _user_codes(lab: Lab) -> Chart:
    panels = []
    for sizes in ("15,7", "15,11", "7,4"):
        schemes = {
            "RS, (5,7)": _marc(rs=sizes),
            "BCH, BCH(31,21)": _marc(rs=sizes, user_code="bch", network_code="bch-31-21"),
            "RS, (5,7), QPSK": _marc(rs=sizes, modulation="qpsk"),
        }
        panels.append(_ber_panel(lab, f"Users' code ({sizes})", schemes))
    return panels


def _one_user(
    lab: Lab, scheme: Marc, user: int, first_db: Floats, links_db: tuple[float, float], **look: Any
) -> Series:
    """Against user 1's Eb/N0. `links_db` is the sum of both users', and then the relay's."""
    (total_db, relay_db), to_es_db = links_db, 10 * np.log10(scheme.code.rate)
    points = [
        lab.error_rates(
            scheme,
            [db + to_es_db],
            {"ub2": total_db - db + to_es_db, "rb": relay_db + to_es_db},
            max_frames=200 if lab.quick else 6000,
            channel="rayleigh",
            rate="ber",
            sender=f"user{user}",
            **look,
        )
        for db in first_db
    ]
    return replace(joined(points), x=first_db)


def _unequal(lab: Lab) -> Chart:
    balanced, step = _marc(rs="15,7", generators="15,17"), 2 if lab.quick else 1
    # On the paper's links only the weaker user has errors, and only when it is far the weaker.
    weak_db, flanks = np.array([-20.0, -15, -11, -8, -6, -4])[::step], []
    for number, scheme in enumerate((balanced, replace(balanced, puncturing="01"))):
        for user, first_db in ((1, weak_db), (2, 10.0 - weak_db)):
            look = {
                "label": f"user {user}" + ", puncturing 01" * number,
                "style": 2 * number + user - 1,
            }
            flanks.append(
                replace(_one_user(lab, scheme, user, first_db, (10, 8), **look), x=weak_db)
            )
    grid = np.arange(-6.0, 11, 2)[::step]
    both = [
        _one_user(lab, balanced, user, grid, (4, 4), label=f"user {user}", style=user - 1)
        for user in (1, 2)
    ]
    title = "The users sum to {} dB; the relay is at {} dB".format
    return [
        Panel(
            "Eb/N0 of the weaker user (dB)",
            f"Its {BER.lower()}",
            flanks,
            (),
            True,
            (1e-5, 0.5),
            title(10, 8),
        ),
        Panel("Eb/N0 of user 1 (dB)", BER, both, (), True, (1e-5, 0.5), title(4, 4)),
    ]


def _word_error_rate(
    code: ReedSolomon, ebn0_db: float, passes: int, most_words: int, lab: Lab
) -> tuple[float, float, float]:
    """With the ends of its 95 % interval."""
    from scipy.stats import binomtest  # slow to import

    generator, binary = np.random.default_rng(lab.seed), code.binary
    batch, words, errors = 500_000 // binary.n, 0, 0
    while words < most_words and errors < (30 if lab.quick else 100):
        bits = generator.integers(0, 2, (batch, binary.k), dtype=np.uint8)
        llr = gaussian_llrs(binary.encode(bits), code.rate * 10 ** (ebn0_db / 10), generator)
        errors += int(np.any(binary.decode(llr, passes) != bits, axis=1).sum())
        words += batch
    with np.errstate(divide="ignore"):  # in the p-value, which is not used
        low, high = binomtest(errors, words).proportion_ci()
    return errors / words, low, high


def _soft_gain(lab: Lab) -> Chart:
    panels = []
    for code, most_words, soft_db, hard_db in (
        (ReedSolomon(31, 27), 300_000, np.arange(3.5, 5.6, 0.5), np.arange(4.5, 7.6, 0.5)),
        (ReedSolomon(255, 223), 30_000, np.arange(4.9, 5.8, 0.2), np.arange(5.2, 6.3, 0.2)),
    ):
        series = []
        for style, (label, passes, grid) in enumerate(
            (("Berlekamp-Massey", 0, hard_db), (f"ABP, {PASSES} passes", PASSES, soft_db))
        ):
            ebn0_db, words = (grid[::2], 100) if lab.quick else (grid, most_words)
            found = np.array([_word_error_rate(code, db, passes, words, lab) for db in ebn0_db])
            series.append(Series(label, ebn0_db, found[:, 0], found[:, 1:], style=style))
        panels.append(Panel(EBN0, "Word error rate", series, log_y=True, title=f"{code} on AWGN"))
    return panels


FIGURES = [
    Figure(
        "exit-15-11",
        "EXIT chart and trajectories of RS(15,11) with (5,7).",
        partial(_exit, SHORT_PAIR, (2, 3, 4.5)),
    ),
    Figure(
        "exit-31-27",
        "EXIT chart and trajectories of RS(31,27) with (15,17).",
        partial(_exit, LONG_PAIR, (3, 4.5, 6)),
    ),
    Figure("exit-codes", "EXIT chart of RS(15,11) with three network codes.", _exit_of_codes),
    Figure(
        "ber-15-11", "BER by iteration: RS(15,11) with (5,7).", partial(_iterations, SHORT_PAIR)
    ),
    Figure(
        "ber-31-27", "BER by iteration: RS(31,27) with (15,17).", partial(_iterations, LONG_PAIR)
    ),
    Figure("network-codes", "Convolutional network codes against BCH and XOR.", _network_codes),
    Figure("user-codes", "Reed-Solomon against BCH users, and QPSK.", _user_codes),
    Figure("unequal", "Each user's BER when their links differ.", _unequal),
    Figure("soft-rs", "Soft against hard decoding of Reed-Solomon codes alone.", _soft_gain),
]
