# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import json
import signal
import time
from contextlib import suppress

import pytest
from gnuradio.coopnet.cli.contenders import read_contenders
from hypothesis import given
from hypothesis import strategies as st
from support import OWN_WORK, ROOT
from support.commands import coopnet, coopnet_json, start_coopnet

UNCODED = ("--code", "none", "--k", 200, "--channel", "rayleigh", "--fer", 0.1)


def test_json_has_the_contenders_in_order_and_then_the_baseline():
    texts = [f"{OWN_WORK}/tanh_relay.py", "relay  --protocol direct", "two-way --k 100"]
    found = coopnet_json("compare", *texts, *UNCODED, "--ebn0", "5:20:5")["contenders"]
    assert [each["name"] for each in found[:-1]] == texts
    assert found[-1]["name"].startswith("baseline (direct")
    assert [each["channel_uses_per_bit"] for each in found] == [2, 1, 1.5, 2]
    assert [each["settings"].get("k") for each in found] == [200, 200, 100, None]
    assert found[1]["ebn0_db_at_fer"] == pytest.approx(15.6, abs=1)  # 3.85 / -ln(0.9)
    assert found[2]["ebn0_db_at_fer"] is None
    swept = coopnet_json("sweep", "relay", "--snr", 20, "--k", 100, "--max-frames", 1)
    assert found[0]["points"][0].keys() == swept["points"][0].keys()


def test_the_table_the_plot_and_the_export(tmp_path):
    files = "--plot", tmp_path / "a.svg", "--csv", tmp_path / "a.csv"
    layout = "--positions", ROOT / "examples/relay/half-way.csv"
    result = coopnet(
        "compare", "relay --protocol af,incremental", *UNCODED, *layout, "--ebn0", "0:30:5", *files
    )
    rows = result.stdout.splitlines()[2:5]
    names = ["relay --protocol af", "relay --protocol incremental", "baseline (direct"]
    assert all(name in row for name, row in zip(names, rows, strict=True))
    af_db, gain_db, baseline_db = (float(rows[r].split()[c]) for r, c in ((0, 1), (0, 3), (2, 1)))
    assert gain_db == pytest.approx(baseline_db - af_db, abs=0.011)
    for words in ("Throughput in bits", "differ in channel uses", "2 assumes that the sink's"):
        assert words in result.stdout
    assert "Throughput (bits" in (tmp_path / "a.svg").read_text()
    exported = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert len({row["contender"] for row in exported}) == 3


@pytest.mark.slow
def test_a_killed_comparison_resumes_to_the_same_counts(tmp_path):
    file = tmp_path / "saved.json"
    command = (
        "compare",
        "relay --protocol af",
        *UNCODED,
        "--ebn0",
        "5:25:5",
        "--frame-errors",
        20_000,
    )
    running = start_coopnet(*command, "--output", file)
    while not (file.exists() and json.loads(file.read_text())["curves"][0]["points"][0]["chunks"]):
        time.sleep(0.05)
    running.send_signal(signal.SIGKILL)
    running.communicate()
    assert running.returncode == -signal.SIGKILL
    assert coopnet_json(*command, "--output", file) == coopnet_json(*command)
    assert "scheme no-cooperation" in coopnet("show", file).stdout


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["relay", "--protocol", "af", "--ebn0", 5], "go in quotes"),
        (["relay"], "where to look"),
        (["--ebn0", 5], "name the contenders"),
        (["relay", "--snr", 5], "give --ebn0"),
        (["relay", "--ebn0", 5, "--link", "xy=3"], "no link 'xy'"),
        (["relay", "--ebn0", 5, "--plot", "a.gif"], ".png, .svg or .pdf"),
    ],
)
def test_bad_usage(arguments, message):
    result = coopnet("compare", *arguments)
    assert (result.returncode, message in result.stderr, result.stdout) == (2, True, "")


@pytest.mark.parametrize(
    ("texts", "shared", "message"),
    [
        (["relay --channel rayleigh"], {}, "--channel cannot stand inside the quotes"),
        (["relay --protocl af"], {}, "--protocol"),
        (["relay --relays 9"], {}, "in 'relay --relays 9': relays must be from 1 to 8"),
        (["relay 'af"], {}, "closing quotation"),
        (["rely"], {}, "did you mean 'relay'"),
        ([" "], {}, "names no scheme"),
        (["relay", "relay"], {}, "given twice"),
        (["relay --k 100:900:10"], {}, "more than 20 contenders"),
        (["marc"], {"k": "200"}, "no contender has the setting --k"),
    ],
)
def test_a_wrong_contender_is_named(texts, shared, message):
    with pytest.raises(ValueError, match=message):
        read_contenders(texts, shared)


def test_a_list_names_each_contender_as_it_would_be_typed():
    found = read_contenders(["marc --relay=true,false --rs '15,11;15,7' --words 4"], {})
    assert list(found)[-1] == "marc --words 4 --rs 15,7 --no-relay"
    assert [read_contenders([name], {})[name] for name in found] == list(found.values())


WORDS = [
    "relay",
    "marc",
    "--k",
    "--k=",
    "--protocol",
    "af,df",
    "--no-relay",
    "96:99:1",
    "-",
    "'",
    ":",
    ",",
]


@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=5))
def test_any_text_gives_contenders_or_a_message(words):
    with suppress(ValueError):
        assert read_contenders([" ".join(["relay", *words])], {})


@pytest.mark.parametrize("form", ["{}", "{} --k 300", "{}:TanhRelay  --k 300", '"{}" --k 300'])
def test_a_path_may_have_spaces_and_an_apostrophe(form, tmp_path):
    file = tmp_path / "Ann's work -- new.py"
    file.write_text((OWN_WORK / "tanh_relay.py").read_text())
    (scheme,) = read_contenders([form.format(file)], {}).values()
    assert (type(scheme).__name__, scheme.k == 300) == ("TanhRelay", "--k" in form)
