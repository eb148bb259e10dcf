import json
import math
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.base import outputs
from gnuradio.coopnet.codes.ra_code import RaCode
from gnuradio.coopnet.experiments.plotting import curves
from gnuradio.coopnet.network import Flow, Network, Transmission, setting
from gnuradio.coopnet.schemes import Scheme
from gnuradio.coopnet.schemes.ra_relay import RaRelay, sensor, sink
from scipy.special import erfc
from support.bounds import assert_rate_near

SMALL = RaRelay(k=200, fraction=0)
FIXTURE = Path(__file__).parents[1] / "fixtures/sweep-1.json"


@dataclass(frozen=True)
class TwoLinks(Scheme):
    """Two uncoded senders, each with a sink of its own."""

    name = "two-links"
    links = {"a": "", "b": ""}
    k: int = setting(20, "")

    def network(self):
        code = RaCode(self.k, rate=1)
        nodes = {n: sensor(code) for n in "ab"} | {n.upper(): sink(code) for n in "ab"}
        flows = [Flow(n, n.upper(), self.k) for n in "ab"]
        return Network(
            nodes, flows, [Transmission(n, self.k, {f"{n.upper()}.sensor": n}) for n in "ab"]
        )


def test_any_scheme_gets_counts_for_each_flow_and_for_all(tmp_path):
    conditions, saved = coopnet.Conditions(links={"b": 6}), tmp_path / "a.json"
    result = coopnet.sweep(TwoLinks(), 3, conditions, 10**6, 8000, output=saved)
    (a,), (b,) = result.flow("a-A"), result.flow("b-B")
    for point, snr_db in ((a, 3), (b, 6)):
        ber = erfc(10 ** (snr_db / 20)) / 2
        assert_rate_near(point.bit_errors, point.bits, ber)
        assert_rate_near(point.frame_errors, 4000, 1 - (1 - ber) ** 20)
    assert (result.frames, result.bit_errors) == ([8000], [a.bit_errors + b.bit_errors])
    assert [row["flow"] for row in result.rows()] == ["all", "a-A", "b-B"]
    assert coopnet.load_sweep(saved) == result
    assert curves.sweep_chart(result)[0].thresholds == []


def test_the_result_is_arrays_curve_after_curve():
    result = coopnet.sweep(SMALL, np.array([-20, 20]), max_frames=50, vary={"k": (100, 200)})
    assert result.fer.tolist() == [1, 0, 1, 0]
    assert result.fer_interval.shape == result.ber_interval.shape == (4, 2)
    assert [curve.bits.tolist() for curve in result.curves] == [[5000] * 2, [10_000] * 2]


def test_extending_gives_what_one_long_sweep_would(tmp_path):
    saved = tmp_path / "a.json"
    coopnet.sweep(SMALL, [-1, 0], None, 20, 700, output=saved)
    longer = {"frame_errors": 150, "max_frames": 5000, "vary": {"repeat": [3, 4]}}
    fresh = coopnet.sweep(SMALL, [-2, -1, 0], **longer)
    assert coopnet.sweep(SMALL, [-2, -1, 0], **longer, output=saved) == fresh
    # Asking for less loses nothing.
    coopnet.sweep(SMALL, [0], None, 1, 1, output=saved)
    assert coopnet.load_sweep(saved) == fresh


def test_saved_counts_are_used_rather_than_measured_again(tmp_path):
    saved = tmp_path / "a.json"
    coopnet.sweep(SMALL, 30, max_frames=512, output=saved)
    saved.write_text(saved.read_text().replace('"bit_errors": 0', '"bit_errors": 7'))
    assert coopnet.sweep(SMALL, 30, max_frames=600, output=saved).bit_errors == [7]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"k": [100]}, "k 200, not 100"),
        ({"seed": [1]}, "seed 0, not 1"),
        ({"sd": [2]}, "sd unset, not 2"),
        ({"channel": "rayleigh"}, "channel awgn, not rayleigh"),
    ],
)
def test_other_settings_are_kept_out_of_a_file(tmp_path, vary, message):
    saved = tmp_path / "a.json"
    coopnet.sweep(SMALL, 0, max_frames=5, output=saved)
    before = saved.read_bytes()
    with pytest.raises(ValueError, match=message):
        coopnet.sweep(SMALL, 0, max_frames=5, output=saved, vary=vary)
    assert saved.read_bytes() == before


