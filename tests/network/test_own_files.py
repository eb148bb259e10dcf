# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' files in the commands: what works, what is refused, and what their mistakes say."""

import json
import math
import os
import pickle
import re
import shutil
import subprocess
import sys

import pytest
from gnuradio import coopnet
from gnuradio.coopnet.experiments.plotting import curves
from gnuradio.coopnet.experiments.sweep.chunks import Chunk, run_chunk
from gnuradio.coopnet.network.finding import find_scheme
from hypothesis import given
from hypothesis import strategies as st
from support import OWN_WORK, ROOT, commands
from support.bounds import assert_rate_above, assert_rate_below, assert_rate_near
from support.nodes import OFFLINE

RELAY = (OWN_WORK / "tanh_relay.py").read_text()
BACK = 'Transmission("relay", code.n, {"sink": "rd"}),'


@pytest.fixture
def folder(tmp_path, monkeypatch, rng):
    made = shutil.copytree(OWN_WORK, tmp_path / "my work")
    (made / "in").write_bytes(rng.bytes(1500))
    monkeypatch.chdir(made)
    return made


def test_the_examples_relay_is_short_and_helps():
    assert len(RELAY.splitlines()) <= 40
    assert RELAY.partition("\n")[2] in (ROOT / "docs/adding-a-scheme.md").read_text()
    scheme, links = coopnet.load(f"{OWN_WORK}/tanh_relay.py")(k=200), {"sr": 5}
    helped, alone = coopnet.sweep(
        scheme, -5, coopnet.Conditions(links=links), 999, 200, vary={"rd": [5, -100]}
    )
    assert_rate_below(helped.frame_errors, 200, 0.1)
    assert_rate_above(alone.frame_errors, 200, 0.9)


def test_all_four_together_in_a_sweep(folder):
    parts = (
        "--code=parts.py:Repeat3",
        "--modulation=parts.py:PAM4",
        "--channel=awgn,parts.py:Blocked",
    )
    options = ("--k=96", "--snr=30", "--frame-errors=999", "--max-frames=2000", "--plot=a.png")
    report = commands.coopnet_json("sweep", "stop_and_wait.py", *parts, *options)
    clear, blocked = report["points"]
    assert clear["frame_errors"] == 0
    assert_rate_near(blocked["frame_errors"], 2000, 0.1)  # all tries of a round share its fade
    assert set(report["curves"][1]["digests"]) == {"scheme", "code", "modulation", "channel"}


def test_built_in_schemes_take_them_too(folder):
    parts, conditions = lambda name: coopnet.load(f"parts.py:{name}"), coopnet.Conditions(30)
    for scheme in (
        coopnet.marc.Marc(modulation=parts("PAM4")),
        coopnet.multi_source.MultiSource(outer=parts("Repeat3")),
    ):
        assert all(each.intact for each in coopnet.run(scheme, "in", conditions=conditions))


@pytest.mark.slow
def test_stop_and_wait_repeats_on_the_virtual_air_what_the_users_channel_blocks(folder):
    def run(tries):
        options = ("--input=in", "--k=128", "--code=conv", "--snr=20", "--channel=parts.py:Blocked")
        result = commands.coopnet(
            "run",
            "stop_and_wait.py",
            "--radio=virtual",
            f"--tries={tries}",
            *options,
            "--json",
            prefix=OFFLINE,
        )
        return json.loads(result.stdout)["flows"][0]

    once = run(1)
    assert_rate_near(once["frames_lost"], once["frames"], 0.1)
    assert run(5)["intact"]


@pytest.mark.slow
def test_the_examples_testbed(folder, lab):
    for path in folder.iterdir():
        if path.is_file():
            shutil.copy(path, lab.folder)
    sink = lab.start("sink", "--output", lab.folder)
    lab.start("source", "--input", folder / "in").summary()
    sink.summary()
    assert (lab.folder / "source-sink.bin").read_bytes() == (folder / "in").read_bytes()


