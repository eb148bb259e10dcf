import csv
import math
from pathlib import Path

import pytest
from gnuradio.coopnet.experiments.plotting.figures import SweepLab
from gnuradio.coopnet.schemes import all_figures
from gnuradio.coopnet.schemes.ra_relay import RaRelay
from scipy.special import erfcinv
from support.commands import coopnet, coopnet_json

# A series, an x, and its y from an independent program or a closed form, with a tolerance.
KNOWN = {
    "ra-relay-thresholds": [
        ("repeat 4", 0.5, 1.44, 0.05),
        ("repeat 4: simulated, k = 2000", 0.5, 1.44, 0.15),
    ],
    "ra-relay-outage": [
        ("1 relay", 0, 0.040, 0.002),
        ("no relay: simulated, k = 1000", -8, 0.66, 0.15),
    ],
    "ra-relay-scattered": [("1 node", 20, 0.168 * 8 / 3 / 100, 2e-4)],  # the mean of d² is 8/3 m²
    "ra-relay-decoders": [("parallel", -6.7, 0.1, 0.07)],
    "ra-relay-fraction": [("sr at 5 dB", 0.25, -3.29, 0.15)],
    "soft-nc-capacity": [("BSC, traditional", 0, 0.603, 0.001)],  # 1 - H(0.0786)
    "soft-nc-inputs": [("min rule, one decoder", 5, 1e-3, 4e-4)],
    "soft-nc-rates": [("two soft decoders", 3.5, 1.2e-3, 6e-4)],
    "pnc-k4": [("zf", 8, 0.08, 0.06)],
    "pnc-alpha": [("cnc2", 0, -1.93, 0.15)],
    "pnc-goodput": [("routing, four slots", 20, 1 / 6, 0.006), ("pnc", 20, 1 / 3, 0.012)],
    "pnc-air": [("simulated radios", 7, 0.16, 0.08)],  # either of two fades is 10.6 dB deep
    "relay-protocols": [("direct", 20, 0.0378, 0.015), ("af", 20, 1.72e-3, 1.3e-3)],
    "two-way-throughput": [("analog", 20, 1 - 0.126, 0.04)],
    "marc-ber-15-11": [("1 iteration", 4, 0.06, 0.025)],
    "marc-exit-codes": [("decoder, (5,7): (5,7)", 0, 0.6, 0.07)],  # the links alone give 0.53
}
# Two series, of which the first lies lower at an x, or else in the sum over all that they share.
RANKED = {
    "soft-nc-fading": ("relay auto", "no relay, rate 1/3", 15),
    **dict.fromkeys(
        ["pnc-k6", "pnc-k8", "pnc-k10"], ("no precoder", "\u03b1 for each block", None)
    ),
    "pnc-passes": ("wl-mmse, 2 passes", "wl-mmse, 1 pass", -9.2),
    "sensor-net-throughput": ("sensor-net", "capacity", 0),
    "pnc-ends": ("matched", "published", -4),
    "pnc-precoder": ("none, sphere", "none, wl-mmse", 4),
    "pnc-air-offsets": ("7 dB", "3 dB", 0),
    "pnc-air-feedback": ("no precoder", "align, N = 2", None),
    "relay-diversity": ("2 relays", "1 relay", 12),
    "relay-position": ("selective", "direct", None),
    "marc-exit-15-11": ("decoder at 2 dB: (5,7) at 2 dB", "decoder at 3 dB: (5,7) at 3 dB", None),
    "marc-exit-31-27": (
        "decoder at 3 dB: (15,17) at 3 dB",
        "decoder at 6 dB: (15,17) at 6 dB",
        None,
    ),
    "marc-ber-31-27": ("2 iterations", "one-shot", 6),
    "marc-network-codes": ("(5,7)", "XOR", 6),
    "marc-user-codes": ("RS, (5,7)", "BCH, BCH(31,21)", 4),
    "marc-unequal": ("user 1, puncturing 01", "user 2, puncturing 01", None),
    "marc-soft-rs": ("ABP, 20 passes", "Berlekamp-Massey", None),
    "multi-source-ber": ("network code", "no cooperation", 10),
    "multi-source-diversity": ("8 sources", "2 sources", 10),
    "multi-source-peers": ("peers 20 dB better", "peers 0 dB better", 10),
    "multi-source-slow": ("coherence 1", "coherence 32", 10),
}


def test_the_list_describes_every_figure():
    lines = coopnet("figure", "--list").stdout.splitlines()
    assert [line.split()[0] for line in lines] == list(all_figures())
    assert all(len(line.split()) > 3 for line in lines)


def test_every_figure_has_a_check():
    assert sorted([*KNOWN, *RANKED]) == sorted(all_figures())


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=[pytest.mark.slow] * ("capacity" not in n)) for n in all_figures()],
)
def test_a_quick_figure_and_its_data(tmp_path, name):
    made = coopnet_json("figure", name, "--quick", "--output", tmp_path / "new")
    assert Path(made["plot"]).read_bytes().startswith(b"\x89PNG")
    rows = list(csv.DictReader(Path(made["data"]).read_text("utf-8-sig").splitlines()))

    def series(label):
        """Of the first panel that has each x."""
        return {round(float(r["x"]), 4): float(r["y"]) for r in rows[::-1] if r["series"] == label}

    for label, x, y, tolerance in KNOWN.get(name, ()):
        assert series(label)[x] == pytest.approx(y, abs=tolerance), label
    if name in RANKED:
        *labels, x = RANKED[name]
        lower, higher = map(series, labels)
        shared = lower.keys() & higher.keys() if x is None else [x]
        assert sum(lower[x] for x in shared) < sum(higher[x] for x in shared)


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("guess_db", [3, 8])
def test_the_search_finds_the_snr_that_uncoded_bpsk_needs(guess_db):
    scheme = RaRelay(k=100, rate=1, fraction=0)
    found, low, high = SweepLab().needed_snr(scheme, {}, 0.1, guess_db)
    exact_db = 20 * math.log10(erfcinv(2 * (1 - 0.9**0.01)))
    assert low < found < high < low + 0.5  # 100 errors give about 0.35 dB on this slope
    assert low - 0.05 < exact_db < high + 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((), "--list"), (("ra-relay-outtage",), "did you mean 'ra-relay-outage'")],
)
def test_bad_usage(arguments, message):
    result = coopnet("figure", *arguments)
    assert (result.returncode, message in result.stderr) == (2, True)