def test_format_1_still_loads():
    result = coopnet.load_sweep(FIXTURE)
    assert (result.snr_db.tolist(), result.frames.tolist()) == ([-20, 20], [512, 600])
    assert (result.fer.tolist(), result.setups[0].settings["k"]) == ([1, 0], 200)


def test_an_earlier_releases_file_resumes_extends_and_says_who_counted(tmp_path):
    saved, old = Path(shutil.copy(FIXTURE, tmp_path)), coopnet.load_sweep(FIXTURE)
    scheme = coopnet.ra_relay.RaRelay(**old.setups[0].settings)
    assert old.throughput.tolist() == [0, 200 / 400]  # which that release did not record
    assert coopnet.sweep(scheme, [-20, 20], max_frames=600, output=saved) == old
    assert coopnet.load_sweep(saved).version == "0.1.0"

    extended = coopnet.sweep(scheme, [-20, -3, 20], max_frames=900, output=saved)
    assert extended.points[0] == old.points[0]  # which had its errors already
    assert extended.points[1:] == coopnet.sweep(scheme, [-3, 20], max_frames=900).points
    assert extended == coopnet.load_sweep(saved)
    assert (extended.earlier_versions, extended.version) == (("0.1.0",), coopnet.__version__)
    assert extended.report()["earlier_versions"] == ["0.1.0"]
    assert extended.rows()[0]["version"] == f"0.1.0 {coopnet.__version__}"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{", "notes {", "not a whole sweep"),
        ('"format_version": 1', '"format_version": 2', "is in format 2"),
        ('"version": "', '"version": "9.', "is from coopnet 9."),
        ('"0.1.0"', '"0.10.0"', "a release after"),
        ('"frames": 512', '"frames": 5', "contradict"),
        ('"chunks"', '"chunk"', "lacks 'chunks'"),
        ('"k": 200', '"k": [200]', "damaged"),
    ],
)
def test_a_file_that_cannot_be_resumed_is_left_alone(tmp_path, old, new, message):
    saved = Path(shutil.copy(FIXTURE, tmp_path))
    saved.write_text(text := saved.read_text().replace(old, new, 1))
    with pytest.raises(ValueError, match=message):
        coopnet.sweep(SMALL, 0, output=saved)
    assert saved.read_text() == text


def test_plots_show_the_limit_of_bpsk_at_rate_one_half():
    (line,) = curves.sweep_chart(coopnet.sweep(SMALL, ebn0_db=1, max_frames=5))[0].thresholds
    assert line.x == pytest.approx(0.187, abs=0.003)
    faded = coopnet.sweep(SMALL, [0, 10], coopnet.Conditions(channel="rayleigh"), max_frames=5)
    outage = curves.sweep_chart(faded)[0].series[-1]
    assert outage.y[-1] == pytest.approx(1 - math.exp(-(10 ** ((0.187 - 3.01 - 10) / 10))), 0.01)


def test_text_from_a_file_stays_text(tmp_path):
    document = json.loads(FIXTURE.read_text())
    document["curves"][0]["scheme"] = r"=$\nosuch{$"
    (tmp_path / "a.json").write_text(json.dumps(document))
    result = coopnet.load_sweep(tmp_path / "a.json")
    coopnet.plot_sweep(result, tmp_path / "a.svg")
    outputs.write_csv(tmp_path / "a.csv", result.rows())
    assert "nosuch" in (tmp_path / "a.svg").read_text()
    assert (tmp_path / "a.csv").read_text().splitlines()[1].startswith("'=$")


def test_a_class_that_no_worker_could_find_is_named():
    class Local(coopnet.ChannelModel):
        def gains(self, rng, frames, symbols):
            return np.ones((frames, 1))

    Local.__qualname__ = "Replaced"  # as when a notebook's cell runs again
    with pytest.raises(ValueError, match="top level of a file.*Replaced"):
        coopnet.sweep(coopnet.soft_nc.SoftNc(), 0, coopnet.Conditions(channel=Local), workers=1)