def test_feedback_from_an_earlier_round_is_back_in_time_on_the_virtual_air(folder):
    """Each packet is sent under its conversation's last one, as the sink has echoed it."""
    (folder / "echo.py").write_text("""
from dataclasses import dataclass
import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet.network import *

@dataclass(frozen=True)
class SCHEME(coopnet.Scheme):
    def network(self):
        bpsk = coopnet.Modulation.named("bpsk")
        def a(packets, b, memory):
            echoed = b.header["byte"] == memory[:, 0]
            return {"symbols": Sent(bpsk.map(packets), where=echoed), "memory": byte(packets)}
        def b(a):
            packets = bpsk.demap(a.symbols, a.gains) > 0
            return {"packets": packets, "symbols": Sent(header={"byte": byte(packets)})}
        def byte(packets):
            return np.packbits(packets[:, -8:], axis=1)[:, 0]
        slots = [
            Transmission("a", 400, {"b": "ab"}),
            Transmission("b", 0, {"a": "ab"}, [HeaderField("byte", 8)], delay=1),
        ]
        return Network({"a": a, "b": b}, [Flow("a", "b", 400)], slots, [Wire("a", "a", delay=1)])
""")
    options = ("--radio=virtual", "--snr=35", "--input=in")
    report = commands.coopnet_json("run", "echo.py", *options, prefix=OFFLINE)
    assert [node["faults"] for node in report["nodes"].values()] == [{}, {}]


# What is changed, into what, the line that must be named, and the cause.
MISTAKES = [
    (
        "return soft /",
        "return soft[:, 1:] /",
        "def relay",
        r"shape \(frames, 2000\).* not \(\d+, 1999\)",
    ),
    ("return soft /", "return np.nan * soft /", "def relay", "must be finite"),
    ("return soft /", "return soft, soft /", "def relay", "not a tuple"),
    ("np.tanh(", "np.tan_h(", "np.tan_h", "AttributeError"),
    ("return bpsk.map(code.encode(packets))", "raise SystemExit(3)", "raise S", "SystemExit: 3"),
    ("return code.decode(", "code.decode(", "def sink", "an array of numbers, not NoneType"),
    ("return code.decode(", "return 2 * code.decode(", "def sink", "0s and 1s, not 2"),
    ("code.encode(packets)", "code.encode(packets[:, 1:])", "[:, 1:]", "bits must have shape"),
    ("def sink(source, relay)", "def sink(source, rely)", "def sink", "did you mean 'relay'"),
    ("def sink(source, relay)", "def sink(source)", BACK, "no sink input 'relay'"),
    ('{"sink": "rd"}', '{"snik": "rd"}', "snik", "no node 'snik'"),
    ('{"sink": "rd"}', '{"sink.source": "rd"}', "sink.source", "already hears another"),
    ('{"sink": "rd"}', '["sink"]', '["sink"]', "must give each one's link"),
    ('("relay", code.n,', '("relay", -1,', "-1,", "symbols must be from 0"),
    ("np.clip(", "np.clip((", "np.clip((", "SyntaxError"),
    ("import numpy as np", "import numpi as np", "numpi", "ModuleNotFoundError"),
    ("make_code(self.code, self.k)", "make_code(self.code, self.kk)", "self.kk", "AttributeError"),
    ("        return Network(", "        Network(", "def network", "must return a Network"),
    ("@dataclass(frozen=True)\n", "", "class Tanh", "needs @dataclass"),
    ('"relay": relay,', '"relay": 3,', "return Network", "must be a function"),
]


def error_of(folder, text):
    (folder / "mine.py").write_text(text)
    with pytest.raises(ValueError, match=r"mine.py:\d+: ") as caught:
        coopnet.run(find_scheme("mine.py")(), "in")
    return str(caught.value)


def line_of(text, words):
    return text[: text.index(words)].count("\n") + 1


@pytest.mark.parametrize(
    ("right", "wrong", "where", "cause"), MISTAKES, ids=[m[3] for m in MISTAKES]
)
def test_a_mistake_names_its_file_and_line(folder, right, wrong, where, cause):
    text = RELAY.replace(right, wrong)
    assert re.match(rf"{folder}/mine.py:{line_of(text, where)}: .*{cause}", error_of(folder, text))


