import csv
import math
from pathlib import Path

import pytest
from gnuradio.coopnet.experiments.plotting.figures import SweepLab
from gnuradio.coopnet.schemes import all_figures
from gnuradio.coopnet.schemes.ra_relay import RaRelay
from scipy.special import erfcinv
from support.commands import coopnet, coopnet_json

# For each figure: a series, an x, and its y from an independent program, with a tolerance.
KNOWN = {
    "ra-relay-thresholds": ("repeat 4", 0.5, 1.44, 0.05),
    "ra-relay-outage": ("1 relay", 0, 0.040, 0.002),
    "ra-relay-scattered": ("1 node", 20, 0.168 * 8 / 3 / 100, 2e-4),  # the mean of d² is 8/3 m²
    "ra-relay-decoders": ("parallel", -6.7, 0.1, 0.07),
    "ra-relay-fraction": ("sr at 5 dB", 0.25, -3.29, 0.15),
    "soft-nc-capacity": ("BSC, traditional", 0, 0.603, 0.001),  # 1 - H(0.0786)
    "soft-nc-inputs": ("min rule, one decoder", 5, 1e-3, 4e-4),
    "pnc-k4": ("zf", 8, 0.08, 0.06),
    "pnc-alpha": ("cnc2", 0, -1.93, 0.15),
}


def test_the_list_describes_every_figure():
    lines = coopnet("figure", "--list").stdout.splitlines()
    assert [line.split()[0] for line in lines] == list(all_figures())
    assert all(len(line.split()) > 3 for line in lines)


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * ("capacity" not in name)) for name in KNOWN],
)
def test_a_quick_figure_and_its_data(tmp_path, name):
    made = coopnet_json("figure", name, "--quick", "--output", tmp_path / "new")
    assert Path(made["plot"]).read_bytes().startswith(b"\x89PNG")
    series, x, y, tolerance = KNOWN[name]
    rows = csv.DictReader(Path(made["data"]).read_text().splitlines())
    row = next(r for r in rows if r["series"] == series and abs(float(r["x"]) - x) < 1e-6)
    assert float(row["y"]) == pytest.approx(y, abs=tolerance)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "better", "worse", "x"),
    [
        ("pnc-passes", "wl-mmse, 2 passes", "wl-mmse, 1 pass", -9.2),
        ("pnc-ends", "matched", "published", -4),
        ("pnc-precoder", "none, sphere", "none, wl-mmse", 4),
    ],
)
def test_a_quick_figure_ranks_its_curves(tmp_path, name, better, worse, x):
    made = coopnet_json("figure", name, "--quick", "--output", tmp_path)
    rows = list(csv.DictReader(Path(made["data"]).read_text("utf-8-sig").splitlines()))
    first, second = (
        next(float(r["y"]) for r in rows if r["series"] == label and abs(float(r["x"]) - x) < 1e-6)
        for label in (better, worse)
    )
    assert first < second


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
