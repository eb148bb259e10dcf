import pytest
from support.bounds import assert_rate_below
from support.commands import coopnet, coopnet_json

FIELD = "Field A\n\nName;X;Y\nnear;1,5;0\n$far_\x1b[2J{$;3,5;0\nlost;0;-40\n"


@pytest.fixture
def field(tmp_path):
    (tmp_path / "field.csv").write_text(FIELD, encoding="utf-16")
    return tmp_path / "field.csv"


@pytest.mark.slow
def test_plans_are_settings_that_run_and_sweep_accept(field):
    near, far, lost = coopnet_json("plan", field, "--k", 500, "--fer", 0.05)["sensors"]
    assert (near["direct_db"], near["relay"]) == (-0.52, None)  # 3 - 20 log10(1.5)
    assert (far["relay"], far["links_db"]) == ("near", {"sd": -7.88, "sr": -3.02, "rd": -0.52})
    assert (lost["outage"], lost["arguments"]) == (True, None)
    for sensor in (near, far):
        report = coopnet_json("sweep", *sensor["arguments"], "--max-frames", 2000)
        (point,) = report["points"]
        assert report["settings"] == sensor["settings"]
        assert_rate_below(point["frame_errors"], point["frames"], 0.05)
        assert coopnet("run", *sensor["arguments"], "--input", field).returncode == 0


def test_it_prints_commands_and_draws_the_map_with_names_as_text(field, tmp_path):
    result = coopnet("plan", field, "--no-check", "--plot", tmp_path / "map.svg")
    assert result.stdout.count("coopnet run ra-relay") == 2
    assert ("lost: outage" in result.stdout, "\x1b" in result.stdout) == (True, False)
    assert "| @" in result.stdout
    assert "far_?[2J{" in (tmp_path / "map.svg").read_text()


def test_the_field_can_be_changed(tmp_path):
    (tmp_path / "a.csv").write_text("name,x,y\nSink,5,5\na,5,7\n")
    options = ("--no-check", "--snr-at-1m", 10, "--path-loss-exponent", 3)
    (sensor,) = coopnet_json("plan", tmp_path / "a.csv", *options)["sensors"]
    assert sensor["direct_db"] == 0.97  # 10 - 30 log10(2)
    assert "placed twice" in coopnet("plan", tmp_path / "a.csv", "--sink", "0,0").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--fer", 0), "fer must be from"),
        (("--fer", 1e-7), "too rare to check"),
        (("--sink", 1), "must be X,Y"),
        (("--max-repeat", 2), "max_repeat must be from 3"),
        (("--encoding", "klingon"), "no encoding"),
    ],
)
def test_bad_usage(field, arguments, message):
    result = coopnet("plan", field, *arguments)
    assert (result.returncode, message in result.stderr) == (2, True)