def test_a_loop_needs_a_delay_and_an_answer_must_follow_its_question(folder):
    looped = RELAY.replace('{"sink": "rd"}', '{"sink": "rd", "source": "rs"}')
    looped = looped.replace("def source(packets)", "def source(packets, relay)")
    assert "loop without a delay: " in error_of(folder, looped)
    (folder / "mine.py").write_text(
        looped.replace('"rs"}', '"rs"}, delay=1')
        .replace('"sink": "rd", ', "")
        .replace("]\n        nodes", f"{BACK}]\n        nodes")
    )
    assert coopnet.run(find_scheme("mine.py")(), "in")[0].intact
    assert "only heard in slot 2" in error_of(
        folder, RELAY.replace("self.k)], slots)", "self.k)], slots[::-1])")
    )


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("command", [("sweep", "--snr=3"), ("run",), ("run", "--radio=virtual")])
def test_every_command_gives_that_one_line(folder, command):
    text = RELAY.replace("np.tanh(", "np.tan_h(")
    (folder / "mine.py").write_text(text)
    result = commands.coopnet(command[0], "mine.py", *command[1:], prefix=OFFLINE)
    (line,) = result.stderr.splitlines()
    assert (result.returncode, f"mine.py:{line_of(text, 'tan_h')}: AttributeError" in line) == (
        2,
        True,
    )


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("(frames, 1)) > 0.1", "frames) > 0.1", "must return numbers of shape"),
        ("(frames, 1)) > 0.1", "(frames, 1)) * np.nan", "finite"),
        ("np.repeat(bits, 3,", "np.repeat(bits, 2,", "the result of encode must have shape"),
        (".sum(axis=-1) > 0", ".sum(axis=-1)", "the result of decode must be 0s and 1s"),
        ("rng.random((frames, 1)) >", "np.random.random((frames, 1)) >", "chance from `rng`"),
        ("def gains(", "def gain(", "must have a method gains"),
        ("def decode(", "def decoder(", "must have a method decode"),
        ("np.repeat(bits, 3,", "np.repeat(2 * bits, 3,", "encode must be 0s and 1s"),
        ("super().__init__(k=k, n=3 * k)", "pass", r"must call super\(\)"),
    ],
)
def test_a_mistake_in_a_code_or_a_channel(folder, right, wrong, cause):
    (folder / "parts.py").write_text((OWN_WORK / "parts.py").read_text().replace(right, wrong))

    def run():
        scheme = coopnet.load("tanh_relay.py")(code=coopnet.load("parts.py:Repeat3"))
        coopnet.run(
            scheme, "in", None, coopnet.Conditions(channel=coopnet.load("parts.py:Blocked"))
        )

    with pytest.raises(ValueError, match=rf"parts.py:\d+: .*{cause}"):
        run()


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("command", [("sweep",), ("run", "--radio=virtual"), ("run",)])
def test_what_a_users_file_prints_stays_out_of_the_results(folder, command):
    text = RELAY.replace("soft = np", "print('relaying'); soft = np") + "print('loading')"
    (folder / "mine.py").write_text(text)
    size = "--input=in" if command[0] == "run" else "--max-frames=9"
    arguments = (command[0], "mine.py", *command[1:], size, "--snr=20", "--json")
    result = commands.coopnet(*arguments, prefix=OFFLINE)
    assert json.loads(result.stdout)["scheme"] == "tanh-relay"
    assert "loading" in result.stderr
    assert "relaying" in result.stderr or "--radio=virtual" in command


def test_eb_n0_counts_the_power_that_a_node_really_sends(folder):
    (folder / "mine.py").write_text(RELAY.replace("return soft /", "return 3 * soft /"))
    for name, energy in (("tanh_relay.py", 2 + 2), ("mine.py", 2 + 2 * 9)):
        (point,) = coopnet.sweep(coopnet.load(name)(k=100), 0, max_frames=20)
        assert point.ebn0_db == pytest.approx(10 * math.log10(energy), abs=1e-4)


@given(st.text(alphabet="ab.:/ py~\0", max_size=12))
def test_any_name_of_nothing_is_refused_in_words(name):
    with pytest.raises(ValueError, match="."):
        find_scheme(name)


def test_a_sweep_does_not_resume_after_the_file_or_its_neighbour_has_changed(folder):
    (folder / "limits.py").write_text("TRUST = 3")
    text = RELAY.replace("-3, 3", "-TRUST, TRUST").replace(
        "import numpy", "from limits import TRUST\nimport numpy"
    )

    def sweep(frames):
        return coopnet.sweep(coopnet.load("mine.py")(k=100), 0, None, 999, frames, output="a.json")

    (folder / "mine.py").write_text(text)
    sweep(10)
    (folder / "mine.py").write_text(text, encoding="utf-16", newline="\r\n")
    assert sweep(20).frames == [20]
    for name in ("limits.py", "mine.py"):
        before = (folder / name).read_bytes()
        (folder / name).write_text(text + "\n" if name == "mine.py" else "TRUST = 4")
        with pytest.raises(ValueError, match="the code of the scheme has changed"):
            sweep(30)
        (folder / name).write_bytes(before)
    assert sweep(30).frames == [30]


def test_a_sweep_of_the_last_release_resumes_although_pnc_has_more_settings(folder):
    scheme = coopnet.pnc.Pnc(1, k=100)
    coopnet.sweep(scheme, 0, None, 999, 10, output="a.json")
    saved = json.loads((folder / "a.json").read_text())
    (curve,) = saved["curves"]
    del curve["settings"]["protocol"], curve["settings"]["coherence"], curve["assumptions"]
    (folder / "a.json").write_text(json.dumps(saved))
    assert coopnet.sweep(scheme, 0, None, 999, 20, output="a.json") == coopnet.sweep(
        scheme, 0, None, 999, 20
    )
    assert len(coopnet.load_sweep("a.json").setups) == 1


def test_a_sweep_file_and_a_plain_string_load_nothing(folder):
    (folder / "trap.py").write_text("open('sprung', 'w')")
    coopnet.sweep(coopnet.marc.Marc(words=8), 0, max_frames=2, output="a.json")
    saved = (folder / "a.json").read_text()
    for name, text in (("marc", "trap.py"), ("bpsk", "trap.py:X"), ("awgn", "trap.py:X")):
        (folder / "b.json").write_text(saved.replace(f'"{name}"', f'"{text}"'))
        curves.sweep_chart(coopnet.load_sweep("b.json"))
    with pytest.raises(ValueError, match="would run a file"):
        coopnet.Conditions(channel="trap.py:X")
    assert not (folder / "sprung").exists()


def test_a_worker_needs_no_copy_of_the_files(folder, tmp_path):
    scheme = coopnet.load("tanh_relay.py")(100, coopnet.load("parts.py:Repeat3"))
    chunk = Chunk(scheme, coopnet.Conditions(-3, channel=coopnet.load("parts.py:Blocked")), 300)
    work = pickle.dumps((run_chunk, chunk))
    shutil.rmtree(folder)
    script = "import pickle, sys; f, x = pickle.load(sys.stdin.buffer); print(f(x))"
    counts = subprocess.run(
        [sys.executable, "-c", script], input=work, capture_output=True, cwd=tmp_path
    )
    assert counts.stdout.decode() == f"{run_chunk(chunk)}\n"


@pytest.mark.slow
def test_an_installed_package_can_offer_a_scheme(folder):
    (folder / "lab-1.dist-info").mkdir()
    (folder / "lab-1.dist-info/METADATA").write_text("Name: lab\nVersion: 1\n")
    (folder / "lab-1.dist-info/entry_points.txt").write_text(
        "[coopnet.schemes]\nour-relay = tanh_relay:SCHEME\n"
    )
    path = {"PYTHONPATH": f"{folder}:{os.environ['PYTHONPATH']}"}
    options = ("--input=in", "--radio=virtual", "--snr=15")
    assert commands.coopnet_json("run", "our-relay", *options, env=path, prefix=OFFLINE)["intact"]


def test_a_file_may_catch_the_failed_import_of_a_folder_beside_it(tmp_path):
    (tmp_path / "optional").mkdir()
    (tmp_path / "own.py").write_text(
        "try:\n    import optional\nexcept ImportError as error:\n    WHY = str(error)\n"
    )
    assert "lies beside this file" in coopnet.load(f"{tmp_path}/own.py:WHY")
